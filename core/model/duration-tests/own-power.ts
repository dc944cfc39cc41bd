/** "What power did this test have?", for the tests on durations: the deciding test, run on the user's own rows. */
import { type Outcomes, scoreTest } from '../../estimators/survival/adjusted-hazard';
import type { Random } from '../../numeric/random';
import { sorted } from '../../numeric/sorted';
import { mean } from '../../numeric/vector';
import { chart, curveLayers, type CurveRow, panels, referenceLine } from '../../report/charts';
import { formatNumber, formatPercent, formatSize } from '../../report/format';
import type { NextStep } from '../../report/result';
import { table } from '../../report/tables';
import { counted } from '../../words';
import type { Decision } from './adjusted-test';
import { bootstrapP, nominalSize, rateError, rejects } from '../inference';
import type { Context, Kernel, Report, Services } from '../method';
import { type Departure, drawOutcomes, type World } from './own-world';
import type { Pair } from './paired-tests';

/** A sample's p-value, or a paper's statistic with a few of its replicates, which are pooled over the samples. */
type Trial = { pValue: number | null } | { statistic: number; draws: number[] };
const POOLED_DRAWS = 5;

interface PowerJob<Own> {
  world: World;
  own: Own;
  size: number;
  byPaper: boolean;
}

/** What a method adds: its kind of departure, and its paper's statistic with a way to resample it. */
interface PowerModel<Own> {
  departure(own: Own, size: number, random: Random): Departure;
  paper(
    own: Own,
    outcomes: Outcomes,
    services: Services,
  ): { observed: Pair; replicate(task: number, random: Random): Pair | Promise<Pair> };
}

export function powerKernel<Own>(id: string, model: PowerModel<Own>): Kernel<PowerJob<Own>, Trial> {
  return {
    id,
    setup:
      ({ world, own, size, byPaper }, services) =>
      async (_, random) => {
        const outcomes = drawOutcomes(world, model.departure(own, size, random), random);
        if (!byPaper) return { pValue: scoreTest(world.design, outcomes, world.start)?.pValue ?? null };
        const { observed, replicate } = model.paper(own, outcomes, services);
        const draws = [];
        for (let k = 0; k < POOLED_DRAWS; k++) draws.push((await replicate(k, random)).cramerVonMises);
        return { statistic: observed.cramerVonMises, draws };
      },
  };
}

function rejectionRate(trials: Trial[], level: number): number {
  const pool = sorted(trials.flatMap((trial) => ('draws' in trial ? trial.draws : [])));
  return mean(
    trials.map((trial) =>
      Number(rejects('draws' in trial ? { pValue: bootstrapP(trial.statistic, pool) } : trial, level)),
    ),
  );
}

interface PowerStudy<Own> {
  kernel: Kernel<PowerJob<Own>, Trial>;
  world: World;
  own: Own;
  /** The departure's key in the result, its name on an axis, and a phrase for one of a given size. */
  parameter: string;
  axis: string;
  phrase(size: string): string;
  /** The size that lies about this many of the adjusted test's standard errors from the null. */
  sizeAt(errors: number): number;
}

const ERRORS = [0, 1, 2, 3, 4.5, 7, 11, 18, 30];
const [ENOUGH, NEARLY_SURE] = [0.8, 0.95];

interface Point {
  departure: number;
  rate: number;
}

function powerVerdict(points: Point[], { phrase }: Pick<PowerStudy<unknown>, 'phrase'>): string {
  const k = points.findIndex(({ rate }) => rate >= ENOUGH);
  if (k < 1) {
    const { rate, departure } = points[points.length - 1];
    return `had only ${formatPercent(rate)} power against ${phrase(formatNumber(departure, 2))}, the largest departure tried`;
  }
  const [below, above] = [points[k - 1], points[k]];
  const share = (ENOUGH - below.rate) / (above.rate - below.rate);
  const size = below.departure + share * (above.departure - below.departure);
  return `had ${formatPercent(ENOUGH)} power against ${phrase(`about ${formatNumber(size, 2)}`)}, and less against a milder departure`;
}

/** The test's report, led by its power. Departures grow until the test is nearly sure to find them. */
export async function powerReport<Own>(
  context: Context,
  report: Report,
  { test, byPaper, obstacle }: Decision,
  study: PowerStudy<Own>,
  { powerSamples: samples, level }: { powerSamples: number; level: number },
): Promise<Report> {
  const { kernel, world, own, parameter, axis } = study;
  if (obstacle)
    return {
      ...report,
      findings: ['A test with no verdict has no power to measure.', ...(report.findings ?? [])],
    };
  const sizes = [...new Set(ERRORS.map((errors) => Number(study.sizeAt(errors).toPrecision(3))))];
  const points: Point[] = [];
  for (const [k, size] of sizes.entries()) {
    context.stage(k / sizes.length, (k + 1) / sizes.length);
    const trials = await context.tasks(kernel, { world, own, size, byPaper }, samples, `Power at ${size}`);
    points.push({ departure: size, rate: rejectionRate(trials, level) });
    if (points[k].rate >= NEARLY_SURE && k > 0) break;
  }
  const size = nominalSize(level);
  const rates = points.map(({ departure, rate }) => ({
    parameters: { [parameter]: departure },
    test: test.name,
    label: test.label,
    size,
    rate,
    rateError: rateError(rate, samples),
    samples,
  }));
  const curve = rates.map(({ parameters, rate, rateError: error }): CurveRow => ({
    series: test.label,
    x: parameters[parameter],
    y: rate,
    lower: Math.max(rate - 2 * error, 0),
    upper: Math.min(rate + 2 * error, 1),
  }));
  return {
    ...report,
    conclusion: 'estimated',
    verdict: `On these rows the deciding test (${test.label}) ${powerVerdict(points, study)}.`,
    findings: [
      `With no departure it rejected in ${formatPercent(points[0].rate)} of samples, at a nominal ${formatSize(level)}.`,
      `Each size of departure has ${counted(samples, 'sample')}. They keep every row's covariates, groups and follow-up, and draw its duration anew from a Cox model of the data. A departure of another form may be easier or harder to find.`,
      `The test itself: ${report.verdict}`,
    ],
    extras: { ...report.extras, rates },
    nextSteps: report.nextSteps?.filter(({ analysis }) => !('powerSamples' in analysis)),
    display: () => ({
      tables: [
        table('Power', rates, [
          [axis, 'number', ({ parameters }) => parameters[parameter]],
          ['Rejects', 'percent', (row) => row.rate],
          ['Sim. error', 'percent', (row) => row.rateError],
        ]),
      ],
      charts: [
        chart(
          'power',
          'Power on these rows',
          `The dashed line is the nominal ${formatSize(level)}. Shading is two Monte Carlo errors.`,
          panels(curve, [
            ...curveLayers(curve, { x: axis, y: 'Rejection rate', interpolate: 'linear' }),
            referenceLine('y', size),
          ]),
        ),
      ],
    }),
  };
}

/** The same analysis again, with its power. The panel adds `where` and `level`. */
export function ownPowerStep(
  method: string,
  options: object,
  { obstacle }: Decision,
  { all }: World['design'],
): NextStep[] {
  if (obstacle) return [];
  const given = Object.entries(options).filter(
    ([key, value]) => value !== undefined && !['name', 'where', 'level'].includes(key),
  );
  const cells = all.rows * (all.columns + 10);
  const samples = cells < 20_000 ? 400 : cells < 30_000 ? 200 : 100;
  return [
    {
      label: 'What power did this test have?',
      analysis: { ...Object.fromEntries(given), method, powerSamples: samples },
    },
  ];
}
