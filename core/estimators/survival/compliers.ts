/**
 * Survival by a binary instrument and a binary treatment. Within a cell of covariates an arm's curve mixes the
 * Kaplan-Meier curves of its two parts, so censoring may depend on all three. Cells are averaged by their shares.
 */
import { orderBy } from '../../numeric/orders';
import { splitByCode } from '../../numeric/sorted';
import { gather, sequence, tabulate } from '../../numeric/vector';
import type { Clusters, Groups } from '../sampling';
import type { Spells } from './risk-sets';

/** Part 4·cell + 2·instrument + treatment has the rows from starts[part], by time and with events first. */
export interface ArmLayout {
  starts: Int32Array;
  time: Float64Array;
  event: Uint8Array;
  weight: Float64Array;
  /** The unit with which each row is resampled. */
  unit: Int32Array;
  unitCount: number;
}

/** Each array has survival at the times asked for, and then the restricted mean. */
export interface ArmContrasts {
  /** The difference in take-up. */
  share: number;
  /** The compliers' curves with and without the treatment, times `share`. Their difference is the offer's effect. */
  treated: Float64Array;
  untreated: Float64Array;
  /** Treated minus untreated, as they chose. */
  plain: Float64Array;
}

export function layArms(
  { time, event, weight, clusters }: Spells & { clusters?: Clusters },
  cells: Groups,
  instrument: Int32Array,
  treatment: Int32Array,
): ArmLayout {
  const byTime = orderBy(
    time,
    tabulate(time.length, (i) => -event[i]),
  );
  const parts = splitByCode(
    byTime.map((i) => 4 * cells.codes[i] + 2 * instrument[i] + treatment[i]),
    4 * cells.count,
  );
  const [starts, rows] = [new Int32Array(parts.length + 1), new Int32Array(time.length)];
  parts.forEach((positions, part) => {
    rows.set(gather(byTime, positions), starts[part]);
    starts[part + 1] = starts[part] + positions.length;
  });
  return {
    starts,
    time: gather(time, rows),
    event: gather(event, rows),
    weight: weight ? gather(weight, rows) : new Float64Array(rows.length).fill(1),
    unit: clusters ? gather(clusters.codes, rows) : sequence(rows.length),
    unitCount: clusters?.count ?? rows.length,
  };
}

/** Writes one part's Kaplan-Meier curve at the ascending times, then its area from 0 to the horizon. Returns its weight. */
function partCurve(
  { starts, time, event }: ArmLayout,
  weights: Float64Array,
  part: number,
  at: Float64Array,
  horizon: number,
  out: Float64Array,
): number {
  const [from, to] = [starts[part], starts[part + 1]];
  const last = Math.max(horizon, at[at.length - 1] ?? horizon);
  let total = 0;
  for (let i = from; i < to; i++) total += weights[i];
  let [survival, lost, k] = [1, 0, 0];
  for (let i = from, atRisk = total; i < to && time[i] <= last; atRisk -= weights[i++]) {
    if (!event[i] || weights[i] === 0) continue;
    while (k < at.length && at[k] < time[i]) out[k++] = survival;
    const drop = survival * Math.min(weights[i] / atRisk, 1);
    if (time[i] < horizon) lost += drop * (horizon - Math.max(time[i], 0));
    survival -= drop;
  }
  out.fill(survival, k, at.length);
  out[at.length] = horizon - lost;
  return total;
}

/** A cell that lacks an arm under these weights, as a resampled one may, is left out of the averages that need it. */
export function armContrasts(
  layout: ArmLayout,
  weights: Float64Array,
  at: Float64Array,
  horizon: number,
): ArmContrasts {
  const [treated, untreated, plain, ...curves] = Array.from(
    { length: 7 },
    () => new Float64Array(at.length + 1),
  );
  const [s00, s01, s10, s11] = curves;
  let [share, byOffer, byTreatment] = [0, 0, 0];
  for (let first = 0; first + 1 < layout.starts.length; first += 4) {
    const [n00, n01, n10, n11] = curves.map((out, k) =>
      partCurve(layout, weights, first + k, at, horizon, out),
    );
    const size = n00 + n01 + n10 + n11;
    if (n00 + n01 > 0 && n10 + n11 > 0) {
      const [without, offered] = [size / (n00 + n01), size / (n10 + n11)];
      byOffer += size;
      share += offered * n11 - without * n01;
      for (let k = 0; k < treated.length; k++) {
        treated[k] += offered * n11 * s11[k] - without * n01 * s01[k];
        untreated[k] += without * n00 * s00[k] - offered * n10 * s10[k];
      }
    }
    if (n00 + n10 > 0 && n01 + n11 > 0) {
      byTreatment += size;
      for (let k = 0; k < plain.length; k++)
        plain[k] +=
          size * ((n01 * s01[k] + n11 * s11[k]) / (n01 + n11) - (n00 * s00[k] + n10 * s10[k]) / (n00 + n10));
    }
  }
  for (let k = 0; k < plain.length; k++) {
    treated[k] /= byOffer;
    untreated[k] /= byOffer;
    plain[k] /= byTreatment;
  }
  return { share: share / byOffer, treated, untreated, plain };
}

/** A part whose last row is censored. Nothing is known of its curve after that time. */
export interface OpenEnd {
  part: number;
  time: number;
  survival: number;
  /** The largest share of any of the four arms that this and the earlier ends leave unknown. */
  unknown: number;
}

/** In order of time. */
export function openEnds(layout: ArmLayout): OpenEnd[] {
  const { starts, time, weight } = layout;
  const out = new Float64Array(2);
  const parts = Array.from({ length: starts.length - 1 }, (_, part) => {
    const size = partCurve(layout, weight, part, Float64Array.of(Infinity), 0, out);
    return { part, size, time: time[starts[part + 1] - 1], survival: out[0] };
  });
  const total = parts.reduce((sum, { size }) => sum + size, 0);
  const unknown = [0, 0, 0, 0];
  return parts
    .filter(({ size, survival }) => size > 0 && survival > 1e-9)
    .sort((a, b) => a.time - b.time)
    .map(({ part, size, time: end, survival }) => {
      const cell = [0, 1, 2, 3].reduce((sum, flip) => sum + parts[part ^ flip].size, 0) / total;
      unknown[(part >> 1) & 1] += (cell * survival * size) / (size + parts[part ^ 1].size);
      unknown[2 + (part & 1)] += (cell * survival * size) / (size + parts[part ^ 2].size);
      return { part, time: end, survival, unknown: Math.max(...unknown) };
    });
}
