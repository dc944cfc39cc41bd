/** What the sets say, as rows and in words. */
import type { Notes } from '../../notes';
import { formatNumber, formatPercent } from '../../report/format';
import type { IntervalRow } from '../../report/result';
import { listed } from '../../words';
import type { RangeSets } from './rules';
import type { Model, Sets, TaskOutput } from './tasks';
import type { TauPlan } from './taus';

type Pieces = [number, number][];

/** All that was computed for one quantile in one group. */
export interface Fitted {
  model: Model;
  keys: { quantile: number; group?: string };
  /** "quantile 0.5, sex=1". */
  label: string;
  byTau: TaskOutput[];
  asked: RangeSets[];
  stops: RangeSets[];
}

export interface Breakdown {
  term: string;
  quantile: number;
  group?: string;
  /** The τ nearest to zero at which the interval takes in zero; null if none that was searched does. */
  tau: number | null;
  /** The interval's sign until then. */
  sign: 'positive' | 'negative' | 'undetermined' | 'empty';
  searched: [number, number];
}

export const endsOf = (pieces: Pieces): [number, number] | undefined =>
  pieces.length > 0 ? [pieces[0][0], pieces[pieces.length - 1][1]] : undefined;

export function describePieces(pieces: Pieces): string {
  const ends = endsOf(pieces);
  if (!ends) return 'empty';
  const [from, to] = ends.map((end) => formatNumber(end, 3));
  const text = ends.every(Number.isFinite)
    ? from === to
      ? from
      : `${from} to ${to}`
    : Number.isFinite(ends[0])
      ? `${from} or more`
      : Number.isFinite(ends[1])
        ? `${to} or less`
        : 'unbounded';
  return pieces.length > 1 ? `${text}, in pieces` : text;
}

export const describeRange = ([from, to]: number[]): string =>
  from === to ? String(from) : `${from} to ${to}`;

export function intervalRows({ keys, asked }: Fitted, terms: string[], plan: TauPlan): IntervalRow[] {
  const finite = (end: number | undefined): number | null => (Number.isFinite(end) ? (end as number) : null);
  return terms.flatMap((term, k) =>
    plan.asked.flatMap(({ range, tau }, r) =>
      Object.entries({
        'identified-set': asked[r].identified[k],
        'confidence-set': asked[r].confidence[k],
      }).map(([name, pieces]) => {
        const ends = endsOf(pieces);
        return {
          name,
          term,
          ...keys,
          tau,
          range,
          lower: finite(ends?.[0]),
          upper: finite(ends?.[1]),
          unboundedBelow: ends?.[0] === -Infinity,
          unboundedAbove: ends?.[1] === Infinity,
          empty: !ends,
          pieces: pieces.length > 1 ? pieces.map((piece) => piece.map(finite)) : undefined,
        };
      }),
    ),
  );
}

export function breakdownRows(
  { keys, stops }: Fitted,
  terms: string[],
  { taus, anchor }: TauPlan,
): Breakdown[] {
  const outward = [...taus.keys()].sort((a, b) => Math.abs(taus[a] - anchor) - Math.abs(taus[b] - anchor));
  return terms.map((term, k) => {
    const ends = outward.map((stop) => endsOf(stops[stop].confidence[k]));
    const first = ends.find(Boolean);
    const breaks = ends.findIndex((interval) => interval && interval[0] <= 0 && interval[1] >= 0);
    const sign = !first ? 'empty' : first[0] > 0 ? 'positive' : first[1] < 0 ? 'negative' : 'undetermined';
    return {
      term,
      ...keys,
      tau: breaks < 0 ? null : taus[outward[breaks]],
      sign,
      searched: [taus[0], taus[taus.length - 1]],
    };
  });
}

export function describeBreakdown({ term, tau, sign, searched }: Breakdown): string {
  if (sign === 'empty')
    return `no linear model fits at any τ in ${describeRange(searched)}, so nothing is concluded about ${term}`;
  if (sign === 'undetermined')
    return `the sign of the coefficient of ${term} is not determined even at τ = ${tau}${tau === 0 ? ', with independent censoring' : ''}`;
  if (tau === null)
    return `the coefficient of ${term} stays ${sign} for all the dependence searched (τ = ${describeRange(searched)})`;
  return `the coefficient of ${term} is ${sign} under weak dependence, but τ = ${tau} is enough to overturn that`;
}

/** Says in words where a set is empty, unbounded or in pieces, and where the quantile is out of the data's reach. */
export function noteEdges(
  { label, byTau, asked }: Fitted,
  terms: string[],
  plan: TauPlan,
  notes: Notes,
): void {
  const short = plan.taus.filter((_, k) => byTau[k].unreached > 0);
  if (short.length > 0) {
    const worst = Math.max(...byTau.map(({ unreached }) => unreached));
    notes.warn(
      `For ${label}, the quantile is not reached in ${worst > 1 - 1e-9 ? 'any part' : `up to ${formatPercent(worst)}`} of the region (at τ = ${describeRange([short[0], short[short.length - 1]])}): follow-up ends first. The data bound it only from below there, and the rest is the linear model's extrapolation.`,
    );
  }
  const borrowed = Math.max(...byTau.map((task) => task.borrowed));
  if (borrowed > 0.05) {
    notes.warn(
      `For ${label}, the group's own rows do not reach the quantile in up to ${formatPercent(borrowed)} of the region, where the estimate rests on rows borrowed from other groups. To use its own rows alone, replace "by" with "where".`,
    );
  }
  const rangesWhere = (test: (sets: RangeSets) => boolean): string =>
    listed(
      plan.asked
        .filter((_, r) => asked[r] && test(asked[r]))
        .map(({ range }) => `τ = ${describeRange(range)}`),
    );
  const empty = rangesWhere(({ confidence }) => confidence[0].length === 0);
  if (empty)
    notes.warn(
      `For ${label}, the confidence set is empty at ${empty}: the linear model is rejected there, and its best fit should not be used.`,
    );
  const open = terms.filter((_, k) =>
    asked.some(({ confidence }) => !(endsOf(confidence[k]) ?? []).every(Number.isFinite)),
  );
  if (open.length > 0)
    notes.warn(
      `For ${label}, the confidence set is unbounded in ${listed(open)}. A lower quantile may be within the data's reach.`,
    );
  const split = rangesWhere(({ confidence }) => confidence.some((pieces) => pieces.length > 1));
  if (split)
    notes.info(
      `For ${label}, the confidence set is in pieces at ${split}. Its intervals span the gaps, and the JSON result lists the pieces.`,
    );
}

export const setsOf = ({ byTau }: Pick<Fitted, 'byTau'>): Sets[] => byTau.flatMap(({ sets }) => sets ?? []);
