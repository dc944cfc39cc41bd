/** What an analysis of dependent censoring finds, whatever its estimator, and the result rows for it. */
import type { Term } from '../../data/terms';
import { largest } from '../../numeric/vector';
import { formatNumber } from '../../report/format';
import type { IntervalRow } from '../../report/result';
import type { DropoutModel } from './dropout-model';
import type { Dropouts } from './dropouts';
import { inner, outward, type TauPlan } from './taus';

export type Pieces = [number, number][];

/** By term. */
export interface TermSets {
  identified: Pieces[];
  confidence: Pieces[];
}

/** One model, such as one quantile in one group. */
export interface ModelSets {
  keys: { quantile?: number; group?: string };
  /** "the median, sex=1", or nothing for a model of the hazard. */
  label: string;
  /** At each τ alone, over each range that was asked for, and out to each of the slider's stops. */
  single: TermSets[];
  asked: TermSets[];
  stops: TermSets[];
  /** By τ: why the terms that have no set there have none. Without a cause, an empty set rejects the model. */
  failures?: (string | undefined)[];
  /** No dropout comes before the quantile. */
  unmoved?: boolean;
}

export interface Sensitivity {
  terms: readonly Pick<Term, 'name' | 'source' | 'kind'>[];
  models: ModelSets[];
  plan: TauPlan;
  level: number;
  /** Coefficients are shown as hazard ratios. Result rows keep their logarithms. */
  ratios?: boolean;
  /** Each τ has one estimate and its own interval. Otherwise the sets are projections of a joint one. */
  pointwise: boolean;
  /** The column that the models' groups come from. */
  by?: string;
  dropouts: Dropouts;
  dropoutModel?: DropoutModel;
}

export const quantileLabel = (quantile: number): string =>
  quantile === 0.5 ? 'the median' : `quantile ${quantile}`;

/** The positions of the terms that are worth a sentence and a chart: the intercept only if it is alone. */
export function shownTerms({ terms }: Pick<Sensitivity, 'terms'>): number[] {
  return [...terms.keys()].filter((k) => terms[k].kind !== 'intercept' || terms.length === 1);
}

export const endsOf = (pieces: Pieces): [number, number] | undefined =>
  pieces.length > 0 ? [pieces[0][0], pieces[pieces.length - 1][1]] : undefined;

export function signOf(pieces: Pieces): 'positive' | 'negative' | 'undetermined' | 'empty' {
  const ends = endsOf(pieces);
  return !ends ? 'empty' : ends[0] > 0 ? 'positive' : ends[1] < 0 ? 'negative' : 'undetermined';
}

