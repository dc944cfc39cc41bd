/** The further functions that a simulation design may use. */
import { normalCdf, normalQuantile } from '../../numeric/distributions';
import type { Random } from '../../numeric/random';
import { asNumbers } from './coerce';
import { elementwise, type FunctionDefinition, numberColumn } from './functions';

/** Arguments with a default may be left out. */
function draw(
  usage: string,
  summary: string,
  defaults: (number | undefined)[],
  one: (a: number, b: number) => number,
): FunctionDefinition {
  return {
    usage,
    summary,
    arity: [defaults.filter((value) => value === undefined).length, defaults.length],
    apply(args, surroundings) {
      const [a, b] = args.map((arg) => asNumbers(arg, surroundings));
      const [first = NaN, second = NaN] = defaults;
      return numberColumn(surroundings.table.rowCount, (row) => one(a ? a[row] : first, b ? b[row] : second));
    },
  };
}

export function randomFunctions(random: Random): Map<string, FunctionDefinition> {
  return new Map(
    Object.entries({
      normal: draw(
        'normal(mean, sd)',
        'A normal draw; standard by default.',
        [0, 1],
        (mean, sd) => mean + sd * random.normal(),
      ),
      uniform: draw(
        'uniform(from, to)',
        'A uniform draw; from 0 to 1 by default.',
        [0, 1],
        (from, to) => from + (to - from) * random.uniform(),
      ),
      exponential: draw(
        'exponential(rate)',
        'An exponential draw; of rate 1 by default.',
        [1],
        (rate) => -Math.log(random.uniform()) / rate,
      ),
      bernoulli: draw('bernoulli(p)', '1 with probability p, else 0.', [undefined], (p) =>
        p >= 0 && p <= 1 ? Number(random.uniform() < p) : NaN,
      ),
      pnorm: elementwise('pnorm(x)', 'The standard normal cdf.', normalCdf),
      qnorm: elementwise('qnorm(p)', 'Its inverse.', normalQuantile),
      logistic: elementwise('logistic(x)', '1 / (1 + exp(-x)).', (x) => 1 / (1 + Math.exp(-x))),
    }),
  );
}
