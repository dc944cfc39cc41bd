import { INTERCEPT } from '../../data/terms';
import { FRESH, INSIDE } from '../../estimators/moments/kinds';
import { rejects } from '../../model/inference';
import type { Report } from '../../model/method';
import { formatNumber, formatSize, statedP } from '../../report/format';
import type { EstimateRow, TestRow } from '../../report/result';
import { counted, formatCount, listed } from '../../words';
import type { Gain } from './comparisons';
import type { RefreshmentFit } from './fit';
import type { Options } from './options';
import type { Samples } from './samples';

function describeSamples({ counts, labelled, limited }: Samples, { scheme }: Options): string[] {
  if (limited.length === 0) return [];
  const outside = `${formatCount(counts[FRESH])} outside the limits`;
  if (!labelled)
    return [
      `Of the rows, ${formatCount(counts[INSIDE])} are inside the limits${scheme === 'censored' ? `, ${formatCount(counts[0])} censored` : ''} and ${outside}.`,
    ];
  const state = scheme === 'censored' ? `${formatCount(counts[0])} of them censored` : 'truncated';
  return [
    `The master sample has ${counted(counts[0] + counts[INSIDE], 'row')}, ${state}. The refreshment sample has ${formatCount(counts[FRESH] + counts[INSIDE + FRESH])}, with ${outside}.`,
  ];
}

/** Speaks of the coefficient on which the naive fit is furthest off. */
function verdictOf(
  combined: EstimateRow[],
  gains: Gain[],
  overidentifying: TestRow | undefined,
  { level, scheme }: Options,
): string {
  if (overidentifying && rejects(overidentifying, level)) {
    return `The moments contradict each other at the ${formatSize(level)} level (Hansen's J, ${statedP(overidentifying.pValue)}): an instrument or a moment is invalid, so these estimates cannot be relied on.`;
  }
  const weight = (k: number): number =>
    combined[k].term?.endsWith(INTERCEPT) ? -1 : Math.abs(gains[k]?.naiveErrorInStdErrors ?? 0);
  const lead = combined.reduce((best, _, k) => (weight(k) > weight(best) ? k : best), 0);
  const { term, estimate, stdError } = combined[lead];
  const stated = `${term === INTERCEPT ? 'the mean' : `the estimate for ${term}`} is ${formatNumber(estimate)} (standard error ${formatNumber(stdError, 2)})`;
  const error = gains[lead]?.naiveError;
  if (error === undefined) return `By GMM, ${stated}.`;
  return `Corrected for ${scheme === 'censored' ? 'censoring' : 'truncation'}, ${stated}, where the naive fit gives ${formatNumber(Number(estimate) + error)}.`;
}

export function findings(
  { samples, combined, gains, hansen, restrictions }: RefreshmentFit,
  options: Options,
): Pick<Report, 'conclusion' | 'verdict' | 'findings' | 'rows'> {
  const { level } = options;
  const findings = describeSamples(samples, options);
  if (hansen && !rejects(hansen, level))
    findings.push(`Hansen's test does not reject the model's moments (${statedP(hansen.pValue)}).`);
  const restricted = restrictions.at(-1);
  if (restricted) {
    findings.push(
      `The hypothesis ${listed(options.restrictions)} is ${rejects(restricted, level) ? '' : 'not '}rejected (${restricted.label.toLowerCase()}, ${statedP(restricted.pValue)}).`,
    );
  }
  const { counts } = samples;
  return {
    conclusion: hansen && rejects(hansen, level) ? 'rejected' : 'estimated',
    verdict: verdictOf(combined, gains, hansen, options),
    findings,
    rows: {
      censored: counts[0],
      outside: counts[FRESH],
      ...(samples.labelled && { refreshment: counts[FRESH] + counts[INSIDE + FRESH] }),
    },
  };
}
