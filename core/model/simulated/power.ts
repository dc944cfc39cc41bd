import type { NextStep } from '../../report/result';
import { type DesignName, DESIGNS } from './designs';

interface PowerStudy {
  design: DesignName;
  rows: number;
  /** The share censored. It is held between 2% and 90%, where every design can follow. */
  censoring?: number;
  /** The parameter that measures the violation, with values that suit the design's own sample size, and its greatest. */
  departure: [name: string, values: number[], greatest: number];
  parameters?: Record<string, number>;
  /** The options of the user's test that carry over. */
  analysis: Record<string, unknown>;
}

/** The study behind "What power did this test have?". A violation that can be seen shrinks with √n, and so does the grid. */
export function powerStep({
  design,
  rows,
  censoring,
  departure: [name, values, greatest],
  parameters,
  analysis,
}: PowerStudy): NextStep {
  const scale = Math.sqrt(DESIGNS[design].parameters.n / rows);
  const grid = [...new Set(values.map((value) => Number(Math.min(value * scale, greatest).toPrecision(2))))];
  const share =
    censoring === undefined ? {} : { censoring: Number(Math.min(Math.max(censoring, 0.02), 0.9).toFixed(3)) };
  return {
    label: 'What power did this test have?',
    analysis: {
      method: 'simulation',
      design,
      parameters: { n: rows, ...share, ...parameters },
      grid: { [name]: grid },
      analysis,
      truth: {},
      samples: rows > 5000 ? 200 : 500,
      bootstrap: 'warp-speed',
    },
  };
}
