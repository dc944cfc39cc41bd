import { rejects } from '../../model/inference';
import type { Report } from '../../model/method';
import { effectiveEvents, fewEvents, noteUnlinkedSpells } from '../../model/sampling';
import type { Notes } from '../../notes';
import { countBelow } from '../../numeric/sorted';
import { extent, sum } from '../../numeric/vector';
import { MOST_PANELS } from '../../report/charts';
import { formatInterval, formatNumber, formatPercent, formatSize, statedP } from '../../report/format';
import { named } from '../../report/names';
import { counted, listed, quoted } from '../../words';
import type { Fitted, Group } from './fit';
import type { Options } from './options';

export const reached = (value: number | null | undefined): string =>
  typeof value === 'number' ? formatNumber(value) : 'not reached';

/** Among fewer rows than this, one event moves the curve by over a tenth. */
const FEW_AT_RISK = 10;

/** A stretch with few at risk that comes before the group's fullest risk set. It ends at `until`. */
function thinStart(
  { curve, entries }: Group,
  from = -Infinity,
): { until: number; events: number } | undefined {
  if (!entries) return undefined;
  const { times, atRisk, events } = curve;
  const peak = atRisk.indexOf(extent(atRisk)[1]);
  const enough = Math.min(FEW_AT_RISK, atRisk[peak]);
  // The risk set is at its least just after an exit, and is full again once so many more have entered.
  let until = entries[enough - 1];
  for (let k = 0; k < peak; k++) {
    const gone = countBelow(entries, times[k + 1]) - atRisk[k + 1];
    if (countBelow(entries, times[k]) - gone < enough) until = Math.max(until, entries[gone + enough - 1]);
  }
  const opening = Math.max(from, entries[0]);
  const early = sum(events.filter((_, k) => times[k] <= until && atRisk[k] < enough));
  return early > 0 || until - opening > (times[times.length - 1] - opening) / 10
    ? { until, events: early }
    : undefined;
}

function warnOfLateEntry({ groups }: Fitted, { from }: Options, notes: Notes): number | undefined {
  const thin = groups.flatMap((group) => {
    const start = thinStart(group, from);
    return start ? [{ ...start, label: group.label }] : [];
  });
  const [earliest, latest] = extent(groups.map(({ entries }) => (entries as Float64Array)[0]));
  const [end] = extent(groups.map(({ curve }) => curve.times[curve.times.length - 1]));
  const opening = Math.max(from ?? -Infinity, earliest);
  const uneven = latest - opening > (end - opening) / 10;
  if (thin.length === 0 && !uneven) return undefined;
  const until = Math.max(latest, ...thin.map(({ until }) => until));
  // Just past it, since "from" keeps the events that fall on it.
  const offered =
    Number.isInteger(until) && end - until > 20
      ? until + 1
      : Number((until + (end - until) / 200).toPrecision(6));
  const labels = thin.flatMap(({ label }) => (label === undefined ? [] : [quoted(label)]));
  const events = sum(thin.map((start) => start.events));
  const cause =
    thin.length > 0
      ? `Few rows are at risk early on${labels.length > 0 ? ` in ${listed(labels, 4)}` : ''}, up to ${formatNumber(until)}. ${events > 0 ? `The ${counted(events, 'event')} there ${events === 1 ? 'lowers' : 'lower'} all that follows, perhaps to zero` : 'One event there would have lowered all that follows, and without one the curve may be too high'}.`
      : `The groups are first at risk at different times, from ${formatNumber(earliest)} to ${formatNumber(latest)}, so their curves do not start alike.`;
  const usable = offered < end;
  notes.warn(
    `${cause} ${usable ? `Condition on lasting until later, with "from": ${offered}.` : 'Read the curves and means with caution.'}`,
  );
  return usable ? offered : undefined;
}

function warnOfFewEvents({ groups, sample, codes }: Fitted, notes: Notes): void {
  const events = effectiveEvents(sample, codes, groups.length);
  const scant = groups.filter((_, g) => events[g] < fewEvents(sample));
  if (scant.length === 0 || sample.rows.events === 0) return;
  const labels = scant.flatMap(({ label }) => (label === undefined ? [] : [quoted(label)]));
  const worth = sample.clusters
    ? 'clusters of equal size with events'
    : sample.weight
      ? 'events of equal weight'
      : 'events';
  notes.warn(
    `There are fewer than ${fewEvents(sample)} ${worth}${labels.length > 0 ? ` in ${listed(labels, 4)}` : ''}. Intervals may then be too narrow${groups.length > 1 ? ', and the log-rank test is rough' : ''}.`,
  );
}

/** More curves than this cannot be told apart in print. */
const MOST_CURVES = 6;

