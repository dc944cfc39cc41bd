/** The user's model of the duration, in the forms that the several tests take it. */
import type { Frame } from '../../data/frame';
import { isCategorical, predictorsOf } from '../../data/terms';
import { impliedEvent } from '../../model/durations/sample';
import { argument } from '../../model/expressions';
import { distinct } from '../../numeric/sorted';
import { gather } from '../../numeric/vector';
import type { Options } from './options';

/** As among the covariates of the test of exogeneity, a number with no more values than this stands for categories. */
const MOST_LEVELS = 20;

function valueCount({ dataset, rows }: Frame, source: string): number {
  const { column } = dataset.variable(source);
  if (column.type === 'text') return column.levels.length;
  return distinct(gather(column.values, rows).filter((value) => !Number.isNaN(value))).length;
}

const asFactor = (frame: Frame, source: string): string => `factor(${argument(frame, source)})`;

/** Where there is an outcome too, the regressors are the outcome's. */
const ownRegressors = ({ outcome, regressors }: Options): string[] =>
  outcome === undefined ? regressors : [];

/** As the options of `cox`. */
export function durationModel(
  frame: Frame,
  options: Options,
): Pick<Options, 'time' | 'event' | 'entry' | 'weight' | 'cluster' | 'strata' | 'regressors'> {
  const { dataset } = frame;
  const { time, censoringPoint, entry, weight, cluster, strata, treatment, covariates } = options;
  const event = options.event ?? (time && censoringPoint && impliedEvent(dataset, time, censoringPoint));
  const regressors = ownRegressors(options);
  const stated = regressors.flatMap((source) => predictorsOf(frame, source).map(({ name }) => name));
  const asRegressor = (source: string | undefined): string[] => {
    if (source === undefined || stated.includes(source)) return [];
    const count = valueCount(frame, source);
    const coded = count > 2 && count <= MOST_LEVELS && !isCategorical(frame, dataset.variable(source));
    return [coded ? asFactor(frame, source) : source];
  };
  const all = [
    ...asRegressor(treatment),
    ...regressors.filter((source) => source === treatment),
    ...regressors,
    ...covariates.flatMap(asRegressor),
  ];
  return { time, event, entry, weight, cluster, strata, regressors: [...new Set(all)] };
}

/** What the tests of censoring and of the treatment hold fixed: all that the model does. */
export function heldFixed(frame: Frame, options: Options): { strata: string[]; covariates: string[] } {
  const { dataset } = frame;
  const isFew = (source: string): boolean =>
    isCategorical(frame, dataset.variable(source)) || valueCount(frame, source) <= MOST_LEVELS;
  const strata = [...new Set([...options.strata, ...options.covariates.filter(isFew)])];
  const ofRegressors = ownRegressors(options)
    .flatMap((source) => predictorsOf(frame, source))
    .filter(({ name }) => !strata.includes(name))
    .map(({ name, categorical }) => (categorical && !isFew(name) ? asFactor(frame, name) : name));
  return {
    strata,
    covariates: [...new Set([...options.covariates.filter((source) => !isFew(source)), ...ofRegressors])],
  };
}
