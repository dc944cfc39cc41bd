/** Average marginal effects on the recorded outcome and on being uncensored, with errors by the delta method. */
import type { NormalFit } from '../../estimators/limited/limited-normal';
import { type Limits, type Response, responses, type Responses } from '../../estimators/limited/responses';
import { weighted } from '../../estimators/sampling';
import { estimateRows } from '../../model/inference';
import type { Regression } from '../../model/limited/sample';
import type { Notes } from '../../notes';
import { apply, applyTransposed } from '../../numeric/products';
import { dot, gather, nonZero, plus, sum, times } from '../../numeric/vector';
import type { EstimateRow } from '../../report/result';
import { listed, quoted } from '../../words';
import { type Continuous, type Discrete, type TermColumn, Variables } from './variables';

export const EFFECTS = ['effect-on-mean', 'effect-on-probability'];

/** A sum over rows, followed by its derivatives by the coefficients and by σ. */
type Total = Float64Array;

const against = (values: Float64Array, column: TermColumn[1]): number =>
  typeof column === 'number' ? column * sum(values) : dot(values, column);

class Averages {
  private readonly index: Float64Array;
  private readonly coefficients: Float64Array;
  /** With the rows' weights in them, and summed for a variable that enters linearly. */
  private slopes?: { response: Response; whole: Total }[];

  constructor(
    private readonly regression: Regression,
    private readonly limits: Limits,
    private readonly fit: NormalFit,
  ) {
    this.index = apply(regression.design.x, fit.coefficients);
    this.coefficients = apply(regression.design.toUser, fit.coefficients);
  }

  continuous(variable: Continuous): Total[] {
    this.slopes ??= this.respond(this.index, true).map((response) => ({
      response,
      whole: this.total(response),
    }));
    const columns = variable.slopes();
    const linear = columns.every(([, column]) => typeof column === 'number');
    const slope = this.combine(new Float64Array(linear ? 1 : this.index.length), columns);
    return this.slopes.map(({ response, whole }) => {
      const { value, byIndex, bySigma } = response;
      const total = linear
        ? whole.map((part) => part * slope[0])
        : this.total({
            value: times(value, slope),
            byIndex: times(byIndex, slope),
            bySigma: times(bySigma, slope),
          });
      return this.withTerms(
        total,
        columns.map(([t, column]) => [
          t,
          typeof column === 'number' ? column * whole[0] : dot(value, column),
        ]),
      );
    });
  }

  /** For each level, the totals with every row set to it. */
  discrete({ terms, levels }: Discrete): Total[][] {
    const observed = terms.map((t) => {
      const all = this.regression.design.terms[t].values();
      const rows = nonZero(all);
      return { t, rows, values: gather(all, rows) };
    });
    const without = this.index.slice();
    for (const { t, rows, values } of observed)
      for (let k = 0; k < rows.length; k++) without[rows[k]] -= this.coefficients[t] * values[k];
    return levels.map((level) => {
      const columns = level.columns();
      return this.respond(this.combine(without.slice(), columns), false).map((response) =>
        this.withTerms(this.total(response), [
          ...columns.map(([t, column]): [number, number] => [t, against(response.byIndex, column)]),
          ...observed.map(({ t, rows, values }): [number, number] => [
            t,
            -dot(gather(response.byIndex, rows), values),
          ]),
        ]),
      );
    });
  }

  private respond(index: Float64Array, slope: boolean): Response[] {
    const { weight } = this.regression;
    const all: Responses = responses(index, this.fit.sigma, this.limits, slope);
    return all
      .filter((response) => response !== undefined)
      .map(({ value, byIndex, bySigma }) => ({
        value: weighted(value, weight),
        byIndex: weighted(byIndex, weight),
        bySigma: weighted(bySigma, weight),
      }));
  }

  private total({ value, byIndex, bySigma }: Response): Total {
    return Float64Array.of(sum(value), ...applyTransposed(this.regression.design.x, byIndex), sum(bySigma));
  }

