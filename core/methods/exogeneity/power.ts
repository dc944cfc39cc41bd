/**
 * The departure is selection: the unseen part of a row's readiness to take the treatment is correlated with its
 * duration. What its choice reveals of that part depends on the instrument, so a weak one leaves little to find.
 */
import { RankContrast } from '../../estimators/survival/conditional-ranks';
import { crossed } from '../../model/duration-tests/covariates';
import type { Context, Report } from '../../model/method';
import { powerKernel, powerReport } from '../../model/duration-tests/own-power';
import { exponentialOf, ownWorld } from '../../model/duration-tests/own-world';
import { normalQuantile } from '../../numeric/distributions';
import { splitByCode } from '../../numeric/sorted';
import { dot, extent, gather, mean, tabulate } from '../../numeric/vector';
import { bootstrap } from './bootstrap';
import { arrangeCells, type CellSample, type RankOptions } from './cells';
import type { Fit } from './fit';
import type { Options } from './options';

interface Own extends Omit<CellSample, 'time' | 'event'>, RankOptions {
  type: Options['bootstrap'];
  /** The treatment that a row took puts its readiness between these quantiles. */
  from: Float64Array;
  to: Float64Array;
}

export const power = powerKernel<Own>('exogeneity-power', {
  departure({ from, to, z }, correlation, random) {
    const readiness = from.map((low, i) => normalQuantile(low + (to[i] - low) * random.uniform()));
    // Each treatment's durations are put back on the scale that was fitted to them.
    const groups = splitByCode(z.codes, z.labels.length).map((rows) => {
      const values = gather(readiness, rows);
      const centre = mean(values);
      const variance = dot(values, values) / rows.length - centre * centre;
      return { centre, spread: Math.sqrt(1 + correlation ** 2 * (variance - 1)) };
    });
    const rest = Math.sqrt(1 - correlation ** 2);
    return (row, score) => {
      const { centre, spread } = groups[z.codes[row]];
      return exponentialOf((correlation * (readiness[row] - centre) + rest * score) / spread);
    };
  },
  paper(own, outcomes, services) {
    const { layout, slots } = arrangeCells({ ...own, ...outcomes }, own);
    return {
      observed: new RankContrast(layout).compute(slots),
      replicate: bootstrap.setup({ layout, slots, type: own.type }, services),
    };
  },
});

/** An ordered probit, with the first stage's chance of each level or a lower one. */
function readinessBounds({ sample: { z }, firstStage }: Fit): Pick<Own, 'from' | 'to'> {
  const size = z.codes.length;
  const [from, to] = [new Float64Array(size).fill(1e-9), new Float64Array(size).fill(1 - 1e-9)];
  for (let level = 0; level + 1 < z.labels.length; level++) {
    const { fitted } = firstStage.regress(tabulate(size, (i) => Number(z.codes[i] <= level)));
    for (let i = 0; i < size; i++) {
      const chance = Math.min(Math.max(fitted[i], 0.005), 0.995);
      if (z.codes[i] === level) to[i] = chance;
      else if (z.codes[i] === level + 1) from[i] = chance;
    }
  }
  return { from, to };
}

const MOST_CORRELATION = 0.95;

export async function withPower(
  context: Context,
  report: Report,
  fit: Fit,
  options: Options,
): Promise<Report> {
  const { powerSamples, level, weights, ranks, trim } = options;
  if (powerSamples === undefined) return report;
  const { sample, adjusted, ratios } = fit;
  const { x, w, z, held } = sample;
  const [error] = extent(ratios.map(({ logError }) => (logError as number | undefined) ?? Infinity));
  const study = {
    kernel: power,
    world: ownWorld(sample, adjusted, {
      left: sample.event.map((flag) => 1 - flag),
      leavers: crossed(held.strata, w),
    }),
    own: { x, w, z, weights, ranks, trim, type: options.bootstrap, ...readinessBounds(fit) },
    parameter: 'selection',
    axis: 'Selection (a correlation)',
    phrase: (size: string) =>
      `a correlation of ${size} between the duration and the unseen readiness to take the treatment`,
    // With a strong instrument, a correlation moves the log hazard ratio by about two thirds of itself.
    sizeAt: (errors: number) => Math.min(errors * Math.min(1.5 * error, 0.2), MOST_CORRELATION),
  };
  return powerReport(context, report, fit.decision, study, { powerSamples, level });
}
