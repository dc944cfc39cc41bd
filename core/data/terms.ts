/** Regressors to terms: factors, splines and interactions are expanded. */
import { InputError } from '../errors';
import { limits } from '../limits';
import { distinct, sorted, splitByCode } from '../numeric/sorted';
import { naturalSpline, quantileKnots } from '../numeric/spline';
import { gather, tabulate } from '../numeric/vector';
import { counted, formatCount, listed, nearest, quoted } from '../words';
import type { Variable } from './dataset';
import { isDate } from './dates';
import { isMostlyNumbers, operandText } from './expression/coerce';
import { namesIn } from './expression/parse';
import type { Frame, Grouping } from './frame';
import { type NumberColumn, pickLevels } from './table';

export const INTERCEPT = '(Intercept)';

/** What terms are functions of. Regressors that mention the same thing share one. */
export interface Predictor {
  /** Without factor() or spline() around it. */
  name: string;
  variable: Variable;
  /** Present for categories, whose values are then its codes. */
  grouping?: Grouping;
  /** Made afresh on each call. */
  values(): Float64Array;
}

/** A term is the product of its parts, each a function of one predictor's value. */
export interface Part {
  name: string;
  predictor: Predictor;
  at(value: number): number;
  /** Where a dummy is 1. */
  rows?: Int32Array;
  /** A dummy's level, and the base level of its factor. */
  level?: string;
  base?: string;
}

export interface Term {
  name: string;
  /** The regressor that it comes from, as it was typed. */
  source: string;
  kind: 'intercept' | 'number' | 'dummy';
  parts: Part[];
  /** In the user's units. They are made afresh on each call, so that a wide design is not held twice. */
  values(): Float64Array;
  /** Where a dummy is 1. */
  rows?: Int32Array;
}

export function interceptTerm(size: number): Term {
  return {
    name: INTERCEPT,
    source: INTERCEPT,
    kind: 'intercept',
    parts: [],
    values: () => new Float64Array(size).fill(1),
  };
}

export function checkTermCount(count: number, size: number, option: string): void {
  if (count <= limits.factorLevels && count * size <= limits.cells) return;
  throw new InputError(
    `"${option}" makes ${counted(count, 'term')} on ${counted(size, 'row')}; the limits are ${formatCount(limits.factorLevels)} terms and ${formatCount(limits.cells)} cells.`,
    'Use fewer regressors, or factors with fewer levels.',
    { option },
  );
}

/** R and pandas save a text column to Stata as numbers that all have labels. A 0/1 column is its own dummy. */
function isLabelledFactor(frame: Frame, source: string, { labels, values }: NumberColumn): boolean {
  if (!labels) return false;
  const present = distinct(gather(values, frame.rows));
  if (!present.every((value) => labels.has(value)) || present.every((value) => value === 0 || value === 1))
    return false;
  frame.dataset.notes.info(
    `Every value of ${quoted(source)} has a label, so it is taken as categories. For its codes as numbers, write +${frame.dataset.embed(source)}.`,
  );
  return true;
}

/** Whether a regressor stands for categories and not for a number. */
export function isCategorical(frame: Frame, variable: Variable): boolean {
  const { column, factor, spline } = variable;
  if (factor || spline) return Boolean(factor);
  // A number column with one stray word, or a date, must be refused and not be turned into hundreds of dummies.
  if (column.type === 'number') return isLabelledFactor(frame, bareName(frame, variable), column);
  const used = pickLevels(column, frame.rows);
  return !isMostlyNumbers(used) && !used.levels.every(isDate);
}

/** As terms are named: a column without its backticks, or the expression as it was typed. */
function bareName({ dataset }: Frame, variable: Variable): string {
  const wrapped = variable.factor ?? variable.spline;
  if (wrapped) return wrapped.name;
  if (!dataset.variable(variable.source).sides) return variable.source;
  const text = operandText(variable);
  const node = dataset.parse(text);
  return node.kind === 'name' && !text.startsWith('(') ? node.name : text;
}

/** What a regressor is made of, without factor() or spline() around it. */
export function predictorsOf(frame: Frame, source: string): { name: string; categorical: boolean }[] {
  const variable = frame.dataset.variable(source);
  return (variable.sides ?? [variable]).map((side) => ({
    name: bareName(frame, side),
    categorical: isCategorical(frame, side),
  }));
}

/** The same for every spelling of a column or an expression. */
const keyOf = ({ dataset }: Frame, name: string): string => dataset.resolve(name) ?? name.replace(/\s+/g, '');

function baseLevel(name: string, labels: string[], { column, factor, source }: Variable): number {
  const written = factor?.base ?? labels[0];
  const spellings = [
    written,
    column.type === 'number' ? (column.labels?.get(Number(written)) ?? String(Number(written))) : written,
  ];
  const base = spellings.map((spelling) => labels.indexOf(spelling)).find((level) => level >= 0);
  if (base !== undefined) return base;
  const close = nearest(written, labels);
  throw new InputError(
    `The base level ${quoted(written)} does not occur in ${quoted(name)} among the rows used.`,
    close ? `Did you mean ${quoted(close)}?` : `Choose one of ${listed(labels.map(quoted))}.`,
    { expression: source },
  );
}

/** One side of a regressor. Sides with one `key` span the same columns. */
interface Side {
  key: string;
  parts: Part[];
  /** A factor's base level, among its parts. */
  base?: number;
}

