/** The values of τ that are computed, and the ranges over them that are reported. */
import { InputError } from '../../errors';
import { FAMILIES, familyLabel } from '../../estimators/sensitivity/copulas';
import { distinct } from '../../numeric/sorted';
import { extent } from '../../numeric/vector';
import type { Options } from './options';

/** `members` are positions in the list of all τ. `tau` is the end that is further from zero. */
export interface Range {
  range: [number, number];
  tau: number;
  members: number[];
}

export interface TauPlan {
  taus: number[];
  asked: Range[];
  /** The slider's stops: from the τ nearest to zero, the anchor, out to each τ. */
  stops: Range[];
  anchor: number;
}

function gridOver([from, to]: number[]): number[] {
  const multiples = Array.from({ length: 81 }, (_, k) => (k - 40) / 40);
  return [from, ...multiples.filter((tau) => tau > from && tau < to), to];
}

export function planTaus({ tau, copula }: Options): TauPlan {
  const { reaches, reach } = FAMILIES[copula];
  if (!tau && copula.startsWith('nelsen')) {
    throw new InputError(`The copula "${copula}" has no default for "tau".`, `Give ranges within ${reach}.`, {
      option: 'copula',
    });
  }
  const ranges = tau ?? [
    [0, 0],
    [0, 0.2],
    [0, 0.5],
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
    taus,
    anchor,
    asked: ranges.map(([from, to]) => describe(from, to, gridOver([from, to]))),
    stops: taus.map(stop),
  };
}
