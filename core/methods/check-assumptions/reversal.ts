/** With the event turned round every test would be of the wrong data, so a sign of that stops the check. */
import { InputError } from '../../errors';
import { suspectedReversal } from '../../model/durations/checks';
import { type Durations, readDurations } from '../../model/durations/sample';
import type { Context, Report } from '../../model/method';
import { which } from '../../numeric/vector';
import type { NextStep } from '../../report/result';
import { quoted } from '../../words';
import type { Options } from './options';

/** Rows are censored at their censoring point, and have their events before it. */
function contradictsPoints(
  { frame, time, event, point, rows }: Durations,
  source: string,
): ReturnType<typeof suspectedReversal> {
  if (!point) return undefined;
  const [late, early] = [1, 0].map(
    (seen) => which(time.length, (i) => event[i] === seen && Number(time[i] === point[i]) === seen).length,
  );
  if (late <= rows.events / 2 || early <= rows.censored / 2) return undefined;
  return {
    message: `By ${quoted(source)}, most events fall exactly on their censoring point and most censored rows end before theirs, which is the wrong way round.`,
    turned: `!${frame.dataset.embed(source)}`,
  };
}

export function stopAtReversal(context: Context, options: Options): Report | undefined {
  const { time, event, censoringPoint } = options;
  if (time === undefined || event === undefined) return undefined;
  let sample: Durations;
  try {
    sample = readDurations(context, {
      time,
      event,
      censoringPoint,
      entry: options.entry,
      cluster: options.cluster,
    });
  } catch (error) {
    // Each test then gives the fault as its reason.
    if (error instanceof InputError) return undefined;
    throw error;
  }
  const reversal = suspectedReversal(sample.frame, event, sample.event) ?? contradictsPoints(sample, event);
  if (!reversal) return undefined;
  context.notes.warn(reversal.message);
  const again = (source: string | undefined): NextStep[] =>
    source === undefined
      ? []
      : [
          {
            label: `Take the event as ${source}`,
            analysis: { method: 'check-assumptions', ...options, name: undefined, event: source },
          },
        ];
  return {
    conclusion: 'inconclusive',
    verdict: `Nothing was tested, because the event ${quoted(event)} may be the wrong way round. Settle that first.`,
    findings: [sample.finding],
    extras: { assumptions: [] },
    nextSteps: [...again(reversal.turned), ...again(reversal.confirmed)],
    display: () => ({ tables: [], charts: [] }),
  };
}
