/**
 * A system of moments. It comes in blocks, each a matrix of instruments times one residual for each row,
 * so that the rows-by-moments matrix is never held.
 */
import { addBlock, asColumn, type Matrix, ones, scaled, transpose, zeros } from '../../numeric/matrix';
import { apply, applyTransposed, crossProduct, groupSums } from '../../numeric/products';
import { plus, times } from '../../numeric/vector';
import { KINDS, type Weighting, type WithSlopes } from './weighting';

export interface LinearEquation {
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

export interface MomentModel {
  kinds: Uint8Array;
  equations: LinearEquation[];
  written: WrittenMoment[];
  /** The model's own parameters. The nuisance parameters follow them. */
  start: Float64Array;
}

interface Block {
  instruments: Matrix;
  /** The position of its first moment. */
  at: number;
  residuals: Float64Array;
  /** Adds this block's rows of Σ weight · ∂ρ/∂parameters. */
  addJacobian(into: Matrix, weights: Float64Array | undefined): void;
}

/** Each row's entry of a list that has one for each kind. */
export function byKind(
  kinds: Uint8Array,
  values: number[],
  result: Float64Array = new Float64Array(kinds.length),
): Float64Array {
  const table = Float64Array.from(values);
  for (let i = 0; i < kinds.length; i++) result[i] = table[kinds[i]];
  return result;
}

/** A product in which a zero weight wins: a censored row's moments need not even be defined. */
function weighted(
  weights: Float64Array,
  values: Float64Array,
  result: Float64Array = new Float64Array(weights.length),
): Float64Array {
  for (let i = 0; i < weights.length; i++) result[i] = weights[i] === 0 ? 0 : weights[i] * values[i];
  return result;
}

/** The moments at one value of the parameters. Every result is a sum over rows, perhaps weighted, not a mean. */
export class Moments {
  readonly count: number;

  constructor(
    readonly blocks: Block[],
    private readonly parameterCount: number,
    /** Two lists as long as the rows, to work in. Allocating one costs as much as filling it. */
    private readonly scratch: [Float64Array, Float64Array],
  ) {
    this.count = blocks.reduce((total, { instruments }) => total + instruments.columns, 0);
  }

  sum(weights?: Float64Array): Float64Array {
    const result = new Float64Array(this.count);
    for (const { instruments, residuals, at } of this.blocks)
      result.set(
        applyTransposed(instruments, weights ? times(weights, residuals, this.scratch[0]) : residuals),
        at,
      );
    return result;
  }

  sumsByGroup(weights: Float64Array, codes: Int32Array, groupCount: number): Matrix {
    const result = zeros(groupCount, this.count);
    for (const { instruments, residuals, at } of this.blocks)
      addBlock(result, groupSums(instruments, times(weights, residuals), codes, groupCount), 0, at);
    return result;
  }

  /** Σ weight · ρ·ρ′. */
  products(weights?: Float64Array): Matrix {
    const result = zeros(this.count, this.count);
    this.blocks.forEach((a, k) => {
      const left = weights ? times(weights, a.residuals, this.scratch[0]) : a.residuals;
      for (const b of this.blocks.slice(k)) {
        const both = times(left, b.residuals, this.scratch[1]);
        const block =
          b.instruments.columns === 1
            ? asColumn(applyTransposed(a.instruments, times(both, b.instruments.values, both)))
            : crossProduct(a.instruments, b.instruments, both);
        addBlock(result, block, a.at, b.at);
        if (a !== b) addBlock(result, transpose(block), b.at, a.at);
      }
    });
    return result;
  }

  jacobian(weights?: Float64Array): Matrix {
    const result = zeros(this.count, this.parameterCount);
    for (const block of this.blocks) block.addJacobian(result, weights);
    return result;
  }

  /** λ′ρ for each row. */
  along(direction: Float64Array): Float64Array {
    const total = new Float64Array(this.scratch[0].length);
    for (const { instruments, residuals, at } of this.blocks) {
      const index = apply(instruments, direction.subarray(at), this.scratch[0]);
      for (let i = 0; i < total.length; i++) total[i] += index[i] * residuals[i];
    }
    return total;
  }
}

export class MomentSystem {
  readonly start: Float64Array;
  private readonly unit: Matrix;
  private readonly scratch: [Float64Array, Float64Array];
  /** Σ w·x′ for each equation and kind of row, so that an unweighted Jacobian needs no pass over them. */
  private readonly slopesByKind = new Map<number, Matrix>();

