/** Checks the model, and finds its sets at every quantile, group and τ. */
import { designOf } from '../../data/design';
import { InputError } from '../../errors';
import { centred, pilotTrend } from '../../estimators/sensitivity/trend';
import { buildWindows, nodeMatrix } from '../../estimators/sensitivity/windows';
import type { Context } from '../../model/method';
import { type DropoutModel, modelDropout } from '../../model/sensitivity/dropout-model';
import { DIRECTIONS } from '../../model/sensitivity/options';
import { type ModelSets, quantileLabel, type Sensitivity, shownTerms } from '../../model/sensitivity/sets';
import { planTaus, type TauPlan } from '../../model/sensitivity/taus';
import { gram } from '../../numeric/products';
import { cholesky } from '../../numeric/solve';
import { formatSize } from '../../report/format';
import { counted, listed, quoted } from '../../words';
import type { Options } from './options';
import { type RangeSets, searchByRule, uniteOver } from './rules';
import { readSample, type Sample } from './sample';
import { type Model, sensitivity, type Sets, type TaskInput, type TaskOutput } from './tasks';

/** All that was computed for one quantile in one group. With "sets": false it has none. */
export interface Fitted extends ModelSets {
  model: Model;
  keys: { quantile: number; group?: string };
  byTau: TaskOutput[];
  single: Sets[];
  asked: RangeSets[];
  stops: RangeSets[];
}

export interface KernelFit extends Sensitivity {
  sample: Sample;
  models: Fitted[];
  /** The two terms whose joint set is drawn. */
  joint: number[];
}

export const isCrowded = ({ regressors }: Options): boolean => regressors.length > 2;

const CROWDED =
  'With more than two regressors this method can take minutes, and its intervals are wide: "quantile-regression" suits such a model.';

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

async function runModels(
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
  const outputs = await runTasks({}, `${isCrowded(options) ? `${CROWDED} ` : ''}Quantiles and values of τ`);
  const byModel = outputs.map((byTau) => byTau.flatMap(({ sets }) => sets ?? []));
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
    const name = quantileLabel(model.quantile);
    return {
      model,
      keys: { quantile: model.quantile, group },
      label: group === undefined ? name : `${name}, ${options.by}=${group}`,
      byTau: outputs[m],
      single: byModel[m],
      unmoved: outputs[m].every(({ movable }) => !movable),
      asked: sets[m].slice(0, plan.asked.length),
      stops: sets[m].slice(plan.asked.length),
    };
  });
}

/** Groups have their own baselines in it, as they have their own models. */
function dropoutModelOf(
  { durations, dropouts, terms }: Sample,
  { by, intercept, level }: Options,
): DropoutModel | undefined {
  if (!intercept || terms.length < 2) return undefined;
  const { frame } = durations;
  const strata = frame.cells(by === undefined ? [] : [by], 'by');
  return modelDropout({ ...durations, strata }, dropouts, designOf(frame, terms.slice(1), 'absorbed'), level);
}

export async function fitKernel(context: Context, options: Options): Promise<KernelFit> {
  const { intercept, detrend, estimator, critical, replications, level, by } = options;
  const plan = planTaus(options, DIRECTIONS.positive.value, 0.025);
  const sample = readSample(context, options);
  const { kernel, groups, factors, terms, dropouts } = sample;
  checkOptions(
    options,
    terms.map(({ name }) => name),
  );
  if (isCrowded(options)) {
    context.notes.warn(CROWDED);
    context.progress(CROWDED, 0);
  }
  checkNodes(context, sample, options);
  const models = groups.flatMap(({ nodes }, group) =>
    [...new Set(options.quantiles)].map((quantile): Model => ({
      group,
      quantile,
      trend: detrend ? pilotTrend(kernel, nodes, quantile, intercept) : new Float64Array(terms.length),
    })),
  );
  const joint = terms.length === 2 ? [1, 0] : shownTerms(sample).slice(0, 2);
  const input = {
    sample: kernel,
    nodesByGroup: groups.map(({ nodes }) => nodes),
    models,
    copulas: plan.copulas,
    intercept,
    detrend,
    estimator,
    critical,
    replications,
    level,
    points: models.map(() => options.points.map((point) => Float64Array.from(point))),
    search: options.sets ? { factors, joint } : undefined,
  };
  return {
    sample,
    terms,
    plan,
    level,
    by,
    joint,
    dropouts,
    pointwise: false,
    models: await runModels(context, sample, input, plan, options),
    dropoutModel: options.sets && plan.taus.length > 1 ? dropoutModelOf(sample, options) : undefined,
  };
}
