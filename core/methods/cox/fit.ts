/** The estimates, and the tests of the model and of its proportional hazards. */
import { transformFit } from '../../estimators/least-squares';
import { likelihoodRatio } from '../../estimators/survival/cox';
import { type Drift, driftScore, timeScale } from '../../estimators/survival/proportional-hazards';
import { fitRows, jointTests, termsBySource } from '../../model/regression/coefficients';
import { type CoxRegression, fitCoxRegression } from '../../model/durations/cox-regression';
import { type Durations, readDurations } from '../../model/durations/sample';
import { chiSquareTest, NO_ESTIMATE } from '../../model/inference';
import type { Context } from '../../model/method';
import { cellOf, sandwich, transpose } from '../../numeric/matrix';
import { apply } from '../../numeric/products';
import { invertUpper, partialForm } from '../../numeric/solve';
import type { EstimateRow, TestRow } from '../../report/result';
import type { Options } from './options';

export interface Fitted extends CoxRegression {
  sample: Durations;
  estimates: EstimateRow[];
  /** That every coefficient is zero. */
  overall?: TestRow;
  joint: TestRow[];
  /** Each is absent where the data say nothing of a change with time. */
  proportional?: TestRow;
  byTerm: TestRow[];
}

function overallTest(
  { design, fit, reported, robust }: CoxRegression,
  finite: number[],
): TestRow | undefined {
  if (!robust) {
    const named = { name: 'likelihood-ratio', label: 'Likelihood ratio' };
    return chiSquareTest(named, likelihoodRatio(fit), design.terms.length);
  }
  const { coefficients, covariance } = transformFit(design.toUser, reported);
  const { statistic, df } = partialForm(coefficients, covariance, finite, 1e-12);
  return df < finite.length ? undefined : chiSquareTest({ name: 'wald', label: 'Wald' }, statistic, df);
}

function driftTest(
  named: Pick<TestRow, 'name' | 'label'>,
  { score, variance, moments }: Drift,
  terms: number[],
): TestRow | undefined {
  const measured = terms.filter((k) => cellOf(variance, k, k) > 1e-9 * cellOf(moments, k, k));
  const { statistic, df } = partialForm(score, variance, measured, 1e-10);
  return df > 0 ? chiSquareTest(named, statistic, df) : undefined;
}

export function fit(context: Context, options: Options): Fitted {
  const sample = readDurations(context, options, options.regressors);
  const regression = fitCoxRegression(sample, options.regressors, options.ties);
  const { design, fit, reported, robust, infinite } = regression;
  const finite = [...design.terms.keys()].filter((k) => !infinite.has(k));
  const estimates = fitRows('cox', design, reported, options.level).map((row, k) =>
    infinite.has(k)
      ? {
          ...row,
          ...NO_ESTIMATE,
          infinite: infinite.get(k) === 1 ? 'positive' : 'negative',
        }
      : row,
  );

  const { scale, ranked } = timeScale(sample, fit.likelihood.model.sets);
  if (ranked) {
    context.notes.info(
      'So few rows are at risk early on that the Kaplan-Meier curve is no scale of time. The test of proportional hazards uses the ranks of the event times instead.',
    );
  }
  const drift = driftScore(fit, scale, robust ? { clusters: sample.clusters } : undefined);
  const toTerms = transpose(invertUpper(design.toUser));
  const ofTerms = {
    score: apply(toTerms, drift.score),
    variance: sandwich(toTerms, drift.variance),
    moments: sandwich(toTerms, drift.moments),
  };
  // A sum over clusters has no more independent directions than there are clusters, and could then never reject.
  const testable = (terms: number[]): number[] =>
    terms.length < (sample.clusters?.count ?? Infinity) / 2 ? terms : [];
  const byTerm = [...termsBySource(design.terms)].flatMap(([term, own]) => {
    const named = { name: 'proportional-hazards-term', label: `Proportional hazards: ${term}` };
    const test = driftTest(named, ofTerms, testable(own.filter((k) => !infinite.has(k))));
    return test ? [{ ...test, term }] : [];
  });
  const overall = overallTest(regression, finite);
  return {
    ...regression,
    sample,
    estimates,
    overall: overall && { ...overall, descriptive: true },
    joint: jointTests('cox', design, reported, [...infinite.keys()]),
    proportional: driftTest(
      { name: 'proportional-hazards', label: 'Proportional hazards' },
      infinite.size > 0 ? ofTerms : drift,
      testable(finite),
    ),
    byTerm,
  };
}
