/** What a limited normal regression predicts for each row: the recorded outcome's mean, and its chance of being uncensored. */
import type { LimitedSample } from './limited-normal';
import { IntervalMoments, normalBetween, normalDensity } from './normal-interval';

export type Limits = Omit<LimitedSample, 'y'>;

/** Some quantity in each row, with its derivatives by the index x′β and by σ. */
export interface Response {
  value: Float64Array;
  byIndex: Float64Array;
  bySigma: Float64Array;
}

/** The predictions, or their slopes in the index. A truncated sample has only the mean. */
export type Responses = [mean: Response, probability?: Response];

const emptyResponse = (size: number): Response => ({
  value: new Float64Array(size),
  byIndex: new Float64Array(size),
  bySigma: new Float64Array(size),
});

function truncatedMean(
  index: Float64Array,
  sigma: number,
  { lower, upper }: Limits,
  slope: boolean,
): Response {
  const { value, byIndex, bySigma } = emptyResponse(index.length);
  const interval = new IntervalMoments();
  const { moment, shift, stretch } = interval;
  for (let i = 0; i < index.length; i++) {
    interval.set((lower[i] - index[i]) / sigma, (upper[i] - index[i]) / sigma);
    const mean = moment[1];
    // The mean's slope is the variance of the standardised error.
    value[i] = slope ? 1 - shift[1] : index[i] + sigma * mean;
    byIndex[i] = slope ? (2 * mean * shift[1] - shift[2]) / sigma : 1 - shift[1];
    bySigma[i] = slope ? (2 * mean * stretch[1] - stretch[2]) / sigma : mean - stretch[1];
  }
  return { value, byIndex, bySigma };
}

export function responses(index: Float64Array, sigma: number, limits: Limits, slope: boolean): Responses {
  if (limits.truncated) return [truncatedMean(index, sigma, limits, slope)];
  const { lower, upper } = limits;
  const [probability, other] = [emptyResponse(index.length), emptyResponse(index.length)];
  for (let i = 0; i < index.length; i++) {
    const from = (lower[i] - index[i]) / sigma;
    const to = (upper[i] - index[i]) / sigma;
    const a = from === -Infinity ? 0 : from;
    const b = to === Infinity ? 0 : to;
    const atFrom = from === -Infinity ? 0 : normalDensity(from);
    const atTo = to === Infinity ? 0 : normalDensity(to);
    const inside = normalBetween(from, to);
    probability.value[i] = inside;
    probability.byIndex[i] = (atFrom - atTo) / sigma;
    probability.bySigma[i] = (a * atFrom - b * atTo) / sigma;
    if (slope) {
      other.value[i] = probability.byIndex[i];
      other.byIndex[i] = probability.bySigma[i] / sigma;
      other.bySigma[i] = ((a * a - 1) * atFrom - (b * b - 1) * atTo) / (sigma * sigma);
    } else {
      const below = from === -Infinity ? 0 : to === Infinity ? 1 - inside : normalBetween(-Infinity, from);
      other.value[i] = index[i] + sigma * (a * below + b * (1 - inside - below) + atFrom - atTo);
      other.byIndex[i] = inside;
      other.bySigma[i] = atFrom - atTo;
    }
  }
  // The slope of the mean is the probability.
  return slope ? [probability, other] : [other, probability];
}
