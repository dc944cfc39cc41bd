/**
 * What the excluded instruments of one equation explain: first-stage statistics, and Anderson and Rubin's (1949)
 * test. Both allow for any variances, for clusters, and for the estimated weights of a refreshment sample.
 */
import {
  addBlock,
  cellOf,
  fromFunction,
  type Matrix,
  multiply,
  ones,
  sandwich,
  zeros,
} from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { type Cholesky, cholesky, invert, quadraticForm, solve, solveIndefinite } from '../../numeric/solve';
import { dot, extent, largest, plus, tabulate, times } from '../../numeric/vector';
import { MomentSystem } from './system';

/** Adds to an orthonormal basis what the vector has beyond it, if that is more than the share `least` of its length. */
function extend(basis: Float64Array[], vector: Float64Array, least: number): void {
  let rest = vector;
  for (const unit of [...basis, ...basis]) rest = plus(rest, unit, -dot(rest, unit));
  const length = Math.sqrt(dot(rest, rest));
  if (length > least * Math.sqrt(dot(vector, vector))) basis.push(rest.map((value) => value / length));
}

const stack = (rows: Float64Array[], width: number): Matrix =>
  fromFunction(rows.length, width, (j, k) => rows[j][k]);

/** For each of some columns in turn, the sums of its moments with the excluded instruments; and their covariance. */
interface ReducedForms {
  totals: Float64Array[];
  covariance: Matrix;
}

export class Instruments {
  /** The positions of the regressors that the instruments do not span. */
  readonly endogenous: number[] = [];
  /** The number of excluded instruments. */
  readonly count: number;
  private readonly weight: Float64Array;
  private readonly products: Matrix;
  private readonly factor: Cholesky;
  /** Rows that combine the instruments into the excluded ones, net of the exogenous regressors. */
  private readonly excluded: Matrix;
  /** The inverse of the excluded ones' weighted products. */
  private readonly metric: Matrix;

  constructor(
    private readonly system: MomentSystem,
    private readonly z: Matrix,
    private readonly regressors: (() => Float64Array)[],
  ) {
    this.weight = system.rowWeights();
    this.products = gram(z, this.weight);
    this.factor = cholesky(this.products);
    const basis: Float64Array[] = [];
    regressors.forEach((values, j) => {
      const column = values();
      const shared = this.shared(column);
      const [least, greatest] = extent(column);
      const rest = times(plus(column, apply(z, solve(this.factor, shared)), -1), this.weight);
      if (largest(rest) > 1e-7 * (greatest - least) + 1e-9 * largest(column)) this.endogenous.push(j);
      else extend(basis, shared, 1e-14);
    });
    const exogenous = basis.length;
    for (let j = 0; j < z.columns; j++)
      extend(
        basis,
        tabulate(z.columns, (k) => Number(k === j)),
        Math.sqrt(0.5 / z.columns),
      );
    this.count = z.columns - exogenous;
    this.excluded = stack(basis.slice(exogenous), z.columns);
    this.metric = invert(cholesky(sandwich(this.excluded, this.products)));
  }

  /** The Wald statistic of the excluded instruments in a regressor's first stage, over their number. */
  firstStage(regressor: number): number {
    return this.wald(this.regressors[regressor]()) / this.count;
  }

  /** The same for the part that the other endogenous regressors do not explain (Sanderson and Windmeijer 2016). */
  conditionalFirstStage(regressor: number): number {
    const others = this.endogenous.filter((j) => j !== regressor).map((j) => this.regressors[j]());
    const own = this.regressors[regressor]();
    const slopes = stack(
      others.map((column) => this.total(column)),
      this.count,
    );
    const shares = solve(
      cholesky(sandwich(slopes, this.metric)),
      apply(slopes, apply(this.metric, this.total(own))),
    );
    const rest = others.reduce((left, column, k) => plus(left, column, -shares[k]), own);
    return this.wald(rest) / (this.count - others.length);
  }

