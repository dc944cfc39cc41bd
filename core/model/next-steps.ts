/** Analyses that several methods lead on to. */
import type { NextStep } from '../report/result';

/** Where to go when independent censoring is rejected or cannot be tested. Only Frank's family allows negative dependence. */
export function sensitivityStep(
  time: string,
  event: string,
  direction: 'positive' | 'negative' = 'positive',
): NextStep {
  const negative = {
    copula: 'frank',
    tau: [
      [0, 0],
      [-0.2, 0],
      [-0.5, 0],
    ],
  };
  return {
    label: 'See what survives dependent censoring',
    analysis: { method: 'quantile-sensitivity', time, event, ...(direction === 'negative' && negative) },
  };
}
