import path from 'node:path';
import { Runner } from '../../core/runtime/runner';

export const PAGE = 'docs/validation.md';
export const runner = new Runner({ bundles: path.resolve('dist') });

/** Runs analyses as a config would, on all cores. */
export async function results(analyses, data) {
  const onProgress = ({ message }) => process.stderr.isTTY && process.stderr.write(`\r\x1b[K${message}`);
  const output = await runner.run(
    { text: JSON.stringify({ version: 1, data, analyses }), folder: process.cwd() },
    { onProgress },
  );
  if (output.errors) throw new Error(output.errors[0].stack ?? output.errors[0].message);
  return output.results;
}

export async function study(options) {
  const [result] = await results([{ method: 'simulation', ...options }]);
  for (const { message } of result.notes) console.error(`\n${message}`);
  return result;
}

/** The rejection rate of a test in the cell with these parameters. */
export function rateOf({ rates }, test, parameters = {}, size = 0.05) {
  return rates.find(
    (row) =>
      row.test === test &&
      row.size === size &&
      Object.entries(parameters).every(([name, value]) => row.parameters[name] === value),
  );
}

export const percent = (share) => (100 * share).toFixed(1);

/**
 * A rate in percent, starred if it is over three standard errors from the target. The error is that of the
 * difference, where the target is itself from `theirSamples` samples.
 */
export function against({ rate, rateError, samples }, target, theirSamples = Infinity) {
  const pooled =
    theirSamples === Infinity ? target : (rate * samples + target * theirSamples) / (samples + theirSamples);
  const unit = pooled * (1 - pooled);
  const error = Math.sqrt(Math.max(unit / samples, rateError ** 2) + unit / theirSamples);
  return Math.abs(rate - target) > 3 * error ? `**${percent(rate)}**\\*` : percent(rate);
}