  constructor(
    readonly model: MomentModel,
    readonly weighting: Weighting,
  ) {
    this.start = Float64Array.of(...model.start, ...weighting.start);
    this.unit = ones(model.kinds.length);
    this.scratch = [new Float64Array(model.kinds.length), new Float64Array(model.kinds.length)];
  }

  /** Each kind's weight, with its derivatives by the nuisance parameters. */
  weightsAt(parameters: Float64Array): WithSlopes[] {
    return KINDS.map((kind) => this.weighting.weight(kind, parameters.subarray(this.model.start.length)));
  }

  at(parameters: Float64Array): Moments {
    const { kinds, equations, written, start } = this.model;
    const { names } = this.weighting;
    const kindWeights = this.weightsAt(parameters);
    const [forValues, forWeights] = this.scratch;
    const entries = (table: WithSlopes[], entry: number): number[] => table.map((row) => row[entry]);
    /** Valid until the scratch is next used. */
    const spread = (table: WithSlopes[], entry: number, weights?: Float64Array): Float64Array => {
      const values = byKind(kinds, entries(table, entry), forValues);
      return weights ? times(values, weights, values) : values;
    };
    const rowWeights = byKind(kinds, entries(kindWeights, 0));
    const blocks: Block[] = [];
    let next = 0;
    const addColumn = (
      into: Matrix,
      instruments: Matrix,
      values: Float64Array,
      at: number,
      parameter: number,
    ): void => addBlock(into, asColumn(applyTransposed(instruments, values)), at, parameter);
    const addModelBlock = (
      instruments: Matrix,
      raw: Float64Array,
      addOwn: (into: Matrix, at: number, weights?: Float64Array) => void,
    ): void => {
      const at = (next += instruments.columns) - instruments.columns;
      const addJacobian: Block['addJacobian'] = (into, weights) => {
        addOwn(into, at, weights && times(weights, rowWeights, forWeights));
        names.forEach((_, k) =>
          addColumn(
            into,
            instruments,
            weighted(spread(kindWeights, k + 1, weights), raw, forValues),
            at,
            start.length + k,
          ),
        );
      };
      blocks.push({ instruments, at, residuals: weighted(rowWeights, raw), addJacobian });
    };

    equations.forEach(({ y, x, instruments, first }, e) =>
      addModelBlock(
        instruments,
        plus(y, apply(x, parameters.subarray(first), this.scratch[0]), -1),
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
      addModelBlock(this.unit, value, (into, at, weights = rowWeights) => {
        for (const [parameter, slope] of derivatives())
          addColumn(into, this.unit, weighted(weights, slope), at, parameter);
      });
    }
    names.forEach((_, m) => {
      const table = KINDS.map((kind) => this.weighting.moments(kind, parameters.subarray(start.length))[m]);
      const at = next++;
      const addJacobian: Block['addJacobian'] = (into, weights) =>
        names.forEach((__, k) =>
          addColumn(into, this.unit, spread(table, k + 1, weights), at, start.length + k),
        );
      blocks.push({ instruments: this.unit, at, residuals: byKind(kinds, entries(table, 0)), addJacobian });
    });
    return new Moments(blocks, parameters.length, this.scratch);
  }

  private slopes(equation: number, kindWeights: WithSlopes[]): Matrix {
    const { x, instruments } = this.model.equations[equation];
    const result = zeros(instruments.columns, x.columns);
    // Kinds with the same weight share one product.
    for (const weight of new Set(kindWeights.map(([value]) => value))) {
      if (weight === 0) continue;
      const members = kindWeights.map(([value]) => Number(value === weight));
      const key = members.reduce((bits, member) => 2 * bits + member, equation);
      if (!this.slopesByKind.has(key))
        this.slopesByKind.set(key, crossProduct(instruments, x, byKind(this.model.kinds, members)));
      addBlock(result, scaled(this.slopesByKind.get(key) as Matrix, weight), 0, 0);
    }
    return result;
  }
}
