/** Survival by the first regressor, with the others as they are in the sample. */
import type { Predictor, Term } from '../../data/terms';
import { survivalRows } from '../../model/durations/survival-curves';
import { levelsOf } from '../../model/durations/thin-data';
import { predictorsIn } from '../../model/regression/coefficients';
import { apply } from '../../numeric/products';
import { countBelow, distinct, quantile, sorted } from '../../numeric/sorted';
import { pickRows } from '../../numeric/tall';
import { extent, gather, sum, tabulate } from '../../numeric/vector';
import { type CurveRow, MOST_PANELS, thinned } from '../../report/charts';
import type { Fitted } from './fit';

/** Whether another predictor is made from one of this one's columns, as age^2 is from age. */
export function sharesColumns(predictor: Predictor, terms: readonly Term[]): boolean {
  const shares = ({ variable }: Predictor): boolean =>
    [...variable.inputs.keys()].some((name) => predictor.variable.inputs.has(name));
  return predictorsIn(terms).some((other) => other !== predictor && shares(other));
}

/** A chart gains nothing from averaging over more rows than this. */
const MOST_ROWS = 5000;

/** Cumulative hazards by stratum, for a row whose index on the design's columns is `shift`. */
function baselines(
  { fit: { likelihood }, sample }: Fitted,
  times: Float64Array,
  shift: number,
): Float64Array[] {
  const { times: eventTimes, stratum } = likelihood.model.sets;
  const hazards = sample.strata.labels.map(() => new Float64Array(times.length));
  likelihood.logBaseline().forEach((jump, k) => {
    const from = countBelow(times, eventTimes[k]);
    if (from < times.length) hazards[stratum[k]][from] += Math.exp(jump + shift);
  });
  for (const hazard of hazards) for (let k = 1; k < hazard.length; k++) hazard[k] += hazard[k - 1];
  return hazards;
}

function addSurvival(survival: Float64Array, share: number, risk: number, hazard: Float64Array): void {
  for (let k = 0; k < survival.length; k++) survival[k] += share * Math.exp(-risk * hazard[k]);
}

/** Nothing where the regressor is no category, cannot be set alone, or the baselines rest on too little. */
export function standardisedCurves(fitted: Fitted): { predictor: Predictor; rows: CurveRow[] } | undefined {
  const { sample, design, fit, infinite } = fitted;
  const { strata, weight, time, entry } = sample;
  const [{ predictor }, ...others] = design.terms[0].parts;
  const levels =
    others.length === 0 && !sharesColumns(predictor, design.terms) ? levelsOf(predictor) : undefined;
  // Rows that are spells of one subject are no sample of subjects to average over.
  if (!levels || levels.length > MOST_PANELS || infinite.size > 0 || (entry && sample.clusters))
    return undefined;
  if (sample.rows.events < 10 * strata.labels.length) return undefined;

  const { x, sets } = fit.likelihood.model;
  // The last row is one at risk, which ties the scale of the terms to that of the design's columns.
  const picked = Int32Array.from([...thinned(time.length, MOST_ROWS), sets.rows[0]]);
  const coefficients = apply(design.toUser, fit.coefficients);
  const values = new Map(predictorsIn(design.terms).map((own) => [own, gather(own.values(), picked)]));
  const indexAt = (i: number, level?: number): number =>
    design.terms.reduce((total, { parts }, k) => {
      const valueOf = (own: Predictor): number =>
        (own === predictor ? level : undefined) ?? (values.get(own) as Float64Array)[i];
      return (
        total + parts.reduce((product, part) => product * part.at(valueOf(part.predictor)), coefficients[k])
      );
    }, 0);
  const count = picked.length - 1;
  const origin = indexAt(count);
  const shift = apply(pickRows(x, Int32Array.of(0)), fit.coefficients)[0];

  // A stratum's baseline is not known past its own follow-up, so the curves end when that holds for 5% of the rows.
  const ends = new Float64Array(strata.labels.length).fill(-Infinity);
  time.forEach((value, i) => (ends[strata.codes[i]] = Math.max(ends[strata.codes[i]], value)));
  const end = quantile(sorted(gather(ends, gather(strata.codes, picked))), 0.05);
  const eventTimes = distinct(sets.times).filter((value) => value <= end);
  const times = distinct([...gather(eventTimes, thinned(eventTimes.length, 150)), end]);
  const hazards = baselines(fitted, times, shift);
  const shares = tabulate(count, (i) => (weight ? weight[picked[i]] : 1));
  const total = sum(shares);
  const start = entry ? extent(entry)[0] : Math.min(0, times[0]);
  const rows = levels.flatMap(([level, series]) => {
    const survival = new Float64Array(times.length);
    for (let i = 0; i < count; i++)
      addSurvival(
        survival,
        shares[i] / total,
        Math.exp(indexAt(i, level) - origin),
        hazards[strata.codes[picked[i]]],
      );
    return survivalRows({ times, survival }, series, undefined, start);
  });
  return { predictor, rows };
}
