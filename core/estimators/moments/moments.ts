/**
 * Sums of moments. They come in blocks, each a matrix of instruments times one residual for each row,
 * so that the rows-by-moments matrix is never held.
 */
import { addBlock, asColumn, type Matrix, scaled, transpose, zeros } from '../../numeric/matrix';
import { apply, applyTransposed, crossProduct, gram, groupSums } from '../../numeric/products';
import { dot, sum, times } from '../../numeric/vector';
import type { Sampling } from '../sampling';

export interface Block {
  instruments: Matrix;
  /** The position of its first moment. */
  at: number;
  residuals: Float64Array;
  /** Adds this block's rows of Σ weight · ∂ρ/∂parameters. */
  addJacobian(into: Matrix, weights: Float64Array | undefined): void;
}

/** What all of a system's moments share. */
export interface Workspace extends Sampling {
  /** A column of ones: the instrument of a block that is a single moment. */
  unit: Matrix;
  /** Two lists as long as the rows, to work in. Allocating one costs as much as filling it. */
  first: Float64Array;
  second: Float64Array;
}

/**
 * The moments at one value of the parameters. Every result is a sum over rows, not a mean. Where no weights are
 * given, a sum follows the sampling weights and the clusters.
 */
export class Moments {
  readonly count: number;
  /** The plain sum and Jacobian are asked for at each stage of a fit. Callers must not change them. */
  private readonly plain: { sum?: Float64Array; jacobian?: Matrix } = {};

  constructor(
    readonly blocks: Block[],
    private readonly parameterCount: number,
    private readonly workspace: Workspace,
  ) {
    this.count = blocks.reduce((total, { instruments }) => total + instruments.columns, 0);
  }

  sum(weights?: Float64Array): Float64Array {
    if (!weights && this.plain.sum) return this.plain.sum;
    const result = new Float64Array(this.count);
    for (const block of this.blocks)
      result.set(this.sumOf(block, block.residuals, weights ?? this.workspace.weight), block.at);
    if (!weights) this.plain.sum = result;
    return result;
  }

  sumsByGroup(weights: Float64Array | undefined, codes: Int32Array, groupCount: number): Matrix {
    const result = zeros(groupCount, this.count);
    for (const { instruments, residuals, at } of this.blocks) {
      const values = weights ? times(weights, residuals, this.workspace.first) : residuals;
      addBlock(result, groupSums(instruments, values, codes, groupCount), 0, at);
    }
    return result;
  }

  /** Σ weight · ρ·ρ′. */
  products(given?: Float64Array): Matrix {
    const { unit, first, second, weight, clusters } = this.workspace;
    if (!given && clusters) {
      const { codes, count } = clusters;
      return scaled(gram(this.sumsByGroup(weight, codes, count)), count / (count - 1));
    }
    const weights = given ?? (weight && times(weight, weight));
    const result = zeros(this.count, this.count);
    this.blocks.forEach((a, k) => {
      const left = weights ? times(weights, a.residuals, first) : a.residuals;
      for (const b of this.blocks.slice(k)) {
        const block =
          b.instruments === unit
            ? asColumn(this.sumOf(a, left, b.residuals))
            : crossProduct(a.instruments, b.instruments, times(left, b.residuals, second));
        addBlock(result, block, a.at, b.at);
        if (a !== b) addBlock(result, transpose(block), b.at, a.at);
      }
    });
    return result;
  }

  jacobian(weights?: Float64Array): Matrix {
    if (!weights && this.plain.jacobian) return this.plain.jacobian;
    const result = zeros(this.count, this.parameterCount);
    for (const block of this.blocks) block.addJacobian(result, weights ?? this.workspace.weight);
    if (!weights) this.plain.jacobian = result;
    return result;
  }

  /** λ′ρ for each row. */
  along(direction: Float64Array): Float64Array {
    const { unit, first } = this.workspace;
    const total = new Float64Array(unit.rows);
    for (const { instruments, residuals, at } of this.blocks) {
      const index =
        instruments === unit ? first.fill(direction[at]) : apply(instruments, direction.subarray(at), first);
      for (let i = 0; i < total.length; i++) total[i] += index[i] * residuals[i];
    }
    return total;
  }

  /** The block's instruments, times the values and any factors, summed over the rows. */
  private sumOf({ instruments }: Block, values: Float64Array, factors?: Float64Array): Float64Array {
    const { unit, second } = this.workspace;
    if (instruments === unit) return Float64Array.of(factors ? dot(values, factors) : sum(values));
    return applyTransposed(instruments, factors ? times(values, factors, second) : values);
  }
}
