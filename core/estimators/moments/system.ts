/** A model and a weighting of its rows, from which the moments at any parameters follow. */
import { addBlock, asColumn, type Matrix, ones, scaled, zeros } from '../../numeric/matrix';
import { apply, applyTransposed, crossProduct } from '../../numeric/products';
import { dot, plus, times } from '../../numeric/vector';
import { type Sampling, weighted } from '../sampling';
import { byKind, KINDS, timesByKind, totalsByKind, zeroByKind } from './kinds';
import { type Block, Moments, type Workspace } from './moments';
import { entries, type Weighting, type WithSlopes } from './weighting';

interface LinearEquation {
  y: Float64Array;
  x: Matrix;
  instruments: Matrix;
  /** The position of its first coefficient among the parameters. */
  first: number;
}

/** One moment for each row, with its derivatives by the parameters at some positions. */
export type WrittenMoment = (parameters: Float64Array) => {
  value: Float64Array;
  derivatives(): Map<number, Float64Array>;
};

export interface MomentModel extends Sampling {
  kinds: Uint8Array;
  equations: LinearEquation[];
  written: WrittenMoment[];
  /** The model's own parameters. The nuisance parameters follow them. */
  start: Float64Array;
}

export class MomentSystem {
  readonly start: Float64Array;
  private readonly workspace: Workspace;
  /** Rows of each kind. */
  private readonly counts: Float64Array;
  /** Σ w·x′ for each equation and kind of row, so that an unweighted Jacobian needs no pass over them. */
  private readonly slopesByKind = new Map<number, Matrix>();

  constructor(
    readonly model: MomentModel,
    readonly weighting: Weighting,
  ) {
    this.start = Float64Array.of(...model.start, ...weighting.start);
    const size = model.kinds.length;
    this.workspace = {
      unit: ones(size),
      first: new Float64Array(size),
      second: new Float64Array(size),
      weight: model.weight,
      clusters: model.clusters,
    };
    this.counts = totalsByKind(model.kinds, this.workspace.unit.values);
  }

  /** Each kind's weight, with its derivatives by the nuisance parameters. */
  weightsAt(parameters: Float64Array): WithSlopes[] {
    return KINDS.map((kind) => this.weighting.weight(kind, parameters.subarray(this.model.start.length)));
  }

  /** Each row's whole weight, with the nuisance parameters solved from their own moments. */
  rowWeights(): Float64Array {
    return weighted(byKind(this.model.kinds, entries(this.weightsAt(this.start), 0)), this.model.weight);
  }

  at(parameters: Float64Array): Moments {
    const { kinds, equations, written, start } = this.model;
    const { names } = this.weighting;
    const { unit, first: forValues, second: forWeights } = this.workspace;
    const kindWeights = this.weightsAt(parameters);
    const weightOf = entries(kindWeights, 0);
    const blocks: Block[] = [];
    let next = 0;
    const addModelBlock = (
      instruments: Matrix,
      raw: Float64Array,
      addOwn: (into: Matrix, at: number, weights?: Float64Array) => void,
    ): void => {
      const at = (next += instruments.columns) - instruments.columns;
      const addJacobian: Block['addJacobian'] = (into, weights) => {
        addOwn(into, at, weights && timesByKind(kinds, weightOf, weights, forWeights));
        names.forEach((_, k) => {
          const slope = timesByKind(kinds, entries(kindWeights, k + 1), raw, forValues);
          const column = applyTransposed(instruments, weights ? times(slope, weights, slope) : slope);
          addBlock(into, asColumn(column), at, start.length + k);
        });
      };
      blocks.push({ instruments, at, residuals: timesByKind(kinds, weightOf, raw), addJacobian });
    };

    equations.forEach(({ y, x, instruments, first }, e) =>
      addModelBlock(
        instruments,
        plus(y, apply(x, parameters.subarray(first), forValues), -1),
        (into, at, weights) =>
          addBlock(
            into,
            weights ? crossProduct(instruments, x, weights) : this.slopes(e, kindWeights),
            at,
            first,
            -1,
          ),
      ),
    );
    for (const moment of written) {
      const { value, derivatives } = moment(parameters);
      // A censored row's moments need not even be defined.
      addModelBlock(unit, zeroByKind(kinds, weightOf, value), (into, at, weights) => {
        const factors = weights ?? byKind(kinds, weightOf, forWeights);
        for (const [parameter, slope] of derivatives())
          into.values[at * into.columns + parameter] += dot(
            factors,
            zeroByKind(kinds, weightOf, slope, forValues),
          );
      });
    }
    names.forEach((_, m) => {
      const table = KINDS.map((kind) => this.weighting.moments(kind, parameters.subarray(start.length))[m]);
      const at = next++;
      const addJacobian: Block['addJacobian'] = (into, weights) => {
        const totals = weights ? totalsByKind(kinds, weights) : this.counts;
        for (let k = 0; k < names.length; k++)
          into.values[at * into.columns + start.length + k] += dot(totals, entries(table, k + 1));
      };
      blocks.push({ instruments: unit, at, residuals: byKind(kinds, entries(table, 0)), addJacobian });
    });
    return new Moments(blocks, parameters.length, this.workspace);
  }

  private slopes(equation: number, kindWeights: WithSlopes[]): Matrix {
    const { x, instruments } = this.model.equations[equation];
    const result = zeros(instruments.columns, x.columns);
    // Kinds with the same weight share one product.
    for (const weight of new Set(kindWeights.map(([value]) => value))) {
      if (weight === 0) continue;
      const members = entries(kindWeights, 0).map((value) => Number(value === weight));
      const key = members.reduce((bits, member) => 2 * bits + member, equation);
      if (!this.slopesByKind.has(key))
        this.slopesByKind.set(key, crossProduct(instruments, x, byKind(this.model.kinds, members)));
      addBlock(result, scaled(this.slopesByKind.get(key) as Matrix, weight), 0, 0);
    }
    return result;
  }
}
