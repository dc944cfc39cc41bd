import { InputError } from '../../errors';
import { impliedEvent } from '../../model/durations';
import { type Analysis, type Context, defineMethod, type Report } from '../../model/method';
import { sensitivityStep } from '../../model/next-steps';
import { CONCLUSIONS, formatPercent, formatSize } from '../../report/format';
import type { NextStep, Result } from '../../report/result';
import { table } from '../../report/tables';
import { listed } from '../../words';
import { options, type Options } from './options';

interface Assumption {
  name: string;
  /** What follows if it is rejected, and if it is not. */
  ifRejected: string;
  ifKept: string;
  /** The test, or what data it would take. */
  test: Analysis | string;
}

interface Finding {
  assumption: string;
  conclusion: Result['conclusion'] | 'not-tested';
  pValue?: number | null;
  follows: string;
}

function assumptionsOf(context: Context, options: Options): Assumption[] {
  const {
    time,
    censoringPoint,
    treatment,
    instrument,
    covariates,
    outcome,
    scheme,
    lower,
    upper,
    regressors,
    replications,
  } = options;
  const event =
    options.event ?? (time && censoringPoint && impliedEvent(context.dataset, time, censoringPoint));
  const lacking = (needs: Record<string, unknown>): string | undefined => {
    const absent = Object.keys(needs).filter((need) => needs[need] === undefined);
    return absent.length > 0 ? `It would take ${listed(absent)}.` : undefined;
  };
  return [
    {
      name: 'Independent censoring',
      ifRejected:
        'Kaplan-Meier, Cox and censored regressions are biased. A sensitivity analysis shows what survives.',
      ifKept: 'No sign against Kaplan-Meier, Cox or censored regression.',
      test: lacking({
        'a duration': time,
        "every row's censoring point, such as the time from its start to the end of the study":
          censoringPoint,
      }) ?? {
        method: 'censoring-independence',
        time,
        censoringPoint,
        event: options.event,
        strata: covariates,
        replications,
      },
    },
    {
      name: 'Exogenous treatment',
      ifRejected:
        'Differences in survival by treatment are not its effects. Compare by the instrument instead.',
      ifKept: 'Survival curves by treatment may be read causally, if the instrument is valid.',
      test: lacking({
        'a duration with its event indicator': time && event,
        'a treatment': treatment,
        'an instrument, such as a random offer': instrument,
      }) ?? { method: 'exogeneity', time, event, treatment, instrument, covariates, replications },
    },
    {
      name: 'Symmetric errors',
      ifRejected:
        "Neither tobit nor Powell's estimator can be relied on. A small complete sample would make both needless.",
      ifKept: "Powell's estimates may be used.",
      test: lacking({
        'an outcome that is censored or truncated at one fixed limit': outcome && (lower ?? upper),
      }) ?? { method: 'symmetry', outcome, scheme, lower, upper, regressors, replications },
    },
  ];
}

async function run(context: Context, options: Options): Promise<Report> {
  const { time, event, outcome, level } = options;
  if (time === undefined && outcome === undefined)
    throw new InputError(
      'There is nothing to check.',
      'Give "time" for a duration, or "outcome" with its limit.',
    );
  const assumptions = assumptionsOf(context, options);
  // A misspelt column is the user's slip, and must not pass for an assumption that cannot be tested.
  for (const source of [
    time,
    event,
    options.censoringPoint,
    options.treatment,
    options.instrument,
    outcome,
    ...options.covariates,
    ...options.regressors,
  ]) {
    if (source !== undefined) context.dataset.variable(source);
  }
  context.frame([]);
  const found: Finding[] = [];
  const nextSteps: NextStep[] = [];
  for (const [k, { name: assumption, test, ifRejected, ifKept }] of assumptions.entries()) {
    context.stage(k / assumptions.length, (k + 1) / assumptions.length);
    const result =
      typeof test === 'string'
        ? test
        : await context
            .include(test)
            .catch((error) => (error instanceof InputError ? error.message : Promise.reject(error as Error)));
    if (typeof result === 'string') {
      found.push({ assumption, conclusion: 'not-tested', follows: result });
      continue;
    }
    const { conclusion, tests, verdict } = result;
    found.push({
      assumption,
      conclusion,
      pValue: tests[0].pValue,
      follows: conclusion === 'rejected' ? ifRejected : conclusion === 'not-rejected' ? ifKept : verdict,
    });
    if (conclusion === 'rejected') nextSteps.push(result.nextSteps[0]);
  }
  if (found[0].conclusion === 'not-tested' && time && event)
    nextSteps.push(...sensitivityStep({ ...options, time, event }));

  const named = (conclusion: Finding['conclusion']): string[] =>
    found.filter((row) => row.conclusion === conclusion).map(({ assumption }) => assumption.toLowerCase());
  const [rejected, kept] = [named('rejected'), named('not-rejected')];
  const untested = [...named('not-tested'), ...named('inconclusive')];
  const parts = Object.entries({
    [`Rejected at the ${formatSize(level)} level`]: rejected,
    'Not rejected': kept,
    'Could not be tested': untested,
  });
  const count = rejected.length + kept.length;
  const findings = ['Not rejecting is no proof: each test below can say what power it had.'];
  if (count > 1) {
    findings.unshift(
      `Several tests raise the chance of a false rejection: with ${count}, to as much as ${formatPercent(Math.min(count * (1 - level), 1))}. To hold it at ${formatSize(level)}, count only p-values below ${Number(((1 - level) / count).toPrecision(2))}.`,
    );
  }
  if (found[0].conclusion === 'rejected' && found[1].pValue !== undefined) {
    context.notes.warn(
      'The test of exogeneity assumes independent censoring, which is rejected, so its own verdict is in doubt.',
    );
  }
  return {
    conclusion: rejected.length > 0 ? 'rejected' : kept.length > 0 ? 'not-rejected' : 'inconclusive',
    verdict: parts
      .flatMap(([label, names]) => (names.length > 0 ? [`${label}: ${listed(names)}.`] : []))
      .join(' '),
    findings,
    extras: { assumptions: found },
    nextSteps,
    display: () => ({
      tables: [
        table('Assumptions', found, [
          ['Assumption', 'text', ({ assumption }) => assumption],
          [
            'Verdict',
            'text',
            ({ conclusion }) => (conclusion === 'not-tested' ? 'Not tested' : CONCLUSIONS[conclusion]),
          ],
          ['p-value', 'p', ({ pValue }) => pValue],
          ['What follows', 'text', ({ follows }) => follows],
        ]),
      ],
      charts: [],
    }),
  };
}

export const checkAssumptions = defineMethod({
  id: 'check-assumptions',
  title: 'Check of assumptions',
  command: { id: 'checkAssumptions', title: 'Check Assumptions' },
  summary:
    'Runs every test that the columns allow, and sums them up. The tests follow as results of their own.',
  citation: '',
  options,
  run,
});
