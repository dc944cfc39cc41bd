/** Measures and tests of association that assume no distribution. */
import { kolmogorovTail } from '../numeric/distributions';
import { cellOf, type Matrix, rowOf, transpose, zeros } from '../numeric/matrix';
import { sum, tabulate } from '../numeric/vector';

export function crossTable(a: Int32Array, aCount: number, b: Int32Array, bCount: number): Matrix {
  const counts = zeros(aCount, bCount);
  for (let i = 0; i < a.length; i++) counts.values[a[i] * bCount + b[i]]++;
  return counts;
}

const totals = (counts: Matrix): Float64Array => tabulate(counts.rows, (i) => sum(rowOf(counts, i)));

export function kendallTauB(counts: Matrix): number {
  const above = new Float64Array(counts.columns);
  let score = 0;
  for (let i = 0; i < counts.rows; i++) {
    for (let j = 0, left = 0, right = sum(above); j < counts.columns; left += above[j++]) {
      right -= above[j];
      score += cellOf(counts, i, j) * (left - right);
    }
    rowOf(counts, i).forEach((count, j) => (above[j] += count));
  }
  const untied = (margins: Float64Array): number =>
    (sum(margins) ** 2 - sum(margins.map((count) => count * count))) / 2;
  return score / Math.sqrt(untied(totals(counts)) * untied(totals(transpose(counts))));
}

/** Cramér's V, which needs no order of the levels. For two levels each it is |τ-b|. */
export function cramersV(counts: Matrix): number {
  const [rows, columns] = [totals(counts), totals(transpose(counts))];
  const ratio = counts.values.reduce(
    (total, count, at) =>
      total + (count * count) / (rows[Math.floor(at / counts.columns)] * columns[at % counts.columns]),
    0,
  );
  return Math.sqrt(Math.max(ratio - 1, 0) / (Math.min(counts.rows, counts.columns) - 1));
}

/** The two-sample Kolmogorov–Smirnov test of ascending values, with the large-sample p-value. Ties make it conservative. */
export function twoSampleTest(a: Float64Array, b: Float64Array): { statistic: number; pValue: number } {
  let statistic = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const value = Math.min(a[i], b[j]);
    while (a[i] === value) i++;
    while (b[j] === value) j++;
    statistic = Math.max(statistic, Math.abs(i / a.length - j / b.length));
  }
  return {
    statistic,
    pValue: kolmogorovTail(statistic * Math.sqrt((a.length * b.length) / (a.length + b.length))),
  };
}
