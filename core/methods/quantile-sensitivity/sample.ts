/** Reads the columns. */
import { buildDesign } from '../../data/design';
import type { Term } from '../../data/terms';
import { InputError } from '../../errors';
import type { KernelSample } from '../../estimators/sensitivity/windows';
import { termsBySource } from '../../model/regression/coefficients';
import { type Durations, readDurations, requireEvents } from '../../model/durations/sample';
import type { Context } from '../../model/method';
import { type Dropouts, readDropouts } from '../../model/sensitivity/dropouts';
import { type QuantileTies, resolveTies } from '../../model/sensitivity/ties';
import { fromFunction } from '../../numeric/matrix';
import { extent } from '../../numeric/vector';
import { quoted } from '../../words';
import { layNodes, type Layout } from './nodes';
import type { Options } from './options';

export interface Sample extends Omit<Layout, 'continuous' | 'categories'> {
  durations: Durations;
  dropouts: Dropouts;
  ties: QuantileTies;
  kernel: KernelSample;
  terms: Term[];
  /** The terms of each factor's dummies. */
  factors: number[][];
  /** Levelling a window can carry times below zero, where a duration cannot be unless it is on a scale such as the log. */
  earliest: number;
}

export function readSample(context: Context, options: Options): Sample {
  const durations = readDurations(context, options, [options.by, ...options.regressors]);
  requireEvents(durations, 'no quantile can be estimated');
  const { frame, event, rows } = durations;
  const dropouts = readDropouts(durations, options);
  const { terms } = buildDesign(frame, options.regressors, options.intercept);
  if (
    terms.some(
      ({ source, parts }) =>
        source === options.by || parts.some(({ predictor }) => predictor.name === options.by),
    )
  ) {
    throw new InputError(
      `${quoted(options.by as string)} is both "by" and a regressor, and cannot vary within its own groups.`,
      'Keep one of the two.',
      { option: 'by' },
    );
  }
  const by = options.by === undefined ? undefined : frame.groups(options.by, 'by', 50);
  const { continuous, categories, ...layout } = layNodes(frame, terms, by, options);
  const { time, ties } = resolveTies(durations, terms, options.ties, by?.codes);
  const columns = terms.map((term) => term.values());
  return {
    ...layout,
    durations,
    dropouts,
    ties,
    terms,
    kernel: {
      time,
      event,
      independent:
        dropouts.count < rows.censored
          ? event.map((seen, i) => Number(!seen && !dropouts.flags[i]))
          : undefined,
      x: fromFunction(frame.size, terms.length, (i, k) => columns[k][i]),
      continuous,
      categories,
    },
    factors: [...termsBySource(terms).values()]
      .map((own) => own.filter((k) => terms[k].kind === 'dummy'))
      .filter((dummies) => dummies.length > 1),
    earliest: extent(durations.time)[0] < 0 ? -Infinity : 0,
  };
}
