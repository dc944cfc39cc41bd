/**
 * Solves with the full information, baselines included, in O(n p²) time and O(n) room. A jump is tied only to the
 * next of its baseline, to the other baseline's latest and to the coefficients. So one sweep through time eliminates
 * each as it stops being the latest, and never holds more than two.
 */
import { addBlock, type Matrix, rowOf, transpose, zeros } from '../../../numeric/matrix';
import { apply, applyTransposed, crossProduct, gram } from '../../../numeric/products';
import { cholesky, type Cholesky, solve } from '../../../numeric/solve';
import { dot } from '../../../numeric/vector';
import type { Clusters } from '../../sampling';
import { CENSORED } from './joint-hazard';
import type { Likelihood } from './likelihood';

/** Eliminated jumps are gathered this many at a time for the SIMD product. */
const BATCH = 512;

/** Adds row i of x, times each cell of the symmetric matrix [a, mixed; mixed, b], to the four quarters of `borders`. */
function addToBorders(
  x: Matrix,
  i: number,
  a: number,
  mixed: number,
  b: number,
  borders: Float64Array,
): void {
  const { columns: width, sparse } = x;
  const values = sparse ? sparse.values : x.values;
  const from = sparse ? sparse.starts[i] : i * width;
  const to = sparse ? sparse.starts[i + 1] : from + width;
  for (let at = from; at < to; at++) {
    const j = sparse ? sparse.columns[at] : at - from;
    borders[j] += a * values[at];
    borders[width + j] += mixed * values[at];
    borders[2 * width + j] += mixed * values[at];
    borders[3 * width + j] += b * values[at];
  }
}

export class Information {
  /** By place in the closing order: one over the pivot, and the multipliers of the next jump and of the one beside. */
  private readonly inverses: Float64Array;
  private readonly onward: Float64Array;
  private readonly across: Float64Array;
  /** The coefficients' information once the baselines are eliminated. */
  private reduced?: Cholesky;
  /** Scratch, by jump and by row. */
  private readonly gradient: Float64Array;
  private readonly moves: Float64Array;
  private readonly shifts: Float64Array[];
  private readonly batch: Matrix;

  /** `ridge` is added to each coefficient's information. */
  constructor(
    private readonly likelihood: Likelihood,
    private readonly ridge: number,
  ) {
    const { count, x } = likelihood.layout;
    const ofJumps = Array.from({ length: 5 }, () => new Float64Array(count + 1));
    [this.inverses, this.onward, this.across, this.gradient, this.moves] = ofJumps;
    this.shifts = [new Float64Array(x.rows), new Float64Array(x.rows)];
    this.batch = zeros(Math.min(BATCH, count), 2 * x.columns);
  }

  /** At the likelihood's present point. False if the information is not positive definite there. */
  factor(): boolean {
    const { layout, curvatures, crossed } = this.likelihood;
    const { x } = layout;
    const width = x.columns;
    const reduced = zeros(2 * width, 2 * width);
    if (!this.eliminate(reduced)) return false;
    const between = crossProduct(x, x, crossed);
    curvatures.forEach((own, side) => addBlock(reduced, gram(x, own), side * width, side * width));
    addBlock(reduced, between, width, 0);
    addBlock(reduced, between, 0, width);
    for (let j = 0; j < 2 * width; j++) rowOf(reduced, j)[j] += this.ridge;
    this.reduced = cholesky(reduced, 1e-15);
    return this.reduced.dependent.length === 0;
  }

  private eliminate(reduced: Matrix): boolean {
    const { layout, curvatures, crossed, pulls } = this.likelihood;
    const { x, count, closing, until, cause, mass, next } = layout;
    const { inverses, onward, across, batch } = this;
    const [curveA, curveB] = curvatures;
    const [both, rows] = [2 * x.columns, batch.values];
    // The two latest jumps' information: with themselves, with each other and with the coefficients.
    const [own, borders] = [new Float64Array(2), new Float64Array(2 * both)];
    let mutual = 0;
    for (let step = 0, i = 0, held = 0; step < count; step++) {
      for (const end = until[step]; i < end; i++) {
        own[0] += curveA[i];
        own[1] += curveB[i];
        mutual += crossed[i];
        addToBorders(x, i, curveA[i], crossed[i], curveB[i], borders);
      }
      const side = cause[closing[step]];
      const after = next[closing[step]];
      const spring = after === count ? 0 : mass[after] * pulls[after] * (1 + pulls[after]);
      const pivot = own[side] + spring;
      if (!(pivot > 0)) return false;
      inverses[step] = 1 / pivot;
      // What passes on is written as a product. As spring − spring²/pivot it would lose every digit at large n.
      const kept = (onward[step] = spring / pivot);
      const lent = (across[step] = mutual / pivot);
      own[1 - side] -= lent * mutual;
      own[side] *= kept;
      mutual *= kept;
      for (let j = 0, from = side * both, other = both - from, to = held * both; j < both; j++) {
        const value = (rows[to + j] = borders[from + j]);
        borders[from + j] = kept * value;
        borders[other + j] -= lent * value;
      }
      if (++held < batch.rows && step + 1 < count) continue;
      addBlock(
        reduced,
        gram({ ...batch, rows: held }, inverses.subarray(step + 1 - held, step + 1)),
        0,
        0,
        -1,
      );
      held = 0;
    }
    return true;
  }

