import { InputError } from '../../errors';
import { copulaAt, familyLabel } from '../../estimators/sensitivity/copulas';
import { centred, pilotTrend } from '../../estimators/sensitivity/trend';
import { buildWindows, nodeMatrix } from '../../estimators/sensitivity/windows';
import { rejects, simulationError } from '../../model/inference';
import { type Context, defineMethod, type Report } from '../../model/method';
import { gram } from '../../numeric/products';
import { MOST_GRID_DIMENSIONS } from '../../numeric/set-search';
import { cholesky } from '../../numeric/solve';
import { formatSize } from '../../report/format';
import type { TestRow } from '../../report/result';
import { counted, listed, quoted } from '../../words';
import { outerBand, survivalBounds } from './bounds';
import { bandChart, intervalsChart, jointChart, survivalChart } from './charts';
import {
  type Breakdown,
  breakdownRows,
  describeBreakdown,
  type Fitted,
  intervalRows,
  noteEdges,
  setsOf,
} from './findings';
import { options, type Options } from './options';
import { decisive, searchByRule, uniteOver } from './rules';
import { readSample, type Sample } from './sample';
import { breakdownTable, intervalsTable, pointsTable, sliderOf } from './tables';
import { type Model, sensitivity, type TaskInput, type TaskOutput } from './tasks';
import { planTaus, type TauPlan } from './taus';

function checkOptions({ points, sets, critical, replications, level }: Options, terms: string[]): void {
  const odd = points.findIndex((point) => point.length !== terms.length);
  if (odd >= 0)
    throw new InputError(
      `Point ${odd + 1} has ${counted(points[odd].length, 'coefficient')}, but the model has ${terms.length}.`,
      `Give one for each of ${listed(terms, 30)}.`,
      { option: 'points' },
    );
  if (!sets && points.length === 0)
    throw new InputError(
      'With "sets": false and no "points" there is nothing to compute.',
      'Give one or the other.',
      { option: 'sets' },
    );
  const fewest = critical === 'normal' ? 19 : Math.ceil(1 / (1 - level) - 1 - 1e-9);
  if (replications < fewest)
    throw new InputError(
      `${counted(replications, 'replication')} cannot give a test at the ${formatSize(level)} level.`,
      `Use ${fewest} at the very least.`,
      { option: 'replications' },
    );
}

function checkNodes({ notes }: Context, { kernel, groups, terms }: Sample, { by, intercept }: Options): void {
  for (const { label, nodes } of groups) {
    const windows = buildWindows(kernel, nodes, new Float64Array(terms.length)).filter(
      ({ lastOwn }) => lastOwn !== undefined,
    );
    const within = by === undefined ? '' : ` for ${by}=${label}`;
    const lacking =
      windows.length > 0 ? cholesky(gram(centred(nodeMatrix(windows), intercept).x), 1e-10).dependent[0] : 0;
    if (lacking !== undefined) {
      throw new InputError(
        windows.length > 0
          ? `The coefficient of ${quoted(terms[lacking].name)} is not identified${within}: it does not vary among the nodes that have data nearby.`
          : `No node has any data nearby${within}.`,
        'Widen "bandwidth", move "region" to where the data are, or drop that regressor.',
        { option: 'region' },
      );
    }
    if (windows.length < nodes.length) {
      notes.warn(
        `${nodes.length - windows.length} of ${nodes.length} nodes have no data nearby${within}, and carry little or no weight. The model is not checked there; a wider "bandwidth" would reach them.`,
      );
    }
  }
}