function warnOfManyGroups({ groups }: Fitted, { by = '' }: Options, notes: Notes): void {
  if (groups.length <= MOST_CURVES) return;
  const drawn = groups.length > MOST_PANELS ? `, and only the first ${MOST_PANELS} are drawn` : '';
  notes.warn(
    `${quoted(by)} makes ${counted(groups.length, 'group')}. So many curves are hard to tell apart${drawn}. Merge some, or choose a few with "where". If it is a measurement, cut it into bands or make it a regressor of "cox".`,
  );
}

function verdictOf(
  { estimates, test, groups, sample }: Fitted,
  { by, level, strata }: Options,
  shaky: boolean,
): string {
  const proviso = `provided that censoring${sample.entry ? ' and entry are' : ' is'} independent of the duration`;
  if (test) {
    const found = rejects(test, level)
      ? 'differs'
      : `does not differ clearly, at the ${formatSize(level)} level,`;
    const within = strata.length > 0 ? ` within ${listed(strata.map(named))}` : '';
    return `Survival ${found} between the levels of ${named(by)}${within} (log-rank ${statedP(test.pValue)}), ${proviso}.`;
  }
  if (groups.length > 1) {
    const reason = `no event falls at a time when two of them are at risk${strata.length > 0 ? ' in one stratum' : ''}`;
    return `The levels of ${named(by)} cannot be compared, because ${reason}${sample.clusters ? ', or the clusters are too few' : ''}.`;
  }
  const [{ estimate, lower, upper }] = estimates.filter(({ quantile }) => quantile === 0.5);
  if (estimate === null)
    return 'The median duration is not reached: estimated survival stays above one half until follow-up ends.';
  if (shaky)
    return `The median duration comes out as ${formatNumber(estimate)}, but so few rows are at risk early on that it cannot be relied on.`;
  return `The median duration is ${formatNumber(estimate)} (${formatPercent(level)} interval: ${reached(lower)} to ${reached(upper)}), ${proviso}.`;
}

function describeMeans({ estimates, groups, start, horizon }: Fitted, { by, level }: Options): string {
  const [only, ...others] = estimates.filter(
    ({ estimator }) => estimator === `restricted-mean${groups.length > 1 ? '-difference' : ''}`,
  );
  const span =
    start === 0
      ? `Up to the horizon ${formatNumber(horizon)}`
      : `From ${formatNumber(start)} to the horizon ${formatNumber(horizon)}`;
  if (others.length > 0)
    return `${span}, the table of restricted means gives each group's mean time without the event.`;
  const stated = `${formatNumber(only.estimate)}${only.lower === null ? '' : ` (${formatPercent(level)} interval: ${formatInterval(only.lower, only.upper)})`}`;
  return groups.length > 1
    ? `${span}, the mean time without the event for ${named(`${by}=${only.group}`)} less that for ${named(`${by}=${groups[0].label}`)} is ${stated}.`
    : `${span}, the mean time without the event is ${stated}.`;
}

export function findings(
  fitted: Fitted,
  options: Options,
  notes: Notes,
): Pick<Report, 'verdict' | 'findings' | 'nextSteps'> {
  const { sample, estimates, groups } = fitted;
  if (sample.rows.events === 0)
    notes.warn('No row has an event. Check that "event" is 1 where the event was seen.');
  if (estimates.some((row) => row.pastFollowUp))
    notes.info('Survival is not estimated after the last time at which anyone is observed.');
  if (estimates.some((row) => row.beforeEntry))
    notes.info('Survival is not estimated before anyone has entered.');
  if (options.strata.length > 0) {
    if (groups.length > 1)
      notes.info('The strata enter the log-rank test alone. The curves and restricted means pool them.');
    else
      notes.warn(
        '"strata" stratifies the log-rank test, and there are no groups to test. For a curve in each stratum, use "by".',
      );
  }
  noteUnlinkedSpells(sample, notes);
  warnOfManyGroups(fitted, options, notes);
  warnOfFewEvents(fitted, notes);
  if (options.figure?.pValue && !fitted.test)
    notes.info('There is no log-rank test, so the figure has no p-value.');
  const later = sample.entry && warnOfLateEntry(fitted, options, notes);
  const opening = options.from ?? (sample.entry && extent(sample.entry)[0]);
  const shaky = groups.some((group) => thinStart(group, options.from)?.events);
  const { time, event, entry, by, strata, weight, cluster, horizon, figure } = options;
  const same = { method: 'kaplan-meier', time, event, entry, by, strata, weight, cluster, figure };
  return {
    verdict: verdictOf(fitted, options, shaky),
    findings: [
      sample.finding,
      ...(opening ? [`Survival is among those who lasted until ${formatNumber(opening)}.`] : []),
      shaky
        ? `With so few at risk early on, the restricted means up to the horizon ${formatNumber(fitted.horizon)} are unreliable too.`
        : describeMeans(fitted, options),
    ],
    nextSteps:
      later === undefined
        ? []
        : [
            {
              label: `Start the curves at ${later}`,
              analysis: { ...same, from: later, horizon: (horizon ?? later) > later ? horizon : undefined },
            },
          ],
  };
}
