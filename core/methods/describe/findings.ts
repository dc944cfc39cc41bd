import type { Report } from '../../model/method';
import type { Notes } from '../../notes';
import { counted, listed, quoted } from '../../words';
import type { Description } from './fit';

export function findingsOf(
  { rowCount, summaries }: Description,
  notes: Notes,
): Pick<Report, 'verdict' | 'findings' | 'nextSteps'> {
  for (const { name, flaw } of summaries)
    if (flaw) notes.warn(`${quoted(name)} cannot be used as it stands: ${flaw}.`);
  const piled = summaries.filter(({ numbers }) => numbers?.pileUps.length).map(({ name }) => name);
  const limited = summaries.filter(({ detectionLimits }) => detectionLimits).map(({ name }) => name);
  const incomplete = summaries.filter(({ missing }) => missing > 0).length;
  const limits = [
    ...(piled.length > 0 ? [`values pile up at a likely limit in ${listed(piled, 5)}`] : []),
    ...(limited.length > 0 ? [`values are written at a detection limit in ${listed(limited, 5)}`] : []),
  ];
  return {
    verdict: `There are ${counted(rowCount, 'row')} and ${counted(summaries.length, 'column')}, and ${limits.join('; ') || 'no column piles up at a limit'}.`,
    findings: [
      incomplete > 0
        ? `${counted(incomplete, 'column has', 'columns have')} missing values.`
        : 'No value is missing.',
    ],
    nextSteps: [{ label: 'Check assumptions', analysis: { method: 'check-assumptions' } }],
  };
}
