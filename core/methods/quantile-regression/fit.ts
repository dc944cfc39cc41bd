/** Tells the two kinds of model apart, and refuses the options of the other. */
import { InputError } from '../../errors';
import type { Context } from '../../model/method';
import { type DurationFit, fitDuration } from './fit-duration';
import { fitLimited, type LimitedFit } from './fit-limited';
import type { Options } from './options';

const OF_DURATION = ['event', 'dropout', 'censoringPoint', 'tau', 'ties'] as const;
const OF_OUTCOME = ['lower', 'upper'] as const;

export function fit(context: Context, options: Options): Promise<DurationFit | LimitedFit> {
  const { time, outcome, event, censoringPoint } = options;
  if ((time === undefined) === (outcome === undefined)) {
    throw new InputError(
      `Quantile regression needs ${time === undefined ? '' : 'just '}one of "time" and "outcome".`,
      'Give "time" and "event" for a censored duration, or "outcome" with "lower" or "upper".',
      { option: 'outcome' },
    );
  }
  const stray = (time === undefined ? OF_DURATION : OF_OUTCOME).find((key) => options[key] !== undefined);
  if (stray) {
    const [own, other] = time === undefined ? ['time', 'outcome'] : ['outcome', 'time'];
    throw new InputError(`"${stray}" goes with "${own}", and this model has "${other}".`, 'Remove it.', {
      option: stray,
    });
  }
  if (time === undefined) return fitLimited(context, { ...options, outcome: outcome as string });
  if (event !== undefined || censoringPoint !== undefined) return fitDuration(context, { ...options, time });
  throw new InputError('"event" is missing.', 'Name the column that is 1 where the event was seen.', {
    option: 'time',
  });
}
