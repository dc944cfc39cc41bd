/** The Cramér–von Mises and Kolmogorov–Smirnov tests of one contrast. The first leads the verdict. */
import type { Notes } from '../../notes';
import { bootstrapChart } from '../../report/charts';
import { statedP } from '../../report/format';
import type { Chart, TestRow } from '../../report/result';
import { bootstrapTest, rejects } from '../inference';

const NAMES = {
  cramerVonMises: { name: 'cramer-von-mises', label: 'Cramér–von Mises' },
  kolmogorovSmirnov: { name: 'kolmogorov-smirnov', label: 'Kolmogorov–Smirnov' },
};

export type Pair = Record<keyof typeof NAMES, number>;

export interface JudgedPair {
  tests: TestRow[];
  draws: Record<string, number[]>;
  /** A sentence, if the two tests disagree. */
  dissent: string[];
  charts(): Chart[];
}

export function judgePair(observed: Pair, replicates: Pair[], level: number, notes: Notes): JudgedPair {
  const keys = Object.keys(NAMES) as (keyof Pair)[];
  const draws = Object.fromEntries(
    keys.map((key) => [NAMES[key].name, replicates.map((replicate) => replicate[key])]),
  );
  const tests = keys.map((key) =>
    bootstrapTest(NAMES[key], observed[key], draws[NAMES[key].name], level, notes),
  );
  const agree = rejects(tests[0], level) === rejects(tests[1], level);
  return {
    tests,
    draws,
    dissent: agree
      ? []
      : [
          `The Kolmogorov–Smirnov test points the other way (${statedP(tests[1].pValue)}); the verdict follows Cramér–von Mises.`,
        ],
    charts: () => tests.map((test) => bootstrapChart(test, draws[test.name])),
  };
}
