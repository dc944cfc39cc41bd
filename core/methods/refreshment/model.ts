/** From equations and written moments to a system of moments, and back to the user's names. */
import type { Dataset, Variable } from '../../data/dataset';
import { buildDesign, type Design } from '../../data/design';
import { differentiable, fixedParts } from '../../data/expression/differentiate';
import { type Expression, namesIn } from '../../data/expression/parse';
import type { Frame } from '../../data/frame';
import { InputError } from '../../errors';
import type { MomentFailure } from '../../estimators/moments/gmm';
import type { MomentModel, WrittenMoment } from '../../estimators/moments/system';
import { addBlock, type Matrix, zeros } from '../../numeric/matrix';
import { counted, quoted } from '../../words';
import type { Equation, Options } from './options';

/** What the options ask for, before any rows are chosen. */
export interface Specification {
  equations: Equation[];
  moments: { source: string; root: Expression; parts: Map<Expression, Variable> }[];
  used: (string | Variable)[];
}

export interface Model extends MomentModel {
  terms: string[];
  momentNames: string[];
  /** Takes the model's own parameters to the terms. */
  toUser: Matrix;
  designs: Design[];
  /** What stands before the names of each equation's terms. */
  prefixes: string[];
}

export function specify(dataset: Dataset, options: Options): Specification {
  const { outcome, regressors, instruments, intercept } = options;
  if (outcome === undefined && (regressors.length > 0 || instruments)) {
    throw new InputError(
      'There are regressors or instruments but no "outcome".',
      'Add it, or move them into "equations".',
      { option: instruments ? 'instruments' : 'regressors' },
    );
  }
  const equations = [
    ...(outcome === undefined ? [] : [{ outcome, regressors, instruments, intercept }]),
    ...options.equations,
  ];
  const names = Object.keys(options.parameters);
  if (equations.length === 0 && names.length === 0) {
    throw new InputError(
      'There is nothing to estimate.',
      'Give "outcome", "equations", or "moments" with "parameters".',
    );
  }
  const roots = options.moments.map((source) => dataset.parse(source));
  for (const name of names) {
    if (dataset.names.includes(name))
      throw new InputError(`${quoted(name)} is both a parameter and a column.`, 'Rename the parameter.', {
        option: 'parameters',
      });
    if (!roots.flatMap(namesIn).includes(name))
      throw new InputError(
        `The parameter ${quoted(name)} is in no moment.`,
        'Use it in "moments", or remove it.',
        { expression: name },
      );
  }
  const moments = roots.map((root, k) => {
    const source = options.moments[k];
    return {
      source,
      root,
      parts: new Map(fixedParts(root, names).map((part) => [part, dataset.part(part, source)])),
    };
  });
  const used = [
    ...equations.flatMap((equation) => [
      equation.outcome,
      ...equation.regressors,
      ...(equation.instruments ?? []),
    ]),
    ...moments.flatMap(({ parts }) => [...parts.values()]),
  ];
  return { equations, moments, used };
}

