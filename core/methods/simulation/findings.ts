import type { Report } from '../../model/method';
import { extent } from '../../numeric/vector';
import { formatNumber, formatPercent } from '../../report/format';
import { counted, listed } from '../../words';
import { describeCell, type Fit } from './fit';
import type { Options } from './options';
import type { Accuracy, Rate } from './summaries';

/** Where the user has stated true values, the study is about the estimates, and those come first. */
function verdictOf({ rates, accuracy, varied }: Fit, setting: string, ofEstimates: boolean): string[] {
  const lead = rates.filter(({ label, size }) => label === rates[0].label && size === rates[0].size);
  const at = ({ parameters }: Rate | Accuracy): string =>
    varied.length > 0 ? ` at ${describeCell(parameters, varied)}` : '';
  const sentences: string[] = [];
  if (lead.length > 0) {
    const ends = extent(lead.map(({ rate }) => rate)).map(
      (rate) => lead.find((row) => row.rate === rate) as Rate,
    );
    const shares = [...new Set(ends)].map((row) => `${formatPercent(row.rate)} of samples${at(row)}`);
    sentences.push(
      `In ${setting}, the test (${lead[0].label}, nominal ${formatPercent(lead[0].size)}) rejected in ${listed(shares)}.`,
    );
    const strong = lead.find(({ rate }) => rate >= 0.8);
    if (varied.length === 1 && ends[0].rate < 0.8)
      sentences.push(
        strong ? `Power first reached 80%${at(strong)}.` : 'Power did not reach 80% anywhere on this grid.',
      );
  }
  const coverages = accuracy.flatMap(({ coverage }) => coverage ?? []);
  if ((ofEstimates || lead.length === 0) && accuracy.length > 0) {
    const worst = accuracy.reduce((most, row) =>
      Math.abs(row.bias ?? 0) > Math.abs(most.bias ?? 0) ? row : most,
    );
    const parts = [
      coverages.length > 0 && `coverage ran from ${extent(coverages).map(formatPercent).join(' to ')}`,
      worst.bias !== undefined &&
        `the largest bias was ${formatNumber(worst.bias, 3)} (${worst.label}, ${worst.term}${at(worst)})`,
    ];
    sentences.unshift(`In ${setting}, ${parts.filter(Boolean).join(', and ')}.`);
  }
  return sentences;
}

export function findings(fit: Fit, { samples, bootstrap, truth }: Options): Omit<Report, 'display'> {
  const { named, design, cells, analysis, varied, sizes, rates, verdicts, accuracy, failedSamples } = fit;
  const warp = bootstrap === 'warp-speed';
  const [{ n, censoring }] = cells;
  const fixed = [
    !varied.includes('n') && counted(n, 'row'),
    censoring !== undefined &&
      !varied.includes('censoring') &&
      `${formatPercent(censoring)} ${design.keep ? 'truncated' : 'censored'}`,
  ];
  const setting = [named?.description ?? 'your design', listed(fixed.filter((part) => part !== false))]
    .filter(Boolean)
    .join(', with ');
  const [verdict, ...further] = verdictOf(fit, setting, truth !== undefined);
  return {
    conclusion: 'estimated',
    verdict,
    findings: [
      ...further,
      ...(verdicts.length > 0
        ? [
            `That test does not always decide here. The verdict was a rejection in ${[...new Set(extent(verdicts.map(({ rate }) => rate)).map(formatPercent))].join(' to ')} of samples.`,
          ]
        : []),
      `Each setting has ${counted(samples, 'sample')}${warp ? ', with one bootstrap replicate in each, pooled into one critical value' : ''}.`,
      ...(named
        ? [
            'These figures describe that design and not your data, where a violation may take another form and be easier or harder to detect.',
          ]
        : []),
    ],
    rows: { samples: samples * cells.length, failedSamples },
    extras: { rates: [...rates, ...verdicts], accuracy },
    resolved: { analysis, sizes },
  };
}
