import type { Term } from '../../data/terms';
import { argument } from '../../model/expressions';
import { rejects } from '../../model/inference';
import type { Report } from '../../model/method';
import { sensitivityStep } from '../../model/durations/next-steps';
import { FEW_UNITS, noteUnlinkedSpells } from '../../model/sampling';
import { levelsOf, warnOfThinData } from '../../model/durations/thin-data';
import type { Notes } from '../../notes';
import { distinct } from '../../numeric/sorted';
import { atLevel, formatNumber, formatPercent, statedP } from '../../report/format';
import { named } from '../../report/names';
import type { EstimateRow, NextStep, TestRow } from '../../report/result';
import { counted, listed } from '../../words';
import type { Fitted } from './fit';
import type { Options } from './options';
import { sharesColumns } from './standardised';

/** With enough digits to tell the ends apart, however near 1 they are. */
function hazardRatio({ estimate, lower, upper }: EstimateRow): { ratio: string; interval: string } {
  const digits = Math.min(Math.max(3, 2 - Math.floor(Math.log10(Number(upper) - Number(lower)))), 12);
  const [ratio, from, to] = [estimate, lower, upper].map((value) =>
    formatNumber(Math.exp(Number(value)), digits),
  );
  return { ratio, interval: `${from} to ${to}` };
}

/** What the model says of its first regressor. */
function describeLead(
  { design: { terms }, estimates, joint }: Fitted,
  { level }: Options,
  drifts: boolean,
): string | undefined {
  const [{ source, name, parts }] = terms;
  const [{ predictor }] = parts;
  const others = terms.filter((term) => term.source !== source);
  const spread =
    sharesColumns(predictor, terms) ||
    others.some((term) => term.parts.some((part) => part.predictor === predictor));
  if (spread)
    return `The effect of ${named(predictor.name)} is spread over several regressors, so no one hazard ratio gives it.`;
  if (terms.length - others.length > 1 || parts.length > 1) {
    const test = joint.find(({ term }) => term === source);
    return (
      test &&
      `The hazard ${rejects(test, level) ? 'varies' : 'does not vary clearly'} with ${named(source)} (joint Wald test, ${statedP(test.pValue)}).`
    );
  }
  if (estimates[0].estimate === null) return `The hazard ratio for ${named(name)} has no finite estimate.`;
  const levels = levelsOf(predictor);
  const subject =
    predictor.grouping || (levels && levels[1][0] - levels[0][0] === 1) || predictor.variable.spline
      ? `for ${named(name)}`
      : `per unit of ${named(name)}`;
  const { ratio, interval } = hazardRatio(estimates[0]);
  return `The hazard ratio ${subject} is ${ratio} (${formatPercent(level)} interval: ${interval})${drifts ? ', which is only an average over time' : ''}.`;
}

function describeTest(
  { proportional, sample }: Fitted,
  doubtful: TestRow[],
  conclusion: Report['conclusion'],
  level: number,
): string {
  if (!proportional) {
    return `Proportional hazards cannot be tested, for want of ${sample.clusters ? 'clusters, or of ' : ''}events at different times.`;
  }
  const p = statedP(proportional.pValue);
  if (conclusion === 'inconclusive')
    return `There are too few events${sample.clusters ? ' or clusters' : ''} for the test of proportional hazards (${p}) to settle anything.`;
  const at = atLevel(level, proportional.pValue);
  const names = listed(
    doubtful.map(({ term }) => named(term as string)),
    6,
  );
  if (conclusion === 'not-rejected')
    return `Proportional hazards are not rejected ${at}, which is no proof of them.`;
  if (doubtful.length === 0)
    return `Proportional hazards are rejected ${at}, though no one regressor stands out.`;
  return `Proportional hazards are rejected ${at}: the ${doubtful.length > 1 ? `effects of ${names} change` : `effect of ${names} changes`} with time.`;
}

/** A number with so few values, such as a grade, can serve as categories. */
const MOST_LEVELS = 6;