function splineParts({ dataset: { notes } }: Frame, predictor: Predictor, size: number): Part[] {
  const name = `spline(${predictor.name}, ${size})`;
  const knots = quantileKnots(sorted(predictor.values()), size);
  if (knots.length <= size) {
    notes.warn(
      `${quoted(name)} has ${counted(knots.length - 1, 'term')} and not ${size}, because so many values are tied that knots coincide.`,
    );
  }
  const [first, ...others] = Array.from(knots, (knot) => Number(knot.toPrecision(6)));
  if (others.length > 0)
    notes.info(
      `The terms of ${quoted(name)} are the changes from ${predictor.name} = ${first} to ${listed(others, size)}.`,
    );
  return naturalSpline(knots).map((at, j) => ({ name: `${name}[${j + 1}]`, predictor, at }));
}

const itself = (value: number): number => value;

function sideOf(frame: Frame, variable: Variable, predictors: Map<string, Predictor>, option: string): Side {
  const name = bareName(frame, variable);
  const categorical = isCategorical(frame, variable);
  const key = `${categorical ? 'levels' : 'number'} ${keyOf(frame, name)}`;
  const grouping =
    predictors.get(key)?.grouping ?? (categorical ? frame.groups(variable, option) : undefined);
  const predictor = predictors.get(key) ?? {
    name,
    variable,
    grouping,
    values: () =>
      grouping ? new Float64Array(grouping.codes) : frame.numbers({ ...variable, spline: undefined }),
  };
  predictors.set(key, predictor);
  if (variable.spline)
    return {
      key: `${variable.spline.size} ${key}`,
      parts: splineParts(frame, predictor, variable.spline.size),
    };
  if (!grouping) return { key, parts: [{ name, predictor, at: itself }] };
  const { codes, labels } = grouping;
  const base = baseLevel(name, labels, variable);
  if (labels.length === 1)
    frame.dataset.notes.warn(
      `${quoted(name)} is constant, and adds nothing to the model: it is always ${quoted(labels[0])}.`,
    );
  const parts = splitByCode(codes, labels.length).map((rows, level) => ({
    name: `${name}=${labels[level]}`,
    predictor,
    at: (code: number) => Number(code === level),
    rows,
    level: labels[level],
    base: labels[base],
  }));
  return { key, parts, base };
}

function termOf(source: string, parts: Part[]): Term {
  const [first, ...others] = parts;
  const column = ({ predictor, at }: Part): Float64Array => {
    const values = predictor.values();
    return at === itself ? values : tabulate(values.length, (i) => at(values[i]));
  };
  const rows = parts.every((part) => part.rows)
    ? others.reduce(
        (within, { predictor, at }) =>
          within.filter((row) => at((predictor.grouping as Grouping).codes[row])),
        first.rows as Int32Array,
      )
    : undefined;
  return {
    name: parts.map(({ name }) => name).join(':'),
    source,
    kind: rows ? 'dummy' : 'number',
    parts,
    rows,
    values: () => parts.map(column).reduce((product, values) => product.map((value, i) => value * values[i])),
  };
}

/** In R and Stata a*b brings in a and b too, and someone who expects that must be told. */
function noteBareProduct(frame: Frame, source: string, sources: readonly string[], option: string): void {
  const { dataset } = frame;
  const node = dataset.variable(source).sides ? undefined : dataset.parse(source);
  if (node?.kind !== 'binary' || node.operator !== '*') return;
  const factors = [node.left, node.right];
  if (factors.some((factor) => namesIn(factor).length === 0)) return;
  const present = sources
    .map((other) => dataset.variable(other))
    .flatMap((other) => (other.sides ? [] : [keyOf(frame, bareName(frame, other))]));
  const absent = factors
    .map((factor) => (factor.kind === 'name' ? factor.name : source.slice(factor.start, factor.end)))
    .filter(
      (name) =>
        !present.includes(keyOf(frame, name)) &&
        !present.includes(keyOf(frame, name.replace(/^\((.*)\)$/, '$1'))),
    );
  if (absent.length === 0) return;
  dataset.notes.warn(
    `${quoted(source)} is a plain product, and does not bring ${listed([...new Set(absent)].map(quoted))} into the model. For an interaction with its main effects, list those under "${option}" too.`,
  );
}

export function expandTerms(frame: Frame, sources: readonly string[], option = 'regressors'): Term[] {
  const predictors = new Map<string, Predictor>();
  const regressors = sources.map((source) => {
    const variable = frame.dataset.variable(source);
    noteBareProduct(frame, source, sources, option);
    return (variable.sides ?? [variable]).map((side) => sideOf(frame, side, predictors, option));
  });
  const signature = (sides: Side[]): string => JSON.stringify(sides.map(({ key }) => key).sort());
  const present = new Set([[], ...regressors].map(signature));
  return regressors.flatMap((sides, r) => {
    // A factor keeps its base level out only where the rest of the regressor stands in the model alone.
    const choices = sides.map((side) =>
      present.has(signature(sides.filter((other) => other !== side)))
        ? side.parts.filter((_, k) => k !== side.base)
        : side.parts,
    );
    checkTermCount(
      choices.reduce((count, { length }) => count * length, 1),
      frame.size,
      option,
    );
    return choices
      .reduce<Part[][]>(
        (products, parts) => parts.flatMap((part) => products.map((product) => [...product, part])),
        [[]],
      )
      .map((parts) => termOf(sources[r], parts));
  });
}
