/** "What power did this test have?": a simulation of the paper's design, at the user's size and censoring. */
import type { Regression } from '../../model/limited/sample';
import { DESIGNS } from '../../model/simulation-designs';
import type { NextStep } from '../../report/result';

/** Of the lognormal errors, which grow more skewed with it. These suit the design's own sample size. */
const SIGMAS = [0.05, 0.15, 0.3, 0.5, 0.75, 1];
const MOST_SIGMA = 2;

/** A violation that can be seen shrinks with √n, and so does the grid. */
export function powerStep({ sample: { y, truncated }, rows }: Regression): NextStep {
  const design = truncated ? 'chen-tripathi-truncated' : 'chen-tripathi';
  const scale = Math.sqrt(DESIGNS[design].parameters.n / y.length);
  const sigmas = SIGMAS.map((sigma) => Number(Math.min(sigma * scale, MOST_SIGMA).toPrecision(2)));
  // A truncated file cannot show how much is gone, so the paper's share stands in.
  const share = truncated ? 0.25 : 1 - rows.inside / y.length;
  // The design can be tuned to any share within these.
  const censoring = Number(Math.min(Math.max(share, 0.02), 0.9).toFixed(3));
  return {
    label: 'What power did this test have?',
    analysis: {
      method: 'simulation',
      design,
      parameters: { n: y.length, censoring, lognormal: 1 },
      grid: { sigma: [...new Set(sigmas)] },
      analysis: { joint: false },
      truth: {},
      samples: y.length > 5000 ? 200 : 500,
      bootstrap: 'warp-speed',
    },
  };
}
