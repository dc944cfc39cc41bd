/** How a chart's series are told apart: by colour, and for print in grey by dash or shape too. */

const DASHES = [
  [1, 0],
  [6, 3],
  [1.5, 2.5],
  [8, 2.5, 1.5, 2.5],
  [3.5, 3.5],
  [12, 3],
  [8, 2, 1.5, 2, 1.5, 2],
  [1.5, 5],
  [12, 3, 4, 3],
  [4, 1.5],
  [6, 6],
  [4, 2, 4, 6],
];
const SHAPES = [
  'circle',
  'square',
  'triangle-up',
  'triangle-down',
  'cross',
  'triangle-right',
  'diamond',
  'triangle-left',
];

/** Places in the palette. Estimators share one only if they do not meet in a chart of one method. */
const SLOTS = new Map(
  Object.entries({
    cox: 0,
    tobit: 0,
    'truncated-normal': 0,
    scls: 1,
    stls: 1,
    powell: 2,
    'peng-huang': 2,
    gmm: 3,
    el: 4,
    'refreshment-only': 5,
    ols: 6,
    naive: 7,
  }),
);

/** Each estimator's own place, or where that is taken or it has none, the first that is free. */
function slotsOf(estimators: readonly string[]): number[] {
  const own = estimators.map((name) => SLOTS.get(name));
  const slots = own.map((slot, k) => (own.indexOf(slot) === k ? slot : undefined));
  slots.forEach((_, k) => {
    for (let free = 0; slots[k] === undefined; free++) if (!slots.includes(free)) slots[k] = free;
  });
  return slots as number[];
}

export interface SeriesChannels {
  color: object;
  strokeDash: object;
  shape: object;
}

/**
 * Encodings of the rows' `series`, which share one legend. With one of `estimators` for each name, an estimator has
 * the same look in every chart: a scale's domain is padded so that it falls on its own place.
 */
export function seriesChannels(
  names: readonly string[],
  { title = null, estimators, lines }: { title?: string | null; estimators: string[]; lines?: boolean },
): SeriesChannels {
  const slots = slotsOf(estimators);
  const domain = Array.from(
    { length: Math.max(-1, ...slots) + 1 },
    (_, slot) => names[slots.indexOf(slot)] ?? ' '.repeat(slot + 1),
  );
  const symbol = lines && { symbolType: 'stroke', symbolSize: 500, symbolStrokeWidth: 1.5 };
  const legend = names.length < 2 ? null : { values: names, ...symbol };
  const channel = (range?: unknown[]): object => ({
    field: 'series',
    type: 'nominal',
    title,
    scale: { domain, range },
    legend,
  });
  return { color: channel(), strokeDash: channel(DASHES), shape: channel(SHAPES) };
}
