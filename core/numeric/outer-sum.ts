import { addBlock, type Matrix, zeros } from './matrix';
import { gram } from './products';

/** Σ weight·v·v′, gathered into batches for the SIMD product. */
export class OuterSum {
  private readonly total: Matrix;
  private readonly batch: Matrix;
  private readonly weights: Float64Array;
  private count = 0;

  constructor(width: number, expected: number) {
    this.total = zeros(width, width);
    this.batch = zeros(Math.min(expected + 1, 1024), width);
    this.weights = new Float64Array(this.batch.rows);
  }

  add(v: Float64Array, weight: number): void {
    const { values } = this.batch;
    for (let j = 0, at = this.count * v.length; j < v.length; j++) values[at + j] = v[j];
    this.weights[this.count++] = weight;
    if (this.count === this.weights.length) this.sum();
  }

  sum(): Matrix {
    addBlock(this.total, gram({ ...this.batch, rows: this.count }, this.weights), 0, 0);
    this.count = 0;
    return this.total;
  }
}
