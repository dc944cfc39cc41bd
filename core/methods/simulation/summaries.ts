/** Rejection rates, bias and coverage of one cell, each with its Monte Carlo error. */
import { bootstrapP, rateError, rejects } from '../../model/inference';
import { Random } from '../../numeric/random';
import { sorted } from '../../numeric/sorted';
import { mean, standardDeviation, tabulate } from '../../numeric/vector';
import type { Parameters } from './draw';
import type { Outcome } from './samples';

export interface Rate {
  parameters: Parameters;
  test: string;
  label: string;
  size: number;
  rate: number;
  rateError: number;
  samples: number;
}

export interface Accuracy {
  parameters: Parameters;
  estimator: string;
  label: string;
  term: string;
  truth: number;
  bias?: number;
  biasError?: number;
  rootMeanSquaredError?: number;
  coverage?: number;
  coverageError?: number;
  samples: number;
}

type Success = Exclude<Outcome, { failure: string }>;

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items)
    (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item)))?.push(item);
  return [...groups.values()];
}

/** Giacomini, Politis and White's warp-speed method: every statistic is judged against all the samples' single draws. */
function warpRate(tests: Success['tests'], size: number): number {
  const draws = sorted(tests.map(({ draw }) => draw as number));
  return mean(
    tests.map(({ statistic }) =>
      Number(rejects({ pValue: bootstrapP(statistic as number, draws) }, 1 - size)),
    ),
  );
}

/** The pooled critical value is itself noisy, so the binomial formula would understate the error. */
function warpError(tests: Success['tests'], size: number): number {
  const random = new Random(0);
  return standardDeviation(
    tabulate(100, () =>
      warpRate(
        tests.map(() => tests[random.below(tests.length)]),
        size,
      ),
    ),
  );
}

export function ratesOf(outcomes: Success[], parameters: Parameters, sizes: number[]): Rate[] {
  return groupBy(
    outcomes.flatMap(({ tests }) => tests),
    ({ label }) => label,
  ).flatMap((tests) =>
    sizes.map((size) => {
      const pooled = tests[0].draw !== undefined;
      const rate = pooled
        ? warpRate(tests, size)
        : mean(tests.map((test) => Number(rejects(test, 1 - size))));
      const error = pooled
        ? Math.max(warpError(tests, size), rateError(0, tests.length))
        : rateError(rate, tests.length);
      return {
        parameters,
        test: tests[0].name,
        label: tests[0].label,
        size,
        rate,
        rateError: error,
        samples: tests.length,
      };
    }),
  );
}

/** Where some sample's verdict does not follow the first test, the verdicts are counted too. `size` is theirs. */
export function verdictRates(byCell: Success[][], cells: Parameters[], size: number): Rate[] {
  const all = byCell.flat();
  if (all.every(({ verdict }) => !verdict || verdict.decidedBy === all[0].tests[0]?.name)) return [];
  return byCell.flatMap((outcomes, k) => {
    const [samples, rate] = [
      outcomes.length,
      mean(outcomes.map(({ verdict }) => Number(verdict?.conclusion === 'rejected'))),
    ];
    const row = { parameters: cells[k], test: 'verdict', label: 'The deciding test', size };
    return samples > 0 ? [{ ...row, rate, rateError: rateError(rate, samples), samples }] : [];
  });
}

export function accuracyOf(
  outcomes: Success[],
  parameters: Parameters,
  truths: Map<string, number>,
): Accuracy[] {
  return groupBy(
    outcomes.flatMap(({ estimates }) => estimates),
    ({ estimator, term }) => `${estimator} ${term}`,
  ).map((rows) => {
    const [{ estimator, label, term }] = rows;
    const truth = truths.get(term) as number;
    const errors = rows.flatMap(({ estimate }) => (estimate === undefined ? [] : [estimate - truth]));
    const covered = rows.flatMap(({ interval }) =>
      interval
        ? [
            Number(
              interval !== 'empty' &&
                (interval[0] ?? -Infinity) <= truth &&
                truth <= (interval[1] ?? Infinity),
            ),
          ]
        : [],
    );
    return {
      parameters,
      estimator,
      label,
      term,
      truth,
      ...(errors.length > 1 && {
        bias: mean(errors),
        biasError: standardDeviation(errors) / Math.sqrt(errors.length),
        rootMeanSquaredError: Math.sqrt(mean(errors.map((error) => error * error))),
      }),
      ...(covered.length > 0 && {
        coverage: mean(covered),
        coverageError: rateError(mean(covered), covered.length),
      }),
      samples: rows.length,
    };
  });
}