/** For each doubtful regressor, the analysis that does without its proportional hazards. */
function remedies(
  { design: { terms }, sample: { frame } }: Fitted,
  doubtful: TestRow[],
  options: Options,
): NextStep[] {
  const { time, event, entry, weight, cluster, strata, regressors, ties } = options;
  const sample = { time, event, entry, weight, cluster };
  const cox = (changes: Partial<Options>): NextStep['analysis'] => ({
    method: 'cox',
    ...sample,
    regressors,
    strata,
    ties,
    ...changes,
  });
  return doubtful.slice(0, 4).flatMap(({ term: source = '' }): NextStep[] => {
    const { parts } = terms.find((term) => term.source === source) as Term;
    const [{ predictor }] = parts;
    if (parts.length > 1) return [];
    const { name, variable } = predictor;
    const values = distinct(predictor.values());
    if (predictor.grouping || values.length <= MOST_LEVELS) {
      // Spells may change a subject's group, and a curve for a changing group is nobody's survival.
      if (source === terms[0].source && !(entry && cluster)) {
        const label = `Compare ${name} by restricted means${regressors.length > 1 ? ', unadjusted' : ''}`;
        return [{ label, analysis: { method: 'kaplan-meier', ...sample, by: name, strata } }];
      }
      if (source === terms[0].source) return [];
      return [
        {
          label: `Stratify by ${name}`,
          analysis: cox({
            regressors: regressors.filter((other) => other !== source),
            strata: [...strata, name],
          }),
        },
      ];
    }
    if (variable.spline || sharesColumns(predictor, terms)) return [];
    const curved = `spline(${argument(frame, name)}, 3)`;
    return [
      {
        label: `Let the effect of ${name} curve`,
        analysis: cox({ regressors: regressors.map((other) => (other === source ? curved : other)) }),
      },
    ];
  });
}

export function findings(
  fitted: Fitted,
  options: Options,
  notes: Notes,
): Omit<Report, 'display'> & { doubtful: string[] } {
  const { sample, proportional, byTerm, design } = fitted;
  const { level } = options;
  noteUnlinkedSpells(sample, notes);
  const { terms } = fitted.design;
  const thin = warnOfThinData(sample, terms, notes);
  const sound = !thin && (sample.clusters?.count ?? Infinity) >= Math.max(FEW_UNITS, 4 * terms.length);
  // On thin data the test is a little liberal and has little power, so only a very small p-value counts.
  const clear = proportional && (sound || rejects(proportional, 1 - (1 - level) / 10));
  const conclusion = !clear ? 'inconclusive' : rejects(proportional, level) ? 'rejected' : 'not-rejected';
  const doubtful = byTerm
    .filter((test) => rejects(test, level))
    .sort((a, b) => Number(a.pValue) - Number(b.pValue));
  const rejected = conclusion === 'rejected';
  const lead = describeLead(
    fitted,
    options,
    rejected && doubtful.some(({ term }) => term === design.terms[0].source),
  );
  const found = [sample.finding];
  if (conclusion === 'not-rejected' && doubtful.length > 0) {
    found.push(
      `Taken alone, ${listed(
        doubtful.map(({ term, pValue }) => `${named(term as string)} (${statedP(pValue)})`),
        4,
      )} would be rejected. Among ${counted(byTerm.length, 'regressor')} that may be chance: see the chart of effects over time.`,
    );
  }
  if (rejected) {
    found.push(
      'Where an effect changes, its hazard ratio is an average that depends on the length of follow-up. A category can go into the strata, and a treatment be compared by restricted means. A wrong form for a number, or a regressor left out, can also show in this way.',
    );
  }
  found.push(
    `All of this takes censoring${sample.entry ? ' and entry' : ''} to be independent of the duration, given the regressors.`,
  );
  return {
    conclusion,
    verdict: [lead, describeTest(fitted, doubtful, conclusion, level)].filter(Boolean).join(' '),
    decidedBy: proportional?.name,
    findings: found,
    nextSteps: [
      ...(rejected ? remedies(fitted, doubtful, options) : []),
      ...(sample.rows.censored > 0 ? sensitivityStep(options) : []),
    ],
    doubtful: doubtful.map(({ term }) => term as string),
  };
}