export function buildModel(
  frame: Frame,
  { kinds, weight, clusters }: Pick<MomentModel, 'kinds' | 'weight' | 'clusters'>,
  specification: Specification,
  options: Options,
): Model {
  const terms: string[] = [];
  const momentNames: string[] = [];
  const designs: Design[] = [];
  const prefixes: string[] = [];
  const equations = specification.equations.map(({ name, outcome, regressors, instruments, intercept }) => {
    const design = buildDesign(frame, regressors, intercept);
    const own = instruments ? buildDesign(frame, instruments, intercept, 'instruments') : design;
    if (own.terms.length < design.terms.length) {
      throw new InputError(
        `Too few moments: the equation for ${quoted(outcome)} has ${counted(design.terms.length, 'coefficient')} but only ${counted(own.terms.length, 'instrument')}.`,
        '"instruments" is the whole list: add the exogenous regressors to it, and one more for each endogenous one.',
        { option: 'instruments' },
      );
    }
    const prefix = specification.equations.length > 1 ? `${name ?? outcome}: ` : '';
    const first = terms.length;
    terms.push(...design.terms.map((term) => prefix + term.name));
    momentNames.push(...own.terms.map((term) => prefix + term.name));
    designs.push(design);
    prefixes.push(prefix);
    return { y: frame.numbers(outcome), x: design.x, instruments: own.x, first };
  });

  const names = Object.keys(options.parameters);
  const offset = terms.length;
  if (specification.moments.length < names.length) {
    throw new InputError(
      `Too few moments: ${counted(specification.moments.length, 'moment')} cannot determine ${counted(names.length, 'parameter')}.`,
      'Write at least one for each parameter.',
      { option: 'moments' },
    );
  }
  const written = specification.moments.map(({ source, root, parts }): WrittenMoment => {
    const fixed = (part: Expression): Float64Array =>
      part.kind === 'number' ? Float64Array.of(part.value) : frame.numbers(parts.get(part) as Variable);
    const evaluate = differentiable(root, source, names, frame.size, fixed);
    return (parameters) => {
      const { value, derivatives } = evaluate(parameters.subarray(offset));
      return {
        value,
        derivatives: () => new Map([...derivatives()].map(([index, slope]) => [offset + index, slope])),
      };
    };
  });
  terms.push(...names);
  momentNames.push(...options.moments);
  const twice = terms.find((term, k) => terms.indexOf(term) < k);
  if (twice)
    throw new InputError(
      `Two parameters are called ${quoted(twice)}.`,
      'Give each equation its own "name".',
      { option: 'equations' },
    );

  const toUser = zeros(terms.length, terms.length);
  equations.forEach(({ first }, k) => addBlock(toUser, designs[k].toUser, first, first));
  for (let j = offset; j < terms.length; j++) toUser.values[j * terms.length + j] = 1;
  const start = Float64Array.of(...new Float64Array(offset), ...Object.values(options.parameters));
  return {
    kinds,
    weight,
    clusters,
    equations,
    written,
    start,
    terms,
    momentNames,
    toUser,
    designs,
    prefixes,
  };
}

export function explainFailure(
  { reason, position }: MomentFailure,
  { terms, momentNames, clusters }: Model,
): InputError {
  const moment = momentNames[position];
  switch (reason) {
    case 'undefined':
      return new InputError(
        `The moment ${quoted(moment)} is infinite or undefined in some rows at the starting values.`,
        'Choose other starting values under "parameters".',
        { expression: moment },
      );
    case 'singular':
      return new InputError(
        `The weight matrix is singular: ${moment ? `the moment of ${quoted(moment)}` : "the refreshment sample's own moment"} is zero in every row, or follows from the moments before it.`,
        clusters
          ? `Remove a moment that repeats others. With clusters, there must be more of them than moments (here ${counted(clusters.count, 'cluster')} and ${counted(momentNames.length, 'moment')}), and no dummy may belong to one cluster alone.`
          : 'Remove a moment that repeats others. If a level of a factor has only one observed row, leave that level out with "where".',
        { expression: moment },
      );
    case 'unidentified':
      return new InputError(
        `The moments do not identify ${quoted(terms[position] ?? 'the refreshment weights')}: they do not change with it, or only as they do with the parameters before it.`,
        'Add an instrument or a moment that bears on it, or try other starting values.',
        { expression: terms[position] },
      );
    case 'diverged':
      return new InputError(
        'The optimiser did not converge: the moments may have no solution, or the start is too far from it.',
        'Check the moments, and try other starting values under "parameters".',
        { option: 'parameters' },
      );
    case 'outside-hull':
      return new InputError(
        'Zero is outside the convex hull of the moments: no reweighting of the rows can satisfy them all.',
        'The data contradict a moment, or there are too few rows for so many.',
      );
  }
}