async function fitModels(
  context: Context,
  sample: Sample,
  input: TaskInput,
  plan: TauPlan,
  options: Options,
): Promise<Fitted[]> {
  const { models, search } = input;
  const count = plan.taus.length;
  const runTasks = async (changes: Partial<TaskInput>, label: string): Promise<TaskOutput[][]> => {
    const outputs = await context.tasks(sensitivity, { ...input, ...changes }, models.length * count, label);
    return models.map((_, m) => outputs.slice(m * count, (m + 1) * count));
  };
  const refining = search && options.rule !== 'union';
  context.stage(0, refining ? 0.3 : 1);
  const outputs = await runTasks({}, 'Quantiles and values of τ');
  const byModel = outputs.map((byTau) => setsOf({ byTau }));
  const ranges = [...plan.asked, ...plan.stops];
  const sets = refining
    ? await searchByRule(
        byModel,
        ranges,
        search.joint,
        options,
        context.seed,
        async (points, round, rounds) => {
          context.stage(0.3 + (0.7 * round) / rounds, 0.3 + (0.7 * (round + 1)) / rounds);
          const tested = await runTasks(
            { points, search: undefined },
            `Refining, round ${round + 1} of ${rounds}`,
          );
          return tested.map((byTau, m) => points[m].map((_, p) => byTau.map(({ tests }) => tests[p])));
        },
      )
    : byModel.map((byTau) => (search ? ranges.map((range) => uniteOver(range, byTau)) : []));
  return models.map((model, m) => {
    const group = sample.groups[model.group].label;
    const name = model.quantile === 0.5 ? 'the median' : `quantile ${model.quantile}`;
    return {
      model,
      keys: { quantile: model.quantile, group },
      label: group === undefined ? name : `${name}, ${options.by}=${group}`,
      byTau: outputs[m],
      asked: sets[m].slice(0, plan.asked.length),
      stops: sets[m].slice(plan.asked.length),
    };
  });
}

function pointTests(
  { keys, byTau }: Fitted,
  plan: TauPlan,
  { points, rule, critical, replications }: Options,
): TestRow[] {
  return points.flatMap((_, p) =>
    plan.asked.map(({ range, tau, members }) => {
      const tests = members.map((k) => byTau[k].tests[p]);
      const { pValue } = decisive(tests, rule);
      const resampled = critical === 'bootstrap' && {
        replications,
        simulationError: simulationError(pValue, replications),
      };
      return {
        name: 'point',
        label: `Point ${p + 1}`,
        point: p + 1,
        ...keys,
        tau,
        range,
        statistic: decisive(tests, 'min-criterion').statistic,
        pValue,
        ...resampled,
      };
    }),
  );
}

/** The verdict is about the first regressor in the first model. Further sentences take the next few. */
function sentences(fitted: Fitted[], breakdown: Breakdown[][], shown: number[]): string[] {
  const all = shown.flatMap((k) =>
    fitted.map(({ label }, m) => `For ${label}, ${describeBreakdown(breakdown[m][k])}.`),
  );
  return all.length > 6 ? [...all.slice(0, 5), 'The table of breakdown points has the others.'] : all;
}

