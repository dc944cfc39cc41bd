/** How far an instrument shifts a treatment, by least squares within strata. */
import { type Matrix, sandwich, scaled } from '../numeric/matrix';
import { apply, applyTransposed, gram } from '../numeric/products';
import { cholesky, type Cholesky, invert, partialForm, solve } from '../numeric/solve';
import type { TallColumn } from '../numeric/tall';
import { dot, plus } from '../numeric/vector';
import { scoreProducts } from './least-squares';
import { type Clusters, weighted } from './sampling';
import { type Covariates, standardised, withinMatrix } from './survival/adjustment';

export class FirstStage {
  private readonly x: Matrix;
  private readonly factor: Cholesky;
  /** The instrument's columns that vary, given the covariates. */
  private readonly own: number[];

  constructor(
    private readonly covariates: Covariates,
    instrument: TallColumn[],
    private readonly weight?: Float64Array,
    private readonly clusters?: Clusters,
  ) {
    const controls = [
      ...covariates.continuous.map((values) => ({ values: standardised(values) })),
      ...covariates.dummies,
    ];
    this.x = withinMatrix([...controls, ...instrument], covariates.strata, weight);
    this.factor = cholesky(gram(this.x, weight), 1e-10);
    this.own = instrument
      .map((_, k) => controls.length + k)
      .filter((j) => !this.factor.dependent.includes(j));
  }

  /** F for the instrument in the regression of `taken`. It is the robust one with weights or clusters. */
  regress(taken: Float64Array): { f: number; fitted: Float64Array } {
    const { x, factor, own, weight, clusters, covariates } = this;
    const y = withinMatrix([{ values: taken }], covariates.strata, weight).values;
    const slopes = solve(factor, applyTransposed(x, weighted(y, weight)));
    const residuals = plus(y, apply(x, slopes), -1);
    const spare = x.rows - covariates.strata.count - (x.columns - factor.dependent.length);
    const [bread, left] = [invert(factor), dot(residuals, residuals)];
    const covariance =
      weight || clusters
        ? sandwich(bread, scoreProducts(x, weighted(residuals, weight), clusters))
        : scaled(bread, left / x.rows);
    const { statistic } = partialForm(slopes, covariance, own);
    const f = own.length > 0 && spare > 0 ? (statistic * spare) / (x.rows * own.length) : 0;
    return { f, fitted: plus(taken, residuals, -1) };
  }
}
