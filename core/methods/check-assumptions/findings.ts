import type { Report } from '../../model/method';
import type { Notes } from '../../notes';
import { formatPercent, formatSize } from '../../report/format';
import { listed } from '../../words';
import type { Finding } from './fit';

export function findings(
  found: Finding[],
  level: number,
  notes: Notes,
): Pick<Report, 'conclusion' | 'verdict' | 'findings'> {
  const named = (conclusion: Finding['conclusion']): string[] =>
    found.filter((row) => row.conclusion === conclusion).map(({ assumption }) => assumption.toLowerCase());
  const [rejected, kept] = [named('rejected'), named('not-rejected')];
  const parts = Object.entries({
    [`Rejected at the ${formatSize(level)} level`]: rejected,
    'Not rejected': kept,
    Inconclusive: named('inconclusive'),
    'Could not be tested': named('not-tested'),
  });
  const count = rejected.length + kept.length;
  const findings = ['Not rejecting is no proof: a test can miss a departure that matters.'];
  if (count > 1) {
    findings.unshift(
      `Several tests raise the chance of a false rejection: with ${count}, to as much as ${formatPercent(Math.min(count * (1 - level), 1))}. To hold it at ${formatSize(level)}, count only p-values below ${Number(((1 - level) / count).toPrecision(2))}.`,
    );
  }
  if (found[0].conclusion === 'rejected' && found[1].pValue !== undefined) {
    notes.warn(
      'The test of exogeneity assumes independent censoring, which is rejected, so its own verdict is in doubt.',
    );
  }
  return {
    conclusion: rejected.length > 0 ? 'rejected' : kept.length > 0 ? 'not-rejected' : 'inconclusive',
    verdict: parts
      .flatMap(([label, names]) => (names.length > 0 ? [`${label}: ${listed(names)}.`] : []))
      .join(' '),
    findings,
  };
}
