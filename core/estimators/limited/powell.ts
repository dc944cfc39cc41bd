/** Powell's (1986) symmetrically censored and truncated least squares, for a lower limit of zero. */
import { addBlock, diagonal, type Matrix, sandwich, zeros } from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { scratchSpace } from '../../numeric/scratch';
import { cholesky, invert, solveIndefinite } from '../../numeric/solve';
import { pickRows } from '../../numeric/tall';
import { largest, plus, tabulate } from '../../numeric/vector';
import { scoreProducts } from '../least-squares';
import { type Clusters, weighted } from '../sampling';

/** The index is m = x′θ + offset. */
export interface PowellModel {
  x: Matrix;
  offset: number;
  truncated: boolean;
  weight?: Float64Array;
}

export interface PowellFit {
  coefficients: Float64Array;
  index: Float64Array;
  /** Whether the informative rows determine every coefficient. */
  identified: boolean;
}

export function isInformative(y: number, m: number, truncated: boolean): boolean {
  return truncated ? y < 2 * m : m > 0;
}

/** The residual, censored again so that it is symmetric if the error is. */
export function trimmedResidual(y: number, m: number): number {
  return Math.min(y - m, m);
}

function loss(y: number, m: number, truncated: boolean): number {
  if (y <= 2 * m) return (y - m) * (y - m);
  return truncated ? (y * y) / 4 : (y * y) / 2 - (m > 0 ? m * m : 0);
}

export function powellObjective(
  { truncated, weight }: PowellModel,
  y: Float64Array,
  index: Float64Array,
): number {
  return y.reduce(
    (total, value, i) => total + (weight ? weight[i] : 1) * loss(value, index[i], truncated),
    0,
  );
}

/** Whether no value is further from zero than `tolerance`. Until a fit converges, the first value usually settles it. */
function within(values: Float64Array, tolerance: number): boolean {
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) <= tolerance)) return false;
  return true;
}

/** How much lower the censored objective is after the second shift of the index than after the first. */
function advantage(
  y: Float64Array,
  index: Float64Array,
  counts: Float64Array,
  first: Float64Array,
  second: Float64Array,
): number {
  let gain = 0;
  for (let i = 0; i < y.length; i++)
    gain += counts[i] * (loss(y[i], index[i] + first[i], false) - loss(y[i], index[i] + second[i], false));
  return gain;
}

const MOST_ITERATIONS = 2000;

const cellSpace = scratchSpace(Float64Array);

/** Fits one design to many outcomes. */
export class PowellFitter {
  private readonly whole: Matrix;
  /** Σ |curvature|·xx′ and Σ curvature·xx′. Few rows change their curvature in a step, so both are kept up to date. */
  private readonly powell: Matrix;
  private readonly newton: Matrix;
  /** A row's count if it enters as it is, minus that if it is trimmed, and zero if it is not informative. */
  private readonly curvature: Float64Array;
  private readonly weight: Float64Array;
  private readonly changed: Int32Array;
  private readonly scratch: Float64Array[];

  constructor(private readonly model: PowellModel) {
    const { rows, columns } = model.x;
    this.weight = model.weight ?? new Float64Array(rows).fill(1);
    this.whole = gram(model.x, this.weight);
    [this.powell, this.newton] = [zeros(columns, columns), zeros(columns, columns)];
    [this.curvature, ...this.scratch] = Array.from({ length: 6 }, () => new Float64Array(rows));
    this.changed = new Int32Array(rows);
  }

  /**
   * Undefined if it does not converge. A coefficient that the informative rows say nothing of stays where it is.
   * `counts` take the place of the model's weights. `index` is overwritten, and becomes the fit's.
   */
  fit(
    y: Float64Array,
    start: Float64Array,
    counts = this.weight,
    index: Float64Array = new Float64Array(y.length),
  ): PowellFit | undefined {
    const { x, truncated, offset } = this.model;
    const { powell, newton } = this;
    const [pull, powellShift, newtonShift] = this.scratch;
    const tolerance = 1e-11 * largest(y) + 1e-14 * Math.abs(offset);
    const floor = 1e-11 * x.rows;
    // Every fit starts from the same state, so its rounding does not depend on the fits before it.
    this.curvature.set(this.weight);
    powell.values.set(this.whole.values);
    newton.values.set(this.whole.values);
    let coefficients = start;
    apply(x, start, index);
    let shift: Float64Array = powellShift.fill(offset);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      if (!this.move(y, index, shift, counts)) return undefined;
      const score = applyTransposed(x, pull);
      let step = solveIndefinite(powell, score, floor);
      shift = apply(x, step, powellShift);
      if (within(shift, tolerance)) {
        coefficients = plus(coefficients, step);
        apply(x, coefficients, index);
        for (let i = 0; i < index.length; i++) index[i] += offset;
        const identified = diagonal(cholesky(powell).lower).every((root) => root * root > floor);
        return { coefficients, index, identified };
      }
      if (!truncated) {
        // Santos Silva's (2001) Newton step, taken where it does better than Powell's.
        const newtonStep = solveIndefinite(newton, score, floor);
        apply(x, newtonStep, newtonShift);
        // A singular Hessian can give no step at all, which would repeat for ever.
        if (!within(newtonShift, tolerance) && advantage(y, index, counts, shift, newtonShift) >= 0)
          [step, shift] = [newtonStep, newtonShift];
      }
      coefficients = plus(coefficients, step);
    }
    return undefined;
  }

  /** Shifts the index, and fills `pull` with each row's weighted residual there. False if no row is informative. */
  private move(y: Float64Array, index: Float64Array, shift: Float64Array, counts: Float64Array): boolean {
    const { x, truncated } = this.model;
    const { curvature, changed } = this;
    const [pull, , , powellChange, newtonChange] = this.scratch;
    let informative = 0;
    let count = 0;
    for (let i = 0; i < y.length; i++) {
      const m = (index[i] += shift[i]);
      let bend = counts[i];
      if (y[i] < 2 * m) pull[i] = bend * (y[i] - m);
      else if (m > 0 && !truncated) {
        pull[i] = bend * m;
        bend = -bend;
      } else pull[i] = bend = 0;
      informative += Math.abs(bend);
      if (bend === curvature[i]) continue;
      changed[count] = i;
      newtonChange[count] = bend - curvature[i];
      powellChange[count++] = Math.abs(bend) - Math.abs(curvature[i]);
      curvature[i] = bend;
    }
    if (count > 0) {
      const rows = pickRows(x, changed.subarray(0, count), cellSpace);
      addBlock(this.powell, gram(rows, powellChange), 0, 0);
      if (!truncated) addBlock(this.newton, gram(rows, newtonChange), 0, 0);
    }
    return informative > 0;
  }
}

/** 1 for the rows that enter as they are, neither censored nor trimmed. They determine the coefficients. */
export function untrimmed(y: Float64Array, index: Float64Array, truncated: boolean): Float64Array {
  return tabulate(y.length, (i) => Number((truncated || y[i] > 0) && y[i] < 2 * index[i]));
}

/** Zero where a row is not informative. */
export function sclsResiduals(y: Float64Array, index: Float64Array): Float64Array {
  return tabulate(y.length, (i) => (index[i] > 0 ? trimmedResidual(y[i], index[i]) : 0));
}

export function sclsCovariance(
  { x, weight }: PowellModel,
  y: Float64Array,
  index: Float64Array,
  clusters?: Clusters,
): Matrix {
  return sandwich(
    invert(cholesky(gram(x, weighted(untrimmed(y, index, false), weight)))),
    scoreProducts(x, weighted(sclsResiduals(y, index), weight), clusters),
  );
}