  /** Solves the baselines' own block, in place. */
  private solveBaselines(values: Float64Array): void {
    const { count, closing, next, beside } = this.likelihood.layout;
    const { inverses, onward, across } = this;
    for (let step = 0; step < count; step++) {
      const k = closing[step];
      values[next[k]] += onward[step] * values[k];
      values[beside[step]] -= across[step] * values[k];
    }
    values[count] = 0;
    for (let step = count - 1; step >= 0; step--) {
      const k = closing[step];
      values[k] =
        inverses[step] * values[k] + onward[step] * values[next[k]] - across[step] * values[beside[step]];
    }
  }

  /** Puts in `shifts` how a change in the coefficients moves the rows' indices, and in `moves` how the log baselines follow. */
  private follow(change: Float64Array): void {
    const { layout, curvatures, crossed } = this.likelihood;
    const { x, latest } = layout;
    const { moves, shifts } = this;
    shifts.forEach((shift, side) =>
      apply(x, change.subarray(side * x.columns, (side + 1) * x.columns), shift),
    );
    moves.fill(0);
    for (let side = 0; side < 2; side++) {
      const [jump, curvature, own, other] = [latest[side], curvatures[side], shifts[side], shifts[1 - side]];
      for (let i = 0; i < jump.length; i++) moves[jump[i]] -= curvature[i] * own[i] + crossed[i] * other[i];
    }
    this.solveBaselines(moves);
  }

  /**
   * Writes Newton's step from the present point into `step`, and returns twice the gain that it promises.
   * `penalty` is the ridge's own gradient.
   */
  newtonStep(penalty: Float64Array, step: Float64Array): number {
    const { layout, scores, curvatures, crossed, pulls, rises } = this.likelihood;
    const { x, latest, count, mass, previous } = layout;
    const { gradient, moves, shifts } = this;
    const both = 2 * x.columns;
    gradient.fill(0);
    for (let side = 0; side < 2; side++) {
      const [jump, score] = [latest[side], scores[side]];
      for (let i = 0; i < jump.length; i++) gradient[jump[i]] += score[i];
    }
    for (let k = 0; k < count; k++) {
      gradient[k] += mass[k] * pulls[k];
      gradient[previous[k]] -= mass[k] * pulls[k];
    }
    moves.set(gradient);
    this.solveBaselines(moves);
    const alone = dot(gradient, moves);
    gradient.set(moves);
    const net = penalty.slice();
    for (let side = 0; side < 2; side++) {
      const [own, other, score, curvature, left] = [
        latest[side],
        latest[1 - side],
        scores[side],
        curvatures[side],
        shifts[side],
      ];
      for (let i = 0; i < left.length; i++)
        left[i] = score[i] - curvature[i] * moves[own[i]] - crossed[i] * moves[other[i]];
      applyTransposed(x, left).forEach((value, j) => (net[side * x.columns + j] += value));
    }
    const change = solve(this.reduced as Cholesky, net);
    this.follow(change);
    step.set(change);
    for (let k = 0; k < count; k++) {
      moves[k] += gradient[k];
      step[both + k] = previous[k] === count ? moves[k] : (moves[k] - moves[previous[k]]) / rises[k];
    }
    return alone + dot(net, change);
  }

  /** Of the event's coefficients: the inverse information's block, or with `robust` the sandwich by row or cluster. */
  covariance(robust?: { clusters?: Clusters }): Matrix {
    const width = this.likelihood.layout.x.columns;
    const columns = Array.from({ length: width }, (_, j) => {
      const unit = new Float64Array(2 * width);
      unit[j] = 1;
      return solve(this.reduced as Cholesky, unit);
    });
    const units = robust ? (robust.clusters?.count ?? this.shifts[0].length) : width;
    const byTerm = zeros(width, units);
    columns.forEach((column, j) =>
      robust
        ? this.addInfluence(column, rowOf(byTerm, j), robust.clusters)
        : rowOf(byTerm, j).set(column.subarray(0, width)),
    );
    return robust ? gram(transpose(byTerm)) : byTerm;
  }

  /** Each row's score, times the inverse information's column that begins with `column`. */
  private addInfluence(column: Float64Array, out: Float64Array, clusters?: Clusters): void {
    const { layout, scores, pulls } = this.likelihood;
    const { rows, status, weight, latest, previous } = layout;
    const { moves, shifts } = this;
    this.follow(column);
    for (let i = 0; i < rows.length; i++) {
      let influence = 0;
      for (let side = 0; side < 2; side++)
        influence += scores[side][i] * (shifts[side][i] + moves[latest[side][i]]);
      if (status[i] !== CENSORED) {
        const k = latest[status[i] - 1][i];
        influence += weight[i] * pulls[k] * (moves[k] - moves[previous[k]]);
      }
      out[clusters ? clusters.codes[rows[i]] : i] += influence;
    }
  }
}
