/** Whether follow-up differs by instrument. The paper's test then fails, and so can the adjusted one on coarse times. */
import { scoreTest } from '../../estimators/survival/adjusted-hazard';
import { coarseGrid } from '../../estimators/survival/time-grid';
import type { Adjusted, Decision } from '../../model/duration-tests/adjusted-test';
import { rejects } from '../../model/inference';
import { logRankTest } from '../../model/durations/survival-curves';
import type { Notes } from '../../notes';
import { dot } from '../../numeric/vector';
import { formatNumber, statedP } from '../../report/format';
import type { TestRow } from '../../report/result';
import type { Options } from './options';
import type { Sample } from './sample';

export interface FollowUp {
  test?: TestRow;
  differs: boolean;
  /** The step of the event times, where censored times are finer. Otherwise 0. */
  timeUnit: number;
}

/** A check of the design, whose level is not the user's to set. */
const CHECK_LEVEL = 0.99;

export function checkFollowUp(sample: Sample, forPaper: boolean, options: Options, notes: Notes): FollowUp {
  const { time, event, w, held } = sample;
  const timeUnit =
    options.timeUnit ??
    coarseGrid(
      time.filter((_, i) => event[i]),
      time.filter((_, i) => !event[i]),
    )?.step ??
    0;
  if (!forPaper && timeUnit === 0) return { differs: false, timeUnit };
  const reversed = { ...sample, event: event.map((flag) => 1 - flag), strata: held.strata };
  const found = logRankTest(reversed, w.codes, w.labels.length);
  const test = found && { ...found, name: 'follow-up', label: 'Follow-up by instrument', descriptive: true };
  const differs = test !== undefined && rejects(test, CHECK_LEVEL);
  if (differs) {
    const consequence =
      timeUnit > 0
        ? `Events are also recorded in steps of ${formatNumber(timeUnit)}, more coarsely than censoring, and the two together can pass for endogeneity or hide it. Exact event times would settle that.`
        : "That makes the paper's test reject too often, and does no harm to the adjusted one.";
    notes.warn(
      `Follow-up differs by ${options.instrument} among rows with the same treatment and categories (log-rank test of censoring, ${statedP(test.pValue)}). ${consequence}`,
    );
  }
  return { test, differs, timeUnit };
}

/**
 * A row that is censored within a step was at risk for an unknown part of it. A rejection stands only if it does so,
 * in the same direction, with every censored time a whole step earlier and a whole step later.
 */
export function guardAgainstRounding(
  decision: Decision,
  { time, event }: Sample,
  { design, scores }: Adjusted,
  { differs, timeUnit }: FollowUp,
  level: number,
): Decision {
  if (decision.conclusion !== 'rejected' || !differs || timeUnit === 0) return decision;
  const stands = [-timeUnit, timeUnit].every((shift) => {
    const moved = scoreTest(design, {
      time: time.map((value, i) => (event[i] ? value : value + shift)),
      event,
    });
    return (
      moved && rejects(moved, level) && dot(moved.likelihood.score.subarray(design.held.columns), scores) > 0
    );
  });
  const obstacle = `The test rejects (${statedP(decision.test.pValue)}), but the rounding of event times, with follow-up that differs by instrument, could explain that.`;
  return stands ? decision : { ...decision, conclusion: 'inconclusive', obstacle };
}
