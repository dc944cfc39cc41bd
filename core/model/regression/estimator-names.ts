/** Estimators and intervals as a reader knows them. */
import { ESTIMATOR_LABELS } from '../limited/normal-fit';

const NAMES: Record<string, string | undefined> = {
  ...ESTIMATOR_LABELS,
  scls: 'Powell (SCLS)',
  stls: 'Powell (STLS)',
  powell: "Powell's quantile regression",
  'peng-huang': 'Peng and Huang',
  gmm: 'GMM',
  el: 'Empirical likelihood',
  'el-ratio': 'Empirical likelihood ratio',
  'anderson-rubin': 'Anderson–Rubin',
  survival: 'Kaplan-Meier survival',
  quantile: 'Kaplan-Meier quantile',
  'kaplan-meier': 'Kaplan-Meier',
  'by-instrument': 'By instrument',
  complier: 'Effect on compliers',
  'by-treatment': 'By treatment, as chosen',
  gap: 'Gap: by treatment less compliers',
};

/** An id that is plain words reads as them. */
export function estimatorName(id: string): string {
  return NAMES[id] ?? id.charAt(0).toUpperCase() + id.slice(1).replaceAll('-', ' ');
}
