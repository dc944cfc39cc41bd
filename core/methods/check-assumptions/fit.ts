/** Runs each test that the columns allow. */
import { InputError } from '../../errors';
import { rejects } from '../../model/inference';
import type { Analysis, Context } from '../../model/method';
import { type DurationModel, sensitivityStep } from '../../model/next-steps';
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

export async function fit(
  context: Context,
  options: Options,
): Promise<{ found: Finding[]; nextSteps: NextStep[] }> {
  const { time, event, censoringPoint, entry, treatment, instrument, outcome, weight, cluster } = options;
  if (time === undefined && outcome === undefined)
    throw new InputError(
      'There is nothing to check.',
      'Give "time" for a duration, or "outcome" with its limit.',
    );
  // A misspelt column is the user's slip, and must not pass for an assumption that cannot be tested.
  const named = [time, event, censoringPoint, entry, treatment, instrument, outcome, weight, cluster];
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
    context.stage(k / assumptions.length, (k + 1) / assumptions.length);
    const { name, test } = assumption;
    const result = typeof test === 'string' ? test : (done.get(test.method) ?? (await attempt(test)));
    if (typeof test !== 'string') done.set(test.method, result);
    if (typeof result === 'string') {
      found.push({ assumption: name, conclusion: 'not-tested', follows: result });
      continue;
    }
    found.push(judge(assumption, result, options.level));
    const step = result.nextSteps.find(
      ({ analysis }) => analysis.method !== 'simulation' && !analysis.powerSamples,
    );
    if (found[k].conclusion === 'rejected' && step) steps.set(step.label, step);
  }
  // Independence that was not tested, or not rejected, may still fail.
  const model = durationModel(frame, options);
  const open = found[0].conclusion !== 'rejected' && model.time !== undefined && model.event !== undefined;
  const sensitivity = open ? sensitivityStep({ ...model, censoringPoint } as DurationModel) : [];
  return { found, nextSteps: [...steps.values(), ...sensitivity] };
}