  /**
   * The statistic for the coefficient of the one endogenous regressor, as a function of the ratio rise / run, which
   * may be infinite. Its covariance is taken under the null, so that a few heavy rows cannot inflate it.
   */
  andersonRubin(y: Float64Array): (rise: number, run: number) => number {
    const { totals, covariance } = this.reducedForms([y, this.regressors[this.endogenous[0]]()], true);
    const size = this.count;
    return (rise, run) =>
      quadraticForm(
        totals[0].map((value, j) => run * value - rise * totals[1][j]),
        fromFunction(
          size,
          size,
          (j, k) =>
            run * run * cellOf(covariance, j, k) -
            run * rise * (cellOf(covariance, j, size + k) + cellOf(covariance, size + j, k)) +
            rise * rise * cellOf(covariance, size + j, size + k),
        ),
      ).statistic;
  }

  private shared(column: Float64Array): Float64Array {
    return applyTransposed(this.z, times(column, this.weight));
  }

  private total(column: Float64Array): Float64Array {
    return apply(this.excluded, this.shared(column));
  }

  private wald(column: Float64Array): number {
    const { totals, covariance } = this.reducedForms([column], false);
    return quadraticForm(totals[0], covariance).statistic;
  }

  /** `restricted` takes the residuals from the exogenous regressors alone, and not from all the instruments. */
  private reducedForms(columns: Float64Array[], restricted: boolean): ReducedForms {
    const { z, excluded, count } = this;
    const shared = columns.map((column) => this.shared(column));
    const totals = shared.map((sums) => apply(excluded, sums));
    const unit = ones(z.rows);
    const equations = columns.map((column, e) => {
      const whole = solve(this.factor, shared[e]);
      const fitted = restricted
        ? plus(whole, applyTransposed(excluded, apply(this.metric, totals[e])), -1)
        : whole;
      return { y: plus(column, apply(z, fitted), -1), x: unit, instruments: z, first: 0 };
    });
    const { model, weighting } = this.system;
    const system = new MomentSystem(
      { ...model, equations, written: [], start: new Float64Array(1) },
      weighting,
    );
    const moments = system.at(system.start);
    // The nuisance parameters solve the last moments, and pass those moments' error on to the others.
    const [own, nuisance] = [columns.length * z.columns, weighting.names.length];
    const jacobian = moments.jacobian();
    const corner = fromFunction(nuisance, nuisance, (j, k) => cellOf(jacobian, own + j, 1 + k));
    const net = zeros(own, own + nuisance);
    for (let m = 0; m < own; m++) {
      // solveIndefinite reads its matrix by columns, so this solves with the transpose.
      const passed = solveIndefinite(
        corner,
        tabulate(nuisance, (k) => -cellOf(jacobian, m, 1 + k)),
        0,
      );
      net.values[m * net.columns + m] = 1;
      net.values.set(passed, m * net.columns + own);
    }
    const combine = zeros(columns.length * count, own);
    columns.forEach((_, e) => addBlock(combine, excluded, e * count, e * z.columns));
    return { totals, covariance: sandwich(multiply(combine, net), moments.products()) };
  }
}

const STEPS = 720;

/**
 * The stretches of the line on which a test does not reject, with infinite ends where they are unbounded.
 * The line is searched as a half circle about `centre`, most finely within a few times `scale` of it.
 */
export function acceptedSet(
  passes: (rise: number, run: number) => boolean,
  centre: number,
  scale: number,
): [number, number][] {
  const accepts = (angle: number): boolean =>
    passes(centre * Math.cos(angle) + scale * Math.sin(angle), Math.cos(angle));
  const angleAt = (step: number): number => Math.PI * (step / STEPS - 0.5);
  let inside = accepts(angleAt(0));
  const ends = inside ? [-Infinity] : [];
  for (let step = 1; step <= STEPS; step++) {
    if (accepts(angleAt(step)) === inside) continue;
    let [low, high] = [angleAt(step - 1), angleAt(step)];
    while (high - low > 1e-13) {
      const middle = (low + high) / 2;
      if (accepts(middle) === inside) low = middle;
      else high = middle;
    }
    ends.push(centre + scale * Math.tan(low));
    inside = !inside;
  }
  if (inside) ends.push(Infinity);
  return Array.from({ length: ends.length / 2 }, (_, k) => [ends[2 * k], ends[2 * k + 1]]);
}
