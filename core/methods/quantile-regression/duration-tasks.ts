/** Peng and Huang's paths for the sample, and for each reweighting of it. */
import { type DropoutHazard, PengHuang } from '../../estimators/quantiles/peng-huang';
import { fitCox } from '../../estimators/survival/cox';
import { type CoxModel, PartialLikelihood } from '../../estimators/survival/partial-likelihood';
import type { Kernel } from '../../model/method';
import type { Matrix } from '../../numeric/matrix';
import { apply } from '../../numeric/products';
import { extent, gather } from '../../numeric/vector';
import { drawWeights, type SampledRows } from './bootstrap';

export interface PathInput extends SampledRows {
  x: Matrix;
  time: Float64Array;
  event: Uint8Array;
  grid: Float64Array;
  /** For each τ, its table of gains; none for τ = 0. */
  gains: (Float64Array | undefined)[];
  /** Cox's model of dropout, with its regressors for every row. */
  dropout?: { model: CoxModel; x: Matrix; start: Float64Array };
  /** The steps of the grid whose coefficients are wanted. */
  kept: number[];
}

export interface Path {
  /** By `kept`. A quantile that is not reached has none. */
  coefficients: (Float64Array | undefined)[];
  highest: number;
}

function dropoutHazard(
  { model, x, start }: Required<PathInput>['dropout'],
  weight: Float64Array,
): DropoutHazard | undefined {
  const reweighted = { ...model, sets: { ...model.sets, weight: gather(weight, model.sets.rows) } };
  const likelihood =
    x.columns > 0 ? fitCox(reweighted, start)?.likelihood : new PartialLikelihood(reweighted, start);
  if (!likelihood) return undefined;
  const index = apply(x, likelihood.coefficients);
  const [, top] = extent(index);
  const cumulative = new Float64Array(model.sets.times.length + 1);
  likelihood
    .logBaseline()
    .forEach((jump, k) => (cumulative[k + 1] = cumulative[k] + Math.exp(Math.min(jump + top, 600))));
  return { times: model.sets.times, cumulative, risk: index.map((value) => Math.exp(value - top)) };
}

/** One path for each τ, or none where the model of dropout fails. */
export function pathFitter(input: PathInput): (weight: Float64Array) => (Path | undefined)[] {
  const { x, time, event, grid, kept } = input;
  const estimator = new PengHuang(x, time, event, grid);
  return (weight) => {
    const dropout =
      input.dropout && input.gains.some(Boolean) ? dropoutHazard(input.dropout, weight) : undefined;
    return input.gains.map((gains) => {
      if (gains && !dropout) return undefined;
      const path = estimator.path(weight, gains && dropout && { gains, dropout });
      return { coefficients: kept.map((step) => path[step - 1]), highest: grid[path.length] };
    });
  };
}

export const pathBootstrap: Kernel<PathInput, (Path | undefined)[]> = {
  id: 'peng-huang',
  setup(input) {
    const fit = pathFitter(input);
    return (_, random) => fit(drawWeights(input, random));
  },
};