  /** Adds the columns, each times its coefficient, to `into`. */
  private combine(into: Float64Array, columns: TermColumn[]): Float64Array {
    for (const [t, column] of columns) {
      const coefficient = this.coefficients[t];
      if (typeof column === 'number') for (let i = 0; i < into.length; i++) into[i] += coefficient * column;
      else for (let i = 0; i < into.length; i++) into[i] += coefficient * column[i];
    }
    return into;
  }

  /** Adds derivatives by the coefficients of the user's terms. */
  private withTerms(total: Total, derivatives: [term: number, value: number][]): Total {
    const byTerm = new Float64Array(this.coefficients.length);
    for (const [t, value] of derivatives) byTerm[t] += value;
    return plus(total, Float64Array.of(0, ...applyTransposed(this.regression.design.toUser, byTerm), 0));
  }
}

/** An effect holds the other variables fixed, which means nothing where one is made from another. */
function noteLinks(variables: (Continuous | Discrete)[], notes: Notes): void {
  const numbers = variables.filter((variable) => 'slopes' in variable).slice(0, 100);
  const values = numbers.map((variable) => variable.sample);
  numbers.forEach(({ name }, j) =>
    numbers.forEach((other, k) => {
      if (j !== k && values[j].every((value, i) => Math.abs(value ** 2 - values[k][i]) <= 1e-6 * value ** 2))
        notes.warn(
          `${quoted(other.name)} is the square of ${quoted(name)}, but their marginal effects each hold the other fixed. For one effect, write ${name}^2 in its place.`,
        );
    }),
  );
  for (const input of new Set(variables.flatMap(({ inputs }) => inputs))) {
    const names = variables.filter(({ inputs }) => inputs.includes(input)).map(({ name }) => quoted(name));
    if (names.length > 1)
      notes.info(
        `${listed(names)} all come from ${quoted(input)}, but the marginal effect of each holds the others fixed. Columns under "derive", and steps such as x > 40, count as variables of their own.`,
      );
  }
}

/** Each row has a `change` that says what its effect is of. */
export function marginalEffects(
  regression: Regression,
  fit: NormalFit,
  level: number,
  notes: Notes,
): EstimateRow[] {
  const { frame, design, limits, sample } = regression;
  const variables = new Variables(frame, design).list();
  if (variables.length === 0) return [];
  if (!limits) {
    notes.info(
      'There are no marginal effects on the recorded outcome: the rows have different limits, and only those of the censored rows are known. The coefficients are the effects on the true value.',
    );
    return [];
  }
  noteLinks(variables, notes);
  const averages = new Averages(regression, { ...limits, truncated: sample.truncated }, fit);
  const effects = variables.flatMap((variable) => {
    if ('slopes' in variable)
      return [{ term: variable.name, change: 'per unit', totals: averages.continuous(variable) }];
    const [base, ...others] = averages.discrete(variable);
    return others.map((totals, k) => ({
      term: variable.levels[k + 1].name,
      change: `from ${variable.levels[0].label} to ${variable.levels[k + 1].label}`,
      totals: totals.map((total, r) => plus(total, base[r], -1)),
    }));
  });
  return EFFECTS.flatMap((estimator, r) =>
    effects.flatMap(({ term, change, totals }) => {
      const average = totals.at(r)?.map((value) => value / frame.size);
      if (!average) return [];
      const gradient = average.subarray(1);
      const stdError = Math.sqrt(dot(gradient, apply(fit.jointCovariance, gradient)));
      if (Number.isFinite(average[0]) && stdError > 0)
        return [{ ...estimateRows(estimator, [term], [average[0]], [stdError], level)[0], change }];
      notes.info(
        `${quoted(term)} has no marginal effect: it is infinite in some rows, or its term was dropped.`,
      );
      return [];
    }),
  );
}
