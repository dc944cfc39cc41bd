/** Runs each test that the columns allow. */
import { InputError } from '../../errors';
import { rejects } from '../../model/inference';
import type { Analysis, Context } from '../../model/method';
import { type DurationModel, sensitivityStep } from '../../model/durations/next-steps';
import type { NextStep, Result } from '../../report/result';
import { type Assumption, assumptionsOf } from './assumptions';
import { durationModel } from './model';
import type { Options } from './options';

export interface Finding {
  assumption: string;
  conclusion: Result['conclusion'] | 'not-tested';
  pValue?: number | null;
  follows: string;
  /** The name of the result that holds the test. */
  result?: string;
}

function judge(
  { name: assumption, ifRejected, ifKept, by }: Assumption,
  result: Result,
  level: number,
): Finding {
  const test = result.tests.find(({ name }) => name === (by ?? result.decidedBy));
  const own =
    !test || test.pValue === null || test.inconclusive
      ? 'inconclusive'
      : rejects(test, level)
        ? 'rejected'
        : 'not-rejected';
  const conclusion = by ? own : result.conclusion;
  const follows =
    conclusion === 'rejected'
      ? ifRejected
      : conclusion === 'not-rejected'
        ? (ifKept ?? result.verdict)
        : result.verdict;
  return { assumption, conclusion, pValue: test?.pValue, follows, result: result.name };
}

export interface Checked {
  found: Finding[];
  /** The assumptions of the kind of model that the user does not have. */
  foreign: string[];
  /** Every analysis that ran. */
  results: Result[];
  nextSteps: NextStep[];
}

const isPower = ({ analysis }: NextStep): boolean =>
  analysis.method === 'simulation' || Boolean(analysis.powerSamples);

export async function fit(context: Context, options: Options): Promise<Checked> {
  const { time, event, censoringPoint, dropout, entry, treatment, instrument, outcome, weight, cluster } =
    options;
  if (time === undefined && outcome === undefined)
    throw new InputError(
      'There is nothing to check.',
      'Give "time" for a duration, or "outcome" with its limit.',
    );
  // A misspelt column is the user's slip, and must not pass for an assumption that cannot be tested.
  const named = [
    time,
    event,
    censoringPoint,
    dropout,
    entry,
    treatment,
    instrument,
    outcome,
    weight,
    cluster,
  ];
  for (const source of [...named, ...options.covariates, ...options.strata, ...options.regressors])
    if (source !== undefined) context.dataset.variable(source);
  const frame = context.frame([]);
  const assumptions = assumptionsOf(frame, options);

  const done = new Map<string, Result | string>();
  const attempt = (analysis: Analysis): Promise<Result | string> =>
    context
      .include(analysis)
      .catch((error) => (error instanceof InputError ? error.message : Promise.reject(error as Error)));
  const found: Finding[] = [];
  const steps = new Map<string, NextStep>();
  for (const [k, assumption] of assumptions.entries()) {
    context.stage((0.9 * k) / assumptions.length, (0.9 * (k + 1)) / assumptions.length);
    const { name, test } = assumption;
    const result = typeof test === 'string' ? test : (done.get(test.method) ?? (await attempt(test)));
    if (typeof test !== 'string') done.set(test.method, result);
    if (typeof result === 'string') {
      found.push({ assumption: name, conclusion: 'not-tested', follows: result });
      continue;
    }
    found.push(judge(assumption, result, options.level));
    if (found[k].conclusion !== 'rejected') continue;
    const remedies = result.nextSteps.filter((step) => !isPower(step));
    // Cox's model has a remedy for each regressor that drifts, and the others one.
    for (const step of remedies.slice(0, result.method === 'cox' ? undefined : 1))
      steps.set(step.label, step);
  }

  // Independence may fail whether or not it could be tested, so what rests on it is followed along τ.
  const model = durationModel(frame, options);
  const independence = done.get('censoring-independence') as Result | undefined;
  const direction =
    found[0].conclusion === 'rejected'
      ? (independence?.direction as { dependence: 'positive' | 'negative' }).dependence
      : undefined;
  const [step] =
    model.time && model.event
      ? sensitivityStep({ ...model, censoringPoint, dropout } as DurationModel, direction)
      : [];
  context.stage(0.9, 1);
  const sensitivity = step && typeof done.get('cox') === 'object' ? await attempt(step.analysis) : undefined;
  if (typeof sensitivity === 'object') {
    done.set(sensitivity.method, sensitivity);
    found[0].result ??= sensitivity.name;
    steps.delete(step.label);
    for (const next of sensitivity.nextSteps) if (next.analysis.method !== 'cox') steps.set(next.label, next);
  } else if (step) {
    if (sensitivity) context.notes.warn(`There is no sensitivity analysis. ${sensitivity}`);
    steps.set(step.label, step);
  }
  return {
    found,
    foreign: assumptions.filter(({ of }) => options[of] === undefined).map(({ name }) => name),
    results: [...done.values()].filter((result) => typeof result === 'object'),
    // Plain curves by a treatment that people selected themselves into would be no remedy.
    nextSteps: [...steps.values()].filter(
      ({ analysis }) => found[1].conclusion !== 'rejected' || analysis.by !== treatment,
    ),
  };
}
