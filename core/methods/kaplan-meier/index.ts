import * as z from 'zod';
import {
  greenwood,
  kaplanMeier,
  survivalBand,
  type SurvivalCurve,
  survivalQuantile,
} from '../../estimators/survival/kaplan-meier';
import { event, time } from '../../model/duration-options';
import { readDurations } from '../../model/durations';
import { rejects } from '../../model/inference';
import { type Context, defineMethod, type OptionsOf, type Report } from '../../model/method';
import { expression } from '../../model/options';
import { askColumn, asked } from '../../model/prompts';
import { ROLES } from '../../model/roles';
import { logRankTest, survivalRows } from '../../model/survival-curves';
import { normalCritical } from '../../numeric/distributions';
import { countAtMost, countBelow, splitByCode } from '../../numeric/sorted';
import { tied } from '../../numeric/ties';
import { extent, gather, sum } from '../../numeric/vector';
import { chart, curveLayers, MOST_PANELS, panels } from '../../report/charts';
import { formatInterval, formatNumber, formatPercent, formatSize, statedP } from '../../report/format';
import type { EstimateRow, TestRow } from '../../report/result';
import { table, testsTable } from '../../report/tables';

const options = {
  time,
  event,
  by: asked(
    expression.optional().describe('One curve for each level, and the log-rank test across them.'),
    askColumn({ title: 'Compare groups?', role: ROLES.category, example: 'age >= 40', none: 'No groups' }),
  ),
  at: z
    .array(z.number())
    .max(1000)
    .optional()
    .describe('Times at which to tabulate survival. By default a few round ones.'),
};
type Options = OptionsOf<typeof options>;

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

function roundTimes(times: Float64Array): number[] {
  const [least, greatest] = extent(times);
  if (greatest <= 0 || least === greatest) return [greatest];
  const unit = 10 ** Math.floor(Math.log10(greatest / 7));
  const step = ([1, 2, 5].find((multiple) => multiple * unit * 7 >= greatest) ?? 10) * unit;
  return Array.from({ length: Math.floor(greatest / step) }, (_, k) =>
    Number(((k + 1) * step).toPrecision(12)),
  );
}

function estimatesOf(curve: SurvivalCurve, at: number[], critical: number, group?: string): EstimateRow[] {
  const { times, survival, atRisk } = curve;
  const { stdError, lower, upper } = survivalBand(curve, greenwood(curve), critical);
  const survivals = at.map((time): EstimateRow => {
    const next = countBelow(times, time);
    const exact = [times[next], times[next - 1]].find((other) => tied(other, time)) ?? time;
    const k = countAtMost(times, exact) - 1;
    const row = { estimator: 'survival', group, time, atRisk: atRisk[countBelow(times, exact)] ?? 0 };
    if (k < 0) return { ...row, estimate: 1, stdError: 0, lower: 1, upper: 1 };
    if (row.atRisk === 0 && survival[k] > 0)
      return { ...row, estimate: null, stdError: null, lower: null, upper: null, pastFollowUp: true };
    return {
      ...row,
      estimate: survival[k],
      stdError: orNull(stdError[k]),
      lower: orNull(lower[k]),
      upper: orNull(upper[k]),
    };
  });
  const quantiles = [0.25, 0.5, 0.75].map((quantile): EstimateRow => {
    const [estimate, from, to] = [survival, lower, upper].map((values) =>
      survivalQuantile(times, values, quantile),
    );
    return {
      estimator: 'quantile',
      group,
      quantile,
      estimate,
      lower: from,
      upper: to,
      notReached: estimate === null,
    };
  });
  return [...survivals, ...quantiles];
}

const reached = (value: number | null | undefined): string =>
  typeof value === 'number' ? formatNumber(value) : 'not reached';

function verdictOf(estimates: EstimateRow[], test: TestRow | undefined, { by, level }: Options): string {
  const proviso = 'provided that censoring is independent of the duration';
  if (test) {
    const found = rejects(test, level) ? 'differs' : `does not differ at the ${formatSize(level)} level`;
    return `Survival ${found} between the levels of ${by} (log-rank ${statedP(test.pValue)}), ${proviso}.`;
  }
  const medians = estimates.filter(({ quantile }) => quantile === 0.5);
  if (medians.length > 1)
    return `The levels of ${by} cannot be compared, because no event falls at a time when two of them are at risk.`;
  const [{ estimate, lower, upper }] = medians;
  if (estimate === null)
    return 'The median duration is not reached: estimated survival stays above one half until follow-up ends.';
  return `The median duration is ${formatNumber(estimate)} (${formatPercent(level)} interval: ${reached(lower)} to ${reached(upper)}), ${proviso}.`;
}

