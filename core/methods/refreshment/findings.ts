import { INTERCEPT } from '../../data/terms';
import { FRESH, INSIDE } from '../../estimators/moments/kinds';
import { rejects } from '../../model/inference';
import type { Report } from '../../model/method';
import { formatNumber, formatSize, statedP } from '../../report/format';
import { named } from '../../report/names';
import { counted, formatCount, listed } from '../../words';
import type { RefreshmentFit } from './fit';
import type { Options } from './options';
import type { Samples } from './samples';
import { describeSet } from './strength';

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
function describeEstimate({ combined, gains }: RefreshmentFit, { scheme }: Options): string {
  const weight = (k: number): number =>
    combined[k].term?.endsWith(INTERCEPT) ? -1 : Math.abs(gains[k]?.naiveErrorInStdErrors ?? 0);
  const lead = combined.reduce((best, _, k) => (weight(k) > weight(best) ? k : best), 0);
  const { term, estimate, stdError } = combined[lead];
  const stated = `${term === INTERCEPT ? 'the mean' : `the estimate for ${named(term)}`} is ${formatNumber(estimate)} (standard error ${formatNumber(stdError, 2)})`;
  const error = gains[lead]?.naiveError;
  if (error === undefined) return `By GMM, ${stated}.`;
  return `Corrected for ${scheme === 'censored' ? 'censoring' : 'truncation'}, ${stated}, where the naive fit gives ${formatNumber(Number(estimate) + error)}.`;
}

/** Hansen's test rejects valid instruments too often where they are weak, or many for the rows that carry the weight. */
function decide(fit: RefreshmentFit, options: Options): Pick<Report, 'conclusion' | 'verdict' | 'decidedBy'> {
  const { hansen, thin, strengths } = fit;
  const { level } = options;
  const weak = strengths.find((strength) => strength.weak);
  const contradicted = hansen !== undefined && rejects(hansen, level);
  if (contradicted && !thin && (!weak || weak.robust?.empty)) {
    return {
      conclusion: 'rejected',
      decidedBy: hansen.name,
      verdict: `The moments contradict each other at the ${formatSize(level)} level (Hansen's J, ${statedP(hansen.pValue)}): an instrument or a moment is invalid, so these estimates cannot be relied on.`,
    };
  }
  const sentences = [
    weak
      ? `The instruments for ${named(weak.term)} are weak (first-stage F = ${formatNumber(weak.least, 3)}), so the GMM estimates and their errors cannot be relied on.`
      : describeEstimate(fit, options),
    weak?.robust && `The Anderson–Rubin interval, which allows for that, is ${describeSet(weak.robust)}.`,
    thin &&
      `Too few rows or clusters carry so many moments: every interval may be too narrow${hansen ? `, and Hansen's J (${statedP(hansen.pValue)}) cannot tell whether the moments are valid` : ''}.`,
    !thin &&
      contradicted &&
      `Hansen's J rejects (${statedP(hansen.pValue)}), which weak instruments alone can cause.`,
  ];
  return {
    conclusion: hansen && (thin || contradicted) ? 'inconclusive' : 'estimated',
    verdict: sentences.filter(Boolean).join(' '),
  };
}

export function findings(
  fit: RefreshmentFit,
  options: Options,
): Pick<Report, 'conclusion' | 'verdict' | 'decidedBy' | 'findings' | 'rows'> {
  const { samples, hansen, restrictions, thin, strengths } = fit;
  const { level } = options;
  const findings = describeSamples(samples, options);
  if (strengths.length > 0 && !strengths.some(({ weak }) => weak))
    findings.push(
      `The first-stage F is ${listed(
        strengths.map(({ term, least }) => `${formatNumber(least, 3)} for ${named(term)}`),
        4,
      )}.`,
    );
  if (hansen && !thin && !rejects(hansen, level))
    findings.push(`Hansen's test does not reject the model's moments (${statedP(hansen.pValue)}).`);
  const restricted = restrictions.at(-1);
  if (restricted) {
    findings.push(
      `The hypothesis ${listed(options.restrictions)} is ${rejects(restricted, level) ? '' : 'not '}rejected (${restricted.label.toLowerCase()}, ${statedP(restricted.pValue)}).`,
    );
  }
  const { counts } = samples;
  return {
    ...decide(fit, options),
    findings,
    rows: {
      censored: counts[0],
      outside: counts[FRESH],
      ...(samples.clusters && { clusters: samples.clusters.count }),
      ...(samples.labelled && { refreshment: counts[FRESH] + counts[INSIDE + FRESH] }),
    },
  };
}
