/** Numbers as every view prints them. */
import { formatCount } from '../words';
import type { CellFormat, Result } from './result';

const ABSENT = '–';

/** Four significant digits, but all the digits of a whole part. */
export function formatNumber(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined || Number.isNaN(value)) return ABSENT;
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '-∞';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(digits - 1);
  return Number.isInteger(value) || size >= 10 ** digits - 0.5
    ? String(Math.round(value))
    : value.toPrecision(digits);
}

/** To so many decimals, if any are given and the number is of a size for them. A zero has no sign. */
export function formatFixed(value: number | null, decimals?: number): string {
  if (decimals === undefined || value === null || !(Math.abs(value) < 1e12)) return formatNumber(value);
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

export function formatP(p: number): string {
  return p < 0.0001 ? '< 0.0001' : p.toFixed(p < 0.1 ? 4 : 3).replace(/^(0\.\d{3})0$/, '$1');
}

/** "p = 0.004", or "p < 0.0001". */
export function statedP(p: number | null): string {
  return p === null ? 'no p-value' : `p ${p < 0.0001 ? '' : '= '}${formatP(p)}`;
}

export function formatPercent(share: number): string {
  const percent = 100 * share;
  const rounded = Number(percent.toFixed(1));
  return `${rounded === 0 && percent !== 0 ? Number(percent.toPrecision(1)) : rounded}%`;
}

/** "5%" for a confidence level of 0.95. */
export function formatSize(level: number): string {
  return `${Number((100 * (1 - level)).toPrecision(6))}%`;
}

/** "at the 5% level (p = 0.004)". */
export function atLevel(level: number, p: number | null): string {
  return `at the ${formatSize(level)} level (${statedP(p)})`;
}

export function formatInterval(
  lower: number | null | undefined,
  upper: number | null | undefined,
  digits?: number,
): string {
  return `${formatNumber(lower, digits)} to ${formatNumber(upper, digits)}`;
}

/** An interval's two ends, of which a missing one is infinite. */
export function formatEnds(interval: readonly (number | null)[], decimals?: number): string[] {
  return interval.map((end, k) => formatFixed(end ?? (k ? Infinity : -Infinity), decimals));
}

export function formatCell(cell: string | number | null, format: CellFormat): string {
  if (cell === null || cell === undefined) return ABSENT;
  if (typeof cell === 'string') return cell;
  if (format === 'count') return formatCount(cell);
  if (format === 'p') return formatP(cell);
  return format === 'percent' ? formatPercent(cell) : formatNumber(cell);
}

export const CONCLUSIONS: Record<Result['conclusion'], string> = {
  rejected: 'Rejected',
  'not-rejected': 'Not rejected',
  inconclusive: 'Inconclusive',
  estimated: 'Result',
};

export function describeRows({ rows, provenance }: Result): string {
  if (provenance.file === undefined) return 'Simulated data';
  const files = [provenance.file, ...(provenance.otherFiles ?? []).map(({ file }) => file)];
  return `${formatCount(rows.used)} of ${formatCount(rows.read)} rows used, from ${files.join(' and ')}`;
}

function describeSettings(settings: Record<string, unknown>): string {
  return Object.entries(settings)
    .map(([key, value]) => `${key}: ${JSON.stringify(value)}`)
    .join(', ');
}

/** What it takes to repeat and to cite a result, as labelled lines. */
export function recordOf({ provenance, options, compared = [], citation }: Result): [string, string][] {
  const { version, seed, file, sha256, reading, derive, where, otherFiles = [] } = provenance;
  const files = file === undefined ? [] : [{ file, sha256, reading }, ...otherFiles];
  const lines: [string, string | undefined][] = [
    ['Software', `Censtat ${version}, seed ${seed}`],
    ...files.flatMap((data): [string, string][] => [
      ['Data', `${data.file}, SHA-256 ${data.sha256}`],
      ['Read as', describeSettings(data.reading ?? {})],
    ]),
    ['Derived', derive && describeSettings(derive)],
    ['Where', where],
    ['Options', describeSettings(options)],
    ...compared.map((model): [string, string] => [
      'Model',
      `${model.name}, with ${describeSettings(model.options)}`,
    ]),
    ['Cite', citation],
  ];
  return lines.filter((line): line is [string, string] => Boolean(line[1]));
}

export const recordText = (result: Result): string[] =>
  recordOf(result).map(([label, text]) => `${label}: ${text}`);

export function warningsOf({ notes }: Result): string[] {
  return notes.flatMap(({ level, message }) => (level === 'warning' ? message : []));
}
