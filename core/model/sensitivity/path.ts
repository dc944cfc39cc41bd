/** The report of a method that has an estimate and a standard error at each τ. */
import type { Notes } from '../../notes';
import { normalCritical } from '../../numeric/distributions';
import { extent } from '../../numeric/vector';
import type { EstimateRow } from '../../report/result';
import { NO_ESTIMATE } from '../inference';
import type { Report } from '../method';
import { reportSets, type SensitivityReport } from './report';
import {
  type ModelSets,
  type Pieces,
  quantileLabel,
  type Sensitivity,
  shownTerms,
  type TermSets,
} from './sets';
import type { Range } from './taus';
import { describeTaus, type Lead } from './verdict';

/** By term, in the user's units. A term with no finite estimate and error is a gap, and `failure` says why. */
export interface PathFit {
  estimates?: ArrayLike<number>;
  stdErrors?: ArrayLike<number>;
  /** Completes "There is no fit at τ = 0.4: …", with no full stop. */
  failure?: string;
}

export interface PathModel {
  quantile?: number;
  /** One for each of the plan's τ. */
  fits: PathFit[];
  /** No dropout comes before the quantile. */
  unmoved?: boolean;
}

export interface Path extends Omit<Sensitivity, 'models' | 'pointwise' | 'by'> {
  estimator: string;
  models: PathModel[];
  /** The multiple of a standard error that gives an interval. By default the normal one. */
  critical?: number;
}

function setsOf({ terms, plan, level, critical }: Path, { quantile, fits, unmoved }: PathModel): ModelSets {
  const single = fits.map(({ estimates, stdErrors }): TermSets => {
    const around = (multiple: number): Pieces[] =>
      terms.map((_, k) => {
        const [estimate, stdError] = [estimates?.[k] ?? NaN, stdErrors?.[k] ?? NaN];
        return Number.isFinite(estimate + stdError)
          ? [[estimate - multiple * stdError, estimate + multiple * stdError]]
          : [];
      });
    return { identified: around(0), confidence: around(critical ?? normalCritical(level)) };
  });
  // The path is continuous in τ, so its union has no holes between the values searched.
  const over = ({ members }: Range): TermSets => {
    const span = (kind: keyof TermSets): Pieces[] =>
      terms.map((_, k) => {
        const ends = members.flatMap((j) => single[j][kind][k].flat());
        return ends.length > 0 ? [extent(ends)] : [];
      });
    return { identified: span('identified'), confidence: span('confidence') };
  };
  return {
    keys: { quantile },
    label: quantile === undefined ? '' : quantileLabel(quantile),
    single,
    asked: plan.asked.map(over),
    stops: plan.stops.map(over),
    failures: fits.map(({ failure = 'the estimate or its error is not finite' }, j) =>
      single[j].confidence.some((pieces) => pieces.length === 0) ? failure : undefined,
    ),
    unmoved,
  };
}

function pathRows({ estimator, terms, plan }: Path, { fits }: PathModel, sets: ModelSets): EstimateRow[] {
  return plan.taus.flatMap((tau, j) =>
    terms.map(({ name: term }, k): EstimateRow => {
      const keys = { estimator, term, ...sets.keys, tau };
      const [ends] = sets.single[j].confidence[k];
      if (!ends)
        return {
          ...keys,
          ...NO_ESTIMATE,
          failure: sets.failures?.[j],
        };
      const { estimates, stdErrors } = fits[j];
      return {
        ...keys,
        estimate: estimates?.[k] ?? null,
        stdError: stdErrors?.[k],
        lower: ends[0],
        upper: ends[1],
      };
    }),
  );
}

function noteGaps({ plan }: Path, { label, failures = [], single }: ModelSets, notes: Notes): void {
  for (const cause of new Set(failures)) {
    if (cause === undefined) continue;
    const positions = [...failures.keys()].filter((j) => failures[j] === cause);
    const partly = positions.some((j) => single[j].confidence.some((pieces) => pieces.length > 0));
    notes.warn(
      `There is no fit${partly ? ' of some terms' : ''}${label && ` for ${label}`} at ${describeTaus(plan, positions)}: ${cause}.`,
    );
  }
}

export function reportPath(
  path: Path,
  notes: Notes,
  lead?: Lead,
): SensitivityReport & Required<Pick<Report, 'conclusion' | 'estimates'>> & { found: Sensitivity } {
  const models = path.models.map((model) => setsOf(path, model));
  const found: Sensitivity = { ...path, models, pointwise: true };
  for (const model of models) noteGaps(path, model, notes);
  const fitted = models.some(({ single }) =>
    single.some(({ confidence }) => shownTerms(found).some((k) => confidence[k].length > 0)),
  );
  return {
    ...reportSets(found, lead),
    conclusion: fitted ? 'estimated' : 'inconclusive',
    estimates: path.models.flatMap((model, m) => pathRows(path, model, models[m])),
    found,
  };
}
