/** The values of τ that are computed, and the ranges over them that are reported. */
import { InputError } from '../../errors';
import {
  type Copula,
  copulaAt,
  FAMILIES,
  familyLabel,
  type FamilyName,
} from '../../estimators/sensitivity/copulas';
import { distinct } from '../../numeric/sorted';
import { extent } from '../../numeric/vector';

/** `members` are positions in the list of all τ. `tau` is the end that is further from zero. */
export interface Range {
  range: [number, number];
  tau: number;
  members: number[];
}

export interface TauPlan {
  family: FamilyName;
  /** Ascending, each with its copula. */
  taus: number[];
  copulas: Copula[];
  step: number;
  asked: Range[];
  /** The slider's stops: from the τ nearest to zero, the anchor, out to each τ. */
  stops: Range[];
  anchor: number;
}

export const describeRange = ([from, to]: number[]): string =>
  from === to ? String(from) : `${from} to ${to}`;

/** Each range is searched at its ends and at the multiples of `step` between. `usual` stands in for a missing `tau`. */
export function planTaus(
  { tau, copula }: { tau?: number[][]; copula: FamilyName },
  usual: number[][],
  step = 0.1,
): TauPlan {
  const { reaches, reach } = FAMILIES[copula];
  if (!tau && copula.startsWith('nelsen')) {
    throw new InputError(`The copula "${copula}" has no default for "tau".`, `Give ranges within ${reach}.`, {
      option: 'copula',
    });
  }
  const ranges = tau ?? usual;
  const parts = Math.round(1 / step);
  const multiples = Array.from({ length: 2 * parts + 1 }, (_, k) => (k - parts) / parts);
  const gridOver = ([from, to]: number[]): number[] => [
    from,
    ...multiples.filter((value) => value > from && value < to),
    to,
  ];
  for (const [from, to] of ranges) {
    if (from > to)
      throw new InputError(`The range [${from}, ${to}] of τ runs backwards.`, 'Put its lower end first.', {
        option: 'tau',
      });
    const beyond = [from, to].find((end) => !reaches(end));
    if (beyond === undefined) continue;
    const other = beyond < 0 && beyond > -1 ? ' For negative τ, use "copula": "frank".' : '';
    throw new InputError(
      `The ${familyLabel(copula)} copula cannot reach τ = ${beyond}.`,
      `Keep within its range, ${reach}.${other}`,
      { option: 'tau' },
    );
  }
  const [least, greatest] = extent(ranges.flat());
  const taus = [...distinct([...ranges.flat(), ...gridOver([least, greatest])])].map((value) => value + 0);
  const anchor = Math.min(Math.max(0, least), greatest);
  const describe = (from: number, to: number, own: number[]): Range => ({
    range: [from, to],
    tau: Math.abs(from) > Math.abs(to) ? from : to,
    members: taus.flatMap((value, k) => (own.includes(value) ? [k] : [])),
  });
  const stop = (value: number): Range => {
    const [from, to] = extent([anchor, value]);
    return describe(
      from,
      to,
      taus.filter((other) => other >= from && other <= to),
    );
  };
  return {
    family: copula,
    taus,
    copulas: taus.map((value) => copulaAt(copula, value)),
    step,
    anchor,
    asked: ranges.map(([from, to]) => describe(from, to, gridOver([from, to]))),
    stops: taus.map(stop),
  };
}

/** As the option "tau" would state them. */
export const askedRanges = ({ asked }: TauPlan): number[][] => asked.map(({ range }) => range);

export const isDependent = ({ taus }: TauPlan): boolean => taus.some((tau) => tau !== 0);

/** The positions of all τ, the anchor's first, so that each has its inner neighbour before it. */
export function outward({ taus, anchor }: TauPlan): number[] {
  return [...taus.keys()].sort((a, b) => Math.abs(taus[a] - anchor) - Math.abs(taus[b] - anchor));
}

/** The position one step nearer to the anchor. The anchor's is its own. */
export const inner = ({ taus, anchor }: TauPlan, k: number): number => k - Math.sign(taus[k] - anchor);