/** Ratios get the decimals of `like`, such as an estimate's interval. */
export function describePieces(pieces: Pieces, ratios = false, like = pieces): string {
  const ends = endsOf(pieces);
  if (!ends) return 'empty';
  const [from, to] = ends.map((end) =>
    ratios ? formatRatio(end, largest(like.flat())) : formatNumber(end, 3),
  );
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

/** With the decimals that an interval of this reach from 1 needs, and more where it would round to 1 itself. */
function formatRatio(logarithm: number, reach: number): string {
  const ratio = Math.exp(logarithm);
  if (!(Math.abs(logarithm) < Math.LN10) || logarithm === 0) return formatNumber(ratio, 3);
  let decimals = Math.min(Math.max(2, 1 + Math.ceil(-Math.log10(reach))), 12);
  while (decimals < 12 && Number(ratio.toFixed(decimals)) === 1) decimals++;
  return ratio.toFixed(decimals);
}

/** Of the positions of τ, those at which term k has no fit. */
export function gapsAmong({ single, failures }: ModelSets, k: number, positions: number[]): number[] {
  return positions.filter((j) => failures?.[j] !== undefined && single[j].confidence[k].length === 0);
}

/** A range with a gap has no ends, since the missing fit could lie anywhere. `partial` spans the fits that there are. */
export function intervalRows({ terms, models, plan }: Sensitivity): IntervalRow[] {
  const finite = (end: number | undefined): number | null => (Number.isFinite(end) ? (end as number) : null);
  return models.flatMap((model) =>
    terms.flatMap(({ name: term }, k) =>
      plan.asked.flatMap(({ range, tau, members }, r) => {
        const gaps = gapsAmong(model, k, members).map((j) => plan.taus[j]);
        const { identified, confidence } = model.asked[r];
        return Object.entries({ 'identified-set': identified[k], 'confidence-set': confidence[k] }).map(
          ([name, pieces]): IntervalRow => {
            const ends = endsOf(pieces);
            const keys = { name, term, ...model.keys, tau, range };
            if (gaps.length > 0) return { ...keys, lower: null, upper: null, gaps, partial: ends };
            return {
              ...keys,
              lower: finite(ends?.[0]),
              upper: finite(ends?.[1]),
              unboundedBelow: ends?.[0] === -Infinity,
              unboundedAbove: ends?.[1] === Infinity,
              empty: !ends,
              pieces: pieces.length > 1 ? pieces.map((piece) => piece.map(finite)) : undefined,
            };
          },
        );
      }),
    ),
  );
}

export interface Breakdown {
  term: string;
  quantile?: number;
  group?: string;
  /** The τ nearest to zero at which the interval takes in zero; null if none that was searched does. */
  tau: number | null;
  /** Where it first touches zero, interpolated between that τ and the one before. */
  tippingPoint?: number;
  /** The interval's sign until then. It is "failed" if there is no fit at the τ nearest to zero. */
  sign: ReturnType<typeof signOf> | 'failed';
  searched: [number, number];
  /** Values of τ with no fit, at which the sign could be lost sooner. */
  gaps?: number[];
}

export function breakdownOf({ terms, plan, pointwise }: Sensitivity, model: ModelSets, k: number): Breakdown {
  const { taus, anchor } = plan;
  const sequence = outward(plan);
  const signs = sequence.map((j) => signOf(model.stops[j].confidence[k]));
  const gaps = gapsAmong(model, k, sequence);
  const searched: [number, number] = [taus[0], taus[taus.length - 1]];
  const keys = { term: terms[k].name, ...model.keys };
  if (gaps[0] === sequence[0]) return { ...keys, tau: null, sign: 'failed', searched };
  const sign = signs.find((found) => found !== 'empty') ?? 'empty';
  const touch = (j: number): number | undefined => {
    const before = inner(plan, j);
    if (!pointwise || before === j || gaps.includes(before)) return undefined;
    const [held, lost] = [before, j].map(
      (at) => model.single[at].confidence[k][0][Number(sign === 'negative')],
    );
    return taus[before] + ((taus[j] - taus[before]) * held) / (held - lost);
  };
  const distance = (tau: number): number => Math.abs(tau - anchor);
  // The first loss on each side, of which the nearer counts.
  const [first] = [-1, 1]
    .flatMap(
      (side) =>
        sequence.find((j, at) => side * (taus[j] - anchor) >= 0 && signs[at] === 'undetermined') ?? [],
    )
    .map((j) => ({ tau: taus[j], tippingPoint: touch(j) }))
    .sort((a, b) => distance(a.tippingPoint ?? a.tau) - distance(b.tippingPoint ?? b.tau));
  const sooner = gaps.map((j) => taus[j]).filter((tau) => !first || distance(tau) < distance(first.tau));
  return {
    ...keys,
    tau: first?.tau ?? null,
    tippingPoint: first?.tippingPoint,
    sign,
    searched,
    gaps: sooner.length > 0 ? sooner.sort((a, b) => a - b) : undefined,
  };
}

export function breakdownRows(found: Sensitivity): Breakdown[] {
  return found.models.flatMap((model) => found.terms.map((_, k) => breakdownOf(found, model, k)));
}

/** "0.27", and never a zero that is only rounding. */
export const formatTau = (tau: number): string =>
  String(Math.abs(tau) < 0.005 ? Number(tau.toPrecision(1)) : Number(tau.toFixed(2)));

/** Whether there is any dependence to show: some dropouts, and more than one τ. */
export const varies = ({ dropouts, plan }: Pick<Sensitivity, 'dropouts' | 'plan'>): boolean =>
  dropouts.count > 0 && plan.taus.length > 1;
