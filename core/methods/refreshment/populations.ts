/** Whether the two samples come from one population. */
import type { Frame } from '../../data/frame';
import { twoSampleTest } from '../../estimators/association';
import { errorModel, ordinaryLeastSquares } from '../../estimators/least-squares';
import { FRESH, INSIDE } from '../../estimators/moments/kinds';
import { pickSampling } from '../../estimators/sampling';
import { rejects } from '../../model/inference';
import { SIDES } from '../../model/limited/options';
import { chiSquareTail } from '../../numeric/distributions';
import { fromFunction } from '../../numeric/matrix';
import { partialForm } from '../../numeric/solve';
import { distinct, sorted } from '../../numeric/sorted';
import { gather, tabulate, which } from '../../numeric/vector';
import { statedP } from '../../report/format';
import type { TestRow } from '../../report/result';
import { quoted } from '../../words';
import type { Options } from './options';
import type { Samples } from './samples';

export interface Comparison {
  source: string;
  master: Float64Array;
  refreshment: Float64Array;
  test: TestRow;
}

type Outcome = Pick<TestRow, 'statistic' | 'pValue' | 'df'>;

/** For weights or clusters, which Kolmogorov and Smirnov's test cannot take: has every fifth the same share of refreshment rows? */
function fifthsTest(samples: Samples, all: Float64Array, rows: Int32Array): Outcome {
  const values = gather(all, rows);
  const ascending = sorted(values);
  const cuts = distinct(tabulate(4, (k) => ascending[Math.floor(((k + 1) * rows.length) / 5)])).filter(
    (cut) => cut < ascending[rows.length - 1],
  );
  const sampling = pickSampling(samples, rows);
  const { coefficients, covariance } = ordinaryLeastSquares(
    fromFunction(rows.length, cuts.length + 1, (i, j) => Number(j === 0 || values[i] > cuts[j - 1])),
    tabulate(rows.length, (i) => Number((samples.kinds[rows[i]] & FRESH) !== 0)),
    errorModel(sampling),
    sampling.weight,
  );
  const { statistic, df } = partialForm(
    coefficients,
    covariance,
    Array.from(cuts, (_, k) => k + 1),
  );
  return { statistic, df, pValue: chiSquareTail(statistic, df) };
}

/** Inside the limits both samples are complete, so there they must look alike if they share a population. */
export function compareSamples(samples: Samples, frame: Frame, options: Options): Comparison[] {
  const { kinds, labelled, limited, weight, clusters } = samples;
  const { notes } = frame.dataset;
  const compare = (
    values: Float64Array,
    insideOnly: boolean,
  ): { master: Float64Array; refreshment: Float64Array; outcome: Outcome } | undefined => {
    const rows = which(kinds.length, (i) => !insideOnly || (kinds[i] & INSIDE) !== 0);
    const [master, refreshment] = [0, FRESH].map((label) =>
      gather(
        values,
        rows.filter((i) => (kinds[i] & FRESH) === label),
      ).sort(),
    );
    if (master.length === 0 || refreshment.length === 0) return undefined;
    return {
      master,
      refreshment,
      outcome: weight || clusters ? fifthsTest(samples, values, rows) : twoSampleTest(master, refreshment),
    };
  };
  return (labelled ? limited : []).flatMap(({ source, values, ...limits }) => {
    for (const side of SIDES.filter((candidate) => typeof options.limits[source][candidate] === 'string')) {
      const test = compare(limits[side], options.scheme === 'truncated')?.outcome;
      if (!test || !rejects(test, options.level)) continue;
      notes.warn(
        `The limit ${quoted(String(options.limits[source][side]))} is distributed differently in the two samples (${statedP(test.pValue)}). The method takes the refreshment share to be the same at every limit, so its estimates may be biased.`,
      );
    }
    const found = compare(values, true);
    if (!found) return [];
    const { master, refreshment, outcome } = found;
    const test = { name: 'same-population', label: `Same population: ${source}`, term: source, ...outcome };
    if (rejects(test, options.level)) {
      notes.warn(
        `Inside the limits, ${quoted(source)} is distributed differently in the two samples (${statedP(test.pValue)}). If they are not from one population, the combined estimates are biased.`,
      );
    }
    return [{ source, master, refreshment, test }];
  });
}
