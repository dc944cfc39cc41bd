/** Options in a reader's words. */
import { formatNumber } from './format';

const LABELS = new Map(
  Object.entries({
    time: 'Duration',
    by: 'Groups',
    where: 'Only rows where',
    lower: 'Lower limit',
    upper: 'Upper limit',
    scheme: 'Beyond a limit',
    entry: 'Late entry',
    tau: 'Kendall’s τ',
    level: 'Confidence level',
    vcov: 'Standard errors',
    refreshment: 'Complete rows',
    data: 'A second file',
    at: 'Evaluate at',
    from: 'Given survival to',
    cdf: 'Distribution of',
    cdfAt: 'Distribution at',
    missing: 'Codes for missing',
  }),
);

export function optionLabel(key: string): string {
  const words = key.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return LABELS.get(key) ?? words.charAt(0).toUpperCase() + words.slice(1);
}

/** The options that state a model, in the order in which they are read out. */
const PHRASES = Object.entries({
  models: 'models',
  design: 'design',
  time: 'duration',
  event: 'event',
  outcome: 'outcome',
  lower: 'lower limit',
  upper: 'upper limit',
  censoredBelow: 'censored below where',
  censoredAbove: 'censored above where',
  limits: 'cut off in',
  regressors: 'on',
  quantiles: 'quantiles',
  instruments: 'instruments',
  treatment: 'treatment',
  instrument: 'instrument',
  by: 'by',
  covariates: 'given',
  strata: 'within',
  censoringPoint: 'censoring point',
  dropout: 'dropouts',
  refreshment: 'complete rows',
  entry: 'entry',
  weight: 'weighted by',
  cluster: 'clustered by',
  where: 'only where',
});

function inWords(value: unknown): string {
  if (typeof value === 'number') return formatNumber(value).replace(/(\.\d*[1-9])0+$/, '$1');
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? value : '';
  if (Array.isArray(value)) return value.map(inWords).join(', ');
  return Object.entries(value)
    .map(([key, inner]) => `${key} ${inWords(inner)}`)
    .join(', ');
}

/** The model, as pairs of a phrase and the user's own text. `where` is the condition of the whole config. */
export function modelLine(options: Record<string, unknown>, where?: string): [string, string][] {
  const conditions = [where, options.where].filter(Boolean).map(inWords);
  const stated: Record<string, unknown> = { ...options, where: conditions.join(' and ') };
  if (typeof options.design === 'object') stated.design = 'your own';
  const parts = PHRASES.map(([key, phrase]): [string, string] => [
    options.scheme === 'truncated' ? phrase.replace('limit', 'truncation point') : phrase,
    inWords(stated[key]),
  ]);
  return parts.filter(([, text]) => text !== '');
}
