/** The user's model of the duration, in the forms that the several tests take it. */
import type { Frame } from '../../data/frame';
import { isCategorical, predictorsOf } from '../../data/terms';
import { continuousLevels, FEW_LEVELS } from '../../model/duration-tests/covariates';
import { impliedEvent } from '../../model/durations/sample';
import { argument } from '../../model/expressions';
import { distinct } from '../../numeric/sorted';
import { gather } from '../../numeric/vector';
import type { Options } from './options';

/** Whether a regression would take for a number what the tests take for categories. Two values are the same either way. */
function needsFactor(frame: Frame, source: string): boolean {
  if (continuousLevels(frame, source)) return false;
  const variable = frame.dataset.variable(source);
  const { column } = variable;
  const { length } =
    column.type === 'text'
      ? column.levels
      : distinct(gather(column.values, frame.rows).filter((value) => !Number.isNaN(value)));
  // Many dates, or many numbers with a stray word among them, are for the regression to refuse.
  if (column.type === 'text' && length > FEW_LEVELS) return false;
  return length > 2 && !isCategorical(frame, variable);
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
    return [needsFactor(frame, source) ? asFactor(frame, source) : source];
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
  const isFew = (source: string): boolean => !continuousLevels(frame, source);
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
