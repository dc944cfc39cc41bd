/** Tied times in the quantile methods: a cdf that rises in steps cannot equal a quantile. */
import type { Term } from '../../data/terms';
import { scattered } from '../../numeric/orders';
import { denseRanks, distinct, splitByCode } from '../../numeric/sorted';
import { gather, nonZero } from '../../numeric/vector';
import { formatNumber } from '../../report/format';
import { counted } from '../../words';
import type { Durations } from '../durations/sample';

export type QuantileTies = 'spread' | 'step';

export function commonest(values: Float64Array): { value: number; count: number } {
  const { levels, ranks } = denseRanks(values);
  const counts = new Int32Array(levels.length);
  let best = 0;
  for (const rank of ranks) if (++counts[rank] > counts[best]) best = rank;
  return { value: levels[best], count: counts[best] ?? 0 };
}

/**
 * Rows that are alike in `keys` get places far apart, so each group's events are even
 * over the interval too, and neither a seed nor the order of the file matters.
 */
function spreadEvents(time: Float64Array, event: Uint8Array, keys: Float64Array[]): Float64Array {
  const { levels, ranks } = denseRanks(time);
  const spread = time.slice();
  const compare = (i: number, j: number): number => {
    for (const key of keys) if (key[i] !== key[j]) return key[i] - key[j];
    return 0;
  };
  const before = levels[0] - (levels.length > 1 ? levels[1] - levels[0] : Math.abs(levels[0]) || 1);
  const origin = levels[0] > 0 ? Math.max(before, 0) : before;
  splitByCode(ranks, levels.length).forEach((rows, k) => {
    const tied = rows.filter((row) => event[row]).sort(compare);
    if (tied.length < 2) return;
    const width = levels[k] - (k > 0 ? levels[k - 1] : origin);
    scattered(tied.length, k).forEach((j, place) => {
      spread[tied[j]] = levels[k] - (width * place) / tied.length;
    });
  });
  return spread;
}

/** The times to fit and the rule that gave them, with its note. `groups` are any codes by which models are split. */
export function resolveTies(
  { frame, time, event, weight }: Durations,
  terms: readonly Term[],
  given: QuantileTies | undefined,
  groups?: Int32Array,
): { time: Float64Array; ties: QuantileTies } {
  const { notes } = frame.dataset;
  const pile = commonest(gather(time, nonZero(event)));
  const heavy = pile.count > Math.max(1, Math.sqrt(time.length) / 4);
  const ties = given ?? (heavy ? 'spread' : 'step');
  const found = `${counted(pile.count, 'event')} share the time ${formatNumber(pile.value)}`;
  if (ties === 'step' && heavy)
    notes.warn(
      `${found}. With "ties": "step" the cdf jumps over most quantiles, and the intervals can be far too narrow. Use "spread".`,
    );
  if (ties === 'step' || pile.count < 2) return { time, ties };
  notes.info(
    `${found}. Tied events were spread evenly over the interval since the previous distinct time, so the quantiles are those of the interpolated curve.`,
  );
  const keys = [...(groups ? [Float64Array.from(groups)] : []), ...terms.map((term) => term.values())]
    .map((values) => ({ values, size: distinct(values).length }))
    .sort((a, b) => a.size - b.size)
    .map(({ values }) => values);
  return { time: spreadEvents(time, event, weight ? [...keys, weight] : keys), ties };
}