function run(context: Context, options: Options): Report {
  const { frame, time, event, rows, finding } = readDurations(context, options, [options.by]);
  const { codes, labels } = options.by ? frame.groups(options.by, 'by') : frame.cells([], 'by');
  const at = options.at ?? roundTimes(time);
  const critical = normalCritical(options.level);
  const groups = splitByCode(codes, labels.length).map((rows, k) => ({
    label: options.by ? labels[k] : undefined,
    curve: kaplanMeier({ time: gather(time, rows), event: gather(event, rows) }),
  }));
  const estimates = groups.flatMap(({ label, curve }) => estimatesOf(curve, at, critical, label));
  const test = labels.length > 1 ? logRankTest({ time, event }, codes, labels.length) : undefined;
  if (rows.events === 0)
    context.notes.warn('No row has an event. Check that "event" is 1 where the event was seen.');
  if (estimates.some((row) => row.pastFollowUp))
    context.notes.info('Survival is not estimated after the last time at which anyone is observed.');

  const display: Report['display'] = () => {
    const shown = groups.slice(0, MOST_PANELS);
    const banded = shown.length <= 4;
    const curves = shown.flatMap(({ label, curve }) =>
      survivalRows(
        curve,
        label ?? 'All',
        banded ? survivalBand(curve, greenwood(curve), critical) : undefined,
      ),
    );
    const interval = `${formatPercent(options.level)} interval`;
    const quartile = (group: string | undefined, quantile: number): EstimateRow | undefined =>
      estimates.find((row) => row.group === group && row.quantile === quantile);
    const caption = [
      banded ? `Shading gives the pointwise ${interval}.` : '',
      shown.length < groups.length ? `The first ${shown.length} of ${groups.length} groups are shown.` : '',
    ];
    return {
      tables: [
        ...(test ? [testsTable([test])] : []),
        table('Median and quartiles', groups, [
          [options.by ?? '', 'text', ({ label }) => label],
          ['Rows', 'count', ({ curve }) => curve.atRisk[0]],
          ['Events', 'count', ({ curve }) => sum(curve.events)],
          ['25%', 'number', ({ label }) => reached(quartile(label, 0.25)?.estimate)],
          ['Median', 'number', ({ label }) => reached(quartile(label, 0.5)?.estimate)],
          [
            interval,
            'number',
            ({ label }) =>
              `${reached(quartile(label, 0.5)?.lower)} to ${reached(quartile(label, 0.5)?.upper)}`,
          ],
          ['75%', 'number', ({ label }) => reached(quartile(label, 0.75)?.estimate)],
        ]),
        table(
          'Survival',
          estimates.filter(({ estimator }) => estimator === 'survival'),
          [
            [options.by ?? '', 'text', (row) => row.group],
            ['Time', 'number', (row) => String(row.time)],
            ['At risk', 'count', (row) => row.atRisk as number],
            ['Survival', 'number', (row) => row.estimate],
            ['Std. error', 'number', (row) => row.stdError],
            [interval, 'number', (row) => (row.lower === null ? null : formatInterval(row.lower, row.upper))],
          ],
          "Greenwood's errors, with limits on the log scale.",
        ),
      ],
      charts: [
        chart(
          'survival',
          'Survival curves',
          `The share that has not yet had the event. ${caption.join(' ')}`.trim(),
          panels(curves, curveLayers(curves, { x: options.time, y: 'Survival', legend: options.by })),
        ),
      ],
    };
  };
  return {
    conclusion: 'estimated',
    verdict: verdictOf(estimates, test, options),
    findings: [finding],
    rows,
    tests: test && [test],
    estimates,
    resolved: { at },
    display,
  };
}

export const kaplanMeierMethod = defineMethod({
  id: 'kaplan-meier',
  title: 'Kaplan-Meier survival curves',
  command: { id: 'kaplanMeier', title: 'Kaplan-Meier Curves' },
  summary: 'Survival curves with intervals, quantiles and the log-rank test.',
  citation:
    'Kaplan, E. L. and Meier, P. (1958). Nonparametric estimation from incomplete observations. Journal of the American Statistical Association 53, 457–481.',
  options,
  run,
});