async function run(context: Context, options: Options): Promise<Report> {
  const { notes } = context;
  const { intercept, detrend, estimator, critical, replications, level } = options;
  const plan = planTaus(options);
  const sample = readSample(context, options);
  const { kernel, groups, factors } = sample;
  const terms = sample.terms.map(({ name }) => name);
  checkOptions(options, terms);
  checkNodes(context, sample, options);
  const models = groups.flatMap(({ nodes }, group) =>
    [...new Set(options.quantiles)].map((quantile): Model => ({
      group,
      quantile,
      trend: detrend ? pilotTrend(kernel, nodes, quantile, intercept) : new Float64Array(terms.length),
    })),
  );
  const shown = [...terms.keys()].slice(intercept && terms.length > 1 ? 1 : 0);
  const joint = terms.length === 2 ? [1, 0] : shown.slice(0, 2);
  const copulas = plan.taus.map((tau) => copulaAt(options.copula, tau));
  const points = models.map(() => options.points.map((point) => Float64Array.from(point)));
  const search = options.sets ? { factors, joint } : undefined;
  const input = {
    sample: kernel,
    nodesByGroup: groups.map(({ nodes }) => nodes),
    models,
    copulas,
    intercept,
    detrend,
    estimator,
    critical,
    replications,
    level,
    points,
    search,
  };
  const fitted = await fitModels(context, sample, input, plan, options);

  for (const fit of fitted) noteEdges(fit, terms, plan, notes);
  if (search && (terms.length > MOST_GRID_DIMENSIONS || options.rule !== 'union')) {
    notes.info(
      'These sets were found by a search and not on a full grid. A search can only err inward: the true intervals may be slightly wider.',
    );
  }
  const tests = fitted.flatMap((fit) => pointTests(fit, plan, options));
  const { rows, finding } = sample;
  const resolved = {
    tau: plan.asked.map(({ range }) => range),
    bandwidth: kernel.continuous.map(({ bandwidth }) => bandwidth),
    region: sample.region,
  };
  const pointTables = tests.length > 0 ? [pointsTable(tests, options)] : [];
  if (!search) {
    const verdict = `Of ${counted(tests.length, 'test')} of given coefficients, ${tests.filter((test) => rejects(test, level)).length} reject at the ${formatSize(level)} level.`;
    return {
      conclusion: 'estimated',
      verdict,
      findings: [finding],
      rows,
      tests,
      resolved,
      display: () => ({ tables: pointTables, charts: [] }),
    };
  }

  const breakdown = fitted.map((fit) => breakdownRows(fit, terms, plan));
  const [verdict, ...further] = sentences(fitted, breakdown, shown);
  const bands = fitted.map((fit) => outerBand(sample, fit, plan));
  const bounds = fitted
    .filter(({ model }) => model.quantile === options.quantiles[0])
    .flatMap((fit) => survivalBounds(sample, fit, copulas, plan, options));
  if (bounds.length === 0)
    notes.warn(
      `There are no data near ${sample.chosenLabel}, so no survival bounds are drawn. Choose another point with "at".`,
    );
  const initial = plan.asked[Math.min(1, plan.asked.length - 1)].tau;
  const along = kernel.continuous[0] && terms[kernel.continuous[0].term];
  return {
    conclusion: breakdown.every(([{ sign }]) => sign === 'empty') ? 'rejected' : 'estimated',
    verdict,
    findings: [
      finding,
      ...further,
      `τ is the rank correlation between duration and censoring time, under the ${familyLabel(options.copula)} copula.`,
    ],
    rows,
    tests,
    intervals: fitted.flatMap((fit) => intervalRows(fit, terms, plan)),
    extras: {
      breakdown: breakdown.flat(),
      outerBand: bands.flat(),
      petersonBounds: bounds.map(({ group, time, worstLower, worstUpper }) => ({
        group,
        time,
        lower: worstLower,
        upper: worstUpper,
      })),
    },
    resolved,
    display: () => ({
      slider: plan.taus.length > 1 ? sliderOf(fitted, terms, shown, plan, initial, options) : undefined,
      tables: [
        breakdownTable(breakdown.flat(), options),
        intervalsTable(fitted, terms, plan, options),
        ...pointTables,
      ],
      charts: [
        intervalsChart(fitted, terms, shown, plan, initial),
        ...jointChart(fitted, terms, joint, plan, initial),
        ...(bounds.length > 0
          ? [survivalChart(bounds, options.time, sample.chosenLabel, options.by, plan, initial)]
          : []),
        bandChart(bands, fitted, options.time, along, plan.anchor),
      ],
    }),
  };
}

export const quantileSensitivity = defineMethod({
  id: 'quantile-sensitivity',
  title: 'Quantile regression under dependent censoring',
  command: { id: 'quantileBounds', title: 'Quantile Bounds under Dependent Censoring' },
  summary:
    'Shows how far the results of a quantile regression survive dependence between duration and censoring.',
  citation:
    'Fan, Y. and Liu, R. (2013). Partial identification and inference in censored quantile regression: a sensitivity analysis. Working Paper 141, Center for Statistics and the Social Sciences, University of Washington.',
  options,
  refuses: {
    entry: 'Use "cox" or "kaplan-meier", which take late entry.',
    weight: 'Use "cox" or "kaplan-meier", which take weights.',
    cluster: 'Use "cox" or "kaplan-meier", which take clusters.',
    strata: 'Use "by" for a model in each group, or list the categories under "regressors".',
  },
  kernels: [sensitivity],
  run,
});
