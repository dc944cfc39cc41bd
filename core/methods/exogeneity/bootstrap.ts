/** Draws outcomes as they would be if the treatment were exogenous, with X, W and Z fixed. */
import {
  RankContrast,
  type RankLayout,
  type RankStatistics,
} from '../../estimators/survival/conditional-ranks';
import type { Kernel } from '../../model/method';
import type { Random } from '../../numeric/random';

/** Inverts a cdf over a cell's times in constant expected time. Past the curve's end it gives the count of times. */
class Inverse {
  private readonly guide: Int32Array;

  constructor(readonly cdf: Float64Array) {
    this.guide = new Int32Array(cdf.length + 1);
    for (let bucket = 0, k = 0; bucket <= cdf.length; bucket++) {
      while (k < cdf.length && cdf[k] < bucket / cdf.length) k++;
      this.guide[bucket] = k;
    }
  }

  at(probability: number): number {
    const { cdf } = this;
    let k = this.guide[(probability * cdf.length) | 0];
    while (k < cdf.length && cdf[k] < probability) k++;
    return k;
  }
}

/** Kaplan-Meier for the duration, and for censoring with each time's events out of its risk set. */
export function cellCdfs(
  slots: Int32Array,
  timeCount: number,
): { duration: Float64Array; censoring: Float64Array } {
  const counts = new Int32Array(2 * timeCount);
  for (const slot of slots) counts[slot]++;
  const cdfs = [new Float64Array(timeCount), new Float64Array(timeCount)];
  const survival = [1, 1];
  for (let slot = 0, atRisk = slots.length; slot < counts.length; atRisk -= counts[slot++]) {
    if (counts[slot] > 0) survival[slot & 1] *= 1 - counts[slot] / atRisk;
    cdfs[slot & 1][slot >> 1] = 1 - survival[slot & 1];
  }
  return { duration: cdfs[0], censoring: cdfs[1] };
}

type Draw = (random: Random, into: Int32Array) => void;

/**
 * Type A takes the earlier of a duration and a censoring time, each from its curve. The two curves multiply
 * back to the cell's own distribution of outcomes, ties included, so that is one draw of a row of the cell.
 */
function typeA(slots: Int32Array): Draw {
  return (random, into) => random.sample(slots, into);
}

/** A censored row keeps its censoring time, and a row with an event draws one that is no earlier. */
function typeB(slots: Int32Array, timeCount: number): Draw {
  const cdfs = cellCdfs(slots, timeCount);
  const [duration, censoring] = [new Inverse(cdfs.duration), new Inverse(cdfs.censoring)];
  return (random, into) => {
    for (let i = 0; i < slots.length; i++) {
      const time = duration.at(random.uniform());
      let limit = slots[i] >> 1;
      if ((slots[i] & 1) === 0 && time > limit) {
        const passed = limit > 0 ? censoring.cdf[limit - 1] : 0;
        limit = Math.min(
          Math.max(censoring.at(passed + (1 - passed) * random.uniform()), limit),
          timeCount - 1,
        );
      }
      into[i] = time <= limit ? 2 * time : 2 * limit + 1;
    }
  };
}

export const DRAWS = { A: typeA, B: typeB };

export const bootstrap: Kernel<{ layout: RankLayout; slots: Int32Array; type: 'A' | 'B' }, RankStatistics> = {
  id: 'exogeneity',
  setup({ layout, slots, type }) {
    const contrast = new RankContrast(layout);
    const drawn = new Int32Array(slots.length);
    const cells = layout.cells.map(({ firstRow, rowCount, timeCount }) => ({
      draw: DRAWS[type](slots.subarray(firstRow, firstRow + rowCount), timeCount),
      into: drawn.subarray(firstRow, firstRow + rowCount),
    }));
    return (_, random) => {
      for (const { draw, into } of cells) draw(random, into);
      return contrast.compute(drawn);
    };
  },
};
