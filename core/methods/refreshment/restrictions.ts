/** Tests of restrictions, and the intervals that come from inverting them. */
import { Dataset } from '../../data/dataset';
import { asNumbers } from '../../data/expression/coerce';
import { differentiable } from '../../data/expression/differentiate';
import { children, type Expression, parseEquation, writeName } from '../../data/expression/parse';
import { emptyTable } from '../../data/table';
import { InputError } from '../../errors';
import type { MomentFit } from '../../estimators/moments/gmm';
import { criterionRise, profileBound, waldStatistic } from '../../estimators/moments/profile';
import { chiSquareTest } from '../../model/inference';
import type { Context } from '../../model/method';
import { Notes } from '../../notes';
import { normalCritical } from '../../numeric/distributions';
import { addBlock, fromFunction, type Matrix, multiply, rowOf, zeros } from '../../numeric/matrix';
import type { Constraint } from '../../numeric/minimise';
import { apply } from '../../numeric/products';
import type { IntervalRow, TestRow } from '../../report/result';
import { listed, nearest, quoted } from '../../words';
import type { Model } from './model';
import type { Options } from './options';

/** From all the parameters, the nuisance ones included, to the terms. */
export function contrasts({ toUser }: Model, parameterCount: number): Matrix {
  const padded = zeros(toUser.rows, parameterCount);
  addBlock(padded, toUser, 0, 0);
  return padded;
}

function unknownTerm(name: string, terms: string[], expression: string, node?: Expression): InputError {
  const close = nearest(name, terms);
  return new InputError(
    `The model has no term ${quoted(name)}.`,
    close ? `Did you mean ${writeName(close)}?` : `Its terms are ${listed(terms.map(writeName), 12)}.`,
    {
      expression,
      span: node && { start: node.start, end: node.end },
      suggestion: close && (node ? writeName(close) : close),
    },
  );
}

function constraintOf(sources: string[], model: Model, parameterCount: number): Constraint {
  const constants = new Dataset(emptyTable(1), new Notes());
  const compiled = sources.map((source) => {
    const check = (node: Expression): void => {
      if (node.kind === 'name' && !model.terms.includes(node.name))
        throw unknownTerm(node.name, model.terms, source, node);
      children(node).forEach(check);
    };
    const root = parseEquation(source);
    check(root);
    return differentiable(root, source, model.terms, 1, (part) =>
      asNumbers(constants.part(part, source), constants),
    );
  });
  const toTerms = contrasts(model, parameterCount);
  return (point) => {
    const evaluated = compiled.map((evaluate) => evaluate(apply(toTerms, point)));
    const byTerm = fromFunction(
      sources.length,
      model.terms.length,
      (r, j) => evaluated[r].derivatives().get(j)?.[0] ?? 0,
    );
    return {
      values: Float64Array.from(evaluated, ({ value }) => value[0]),
      jacobian: multiply(byTerm, toTerms),
    };
  };
}

export function testRestrictions(
  { restrictions }: Options,
  model: Model,
  gmm: MomentFit,
  el: MomentFit | undefined,
  notes: Notes,
): TestRow[] {
  if (restrictions.length === 0) return [];
  const constraint = constraintOf(restrictions, model, gmm.point.length);
  const wald = waldStatistic(gmm, constraint);
  if (typeof wald !== 'number' || !Number.isFinite(wald)) {
    const source = restrictions[typeof wald === 'number' ? 0 : wald.redundant];
    throw new InputError(
      `The restriction ${quoted(source)} repeats or contradicts those before it, or has no slope or no value at the estimate.`,
      'Remove or rewrite it.',
      { expression: source },
    );
  }
  const refits = [
    { name: 'distance-metric', label: 'Distance metric', fit: gmm },
    { name: 'likelihood-ratio', label: 'Likelihood ratio', fit: el },
  ].flatMap(({ fit, ...named }) => {
    const rise = fit && criterionRise(fit, constraint);
    if (rise !== undefined) return [chiSquareTest(named, rise, restrictions.length)];
    if (fit) {
      const hull =
        fit === el
          ? ", or put zero outside the moments' convex hull, which speaks strongly against them"
          : '';
      notes.warn(
        `The ${named.name} test is left out: the optimiser found no fit under the restrictions. They may be impossible to meet${hull}.`,
      );
    }
    return [];
  });
  return [chiSquareTest({ name: 'wald', label: 'Wald' }, wald, restrictions.length), ...refits];
}

export function invertTests(
  context: Context,
  { intervals: name, intervalTerms, level }: Options,
  model: Model,
  fit: MomentFit,
): IntervalRow[] {
  const toTerms = contrasts(model, fit.point.length);
  const terms = intervalTerms ?? model.terms;
  return terms.map((term, k) => {
    if (!model.terms.includes(term)) throw unknownTerm(term, model.terms, term);
    context.progress(`Interval ${k + 1} of ${terms.length}`, k / terms.length);
    const ends = ([-1, 1] as const).map((side) =>
      profileBound(fit, rowOf(toTerms, model.terms.indexOf(term)), side, normalCritical(level)),
    );
    if (ends.includes('failed'))
      context.notes.warn(
        `An end of the ${name} interval for ${quoted(term)} was not found: the optimiser failed on the way to it.`,
      );
    const [lower, upper] = ends.map((end) => (typeof end === 'number' ? end : null));
    return {
      name,
      term,
      lower,
      upper,
      unboundedBelow: ends[0] === 'unbounded',
      unboundedAbove: ends[1] === 'unbounded',
    };
  });
}
