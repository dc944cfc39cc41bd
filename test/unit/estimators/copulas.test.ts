import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { kaplanMeier, survivalAt } from '../../../core/estimators/survival/kaplan-meier';
import { conditionalCdf, weightedKaplanMeier } from '../../../core/estimators/sensitivity/copula-graphic';
import { copulaAt, generatorOf, INDEPENDENCE } from '../../../core/estimators/sensitivity/copulas';
import { BootstrapCriterion, Criterion } from '../../../core/estimators/sensitivity/criterion';
import { buildWindows } from '../../../core/estimators/sensitivity/windows';
import { ones } from '../../../core/numeric/matrix';
import { Random } from '../../../core/numeric/random';
import { mean, standardDeviation } from '../../../core/numeric/vector';
import { expectClose, simulate } from '../../support';

const { log, exp } = Math;

/** The generators as the paper's Table 1 prints them, and some τ that each can reach. */
const FAMILIES = {
  clayton: [(u, a) => (u ** -a - 1) / a, [0.025, 0.3, 0.8]],
  gumbel: [(u, a) => (-log(u)) ** a, [0.025, 0.3, 0.8]],
  frank: [(u, a) => -log((exp(-a * u) - 1) / (exp(-a) - 1)), [-0.7, -0.025, 0.025, 0.6]],
  'nelsen-9': [(u, a) => log(1 - a * log(u)), [-0.36, -0.025]],
  'nelsen-12': [(u, a) => (1 / u - 1) ** a, [1 / 3, 0.8]],
  'nelsen-16': [(u, a) => (a / u + 1) * (1 - u), [-0.8, 0.025, 0.3]],
  'nelsen-19': [(u, a) => exp(a / u) - exp(a), [0.35, 0.7]],
  'nelsen-20': [(u, a) => exp(u ** -a) - Math.E, [0.025, 0.3, 0.6]],
};
const CASES = Object.entries(FAMILIES).flatMap(([family, [phi, taus]]) =>
  taus.map((tau) => [family, tau, phi]),
);

function windowOf(time, event) {
  const sample = {
    time: Float64Array.from(time),
    event: Uint8Array.from(event),
    x: ones(time.length),
    continuous: [],
    categories: [],
  };
  return buildWindows(sample, [{ x: Float64Array.of(1), levels: [], width: 1 }], Float64Array.of(0))[0];
}

describe.each(CASES)('%s at τ = %d', (family, tau, printed) => {
  const copula = copulaAt(family, tau);
  const phi = (u) => printed(u, copula.alpha);
  const generator = generatorOf(copula);

  test('has that τ by the integral of φ/φ′', () => {
    const ratio = (u) => (-2e-6 * u) / (log(phi(u * (1 - 1e-6))) - log(phi(u * (1 + 1e-6)))) || 0;
    expectClose(
      1 + 4 * mean(Array.from({ length: 20_000 }, (_, k) => ratio((k + 0.5) / 20_000))),
      tau,
      0,
      2e-5,
    );
  });

  test('has the value, derivatives and inverse of the printed generator', () => {
    for (const u of [0.2, 0.5, 0.9]) {
      const [below, at, above] = [u - 1e-4, u, u + 1e-4].map(phi);
      const slope = (below - above) / 2e-4;
      expectClose([exp(generator.logValue(u)), generator.inverse(log(at))], [at, u]);
      expectClose(
        [exp(generator.logSlope(u)), generator.bend(u)],
        [slope, (below - 2 * at + above) / 1e-8 / slope],
        1e-4,
        1e-5,
      );
    }
  });

  test.each(['copula-graphic', 'plug-in'])(
    "the bootstrap's draws are the %s estimator's response to reweighting",
    (estimator) => {
      const { t, d } = simulate(60, (random) => ({ t: random.below(12), d: random.below(3) > 0 }));
      const window = windowOf(t, d);
      const cdfAt = (weights) => {
        const total = (keep) => weights.reduce((sum, weight, i) => sum + (keep(i) ? weight : 0), 0);
        const atRisk = window.times.map((time, k) =>
          window.starts[k] === 0 ? 1 : total((i) => t[i] >= time),
        );
        const events = window.times.map((time) => total((i) => t[i] === time && d[i]));
        return conditionalCdf({ atRisk, events }, generator, estimator).cdf[
          window.times.findLastIndex((time) => time <= 5.5)
        ];
      };
      const stream = (b) => new Random(7, b);
      const draws = Array.from({ length: 9 }, (_, b) => {
        const random = stream(b);
        const multipliers = t.map(() => random.normal());
        const tilted = (step) => multipliers.map((value) => (1 + step * (value - mean(multipliers))) / 60);
        return ((cdfAt(tilted(1e-5)) - cdfAt(tilted(-1e-5))) / 2e-5) ** 2;
      });
      const criterion = new Criterion([window], [conditionalCdf(window, generator, estimator)], 0.4);
      // The small budget makes the multipliers come in chunks.
      for (const budget of [undefined, 1000]) {
        const found = new BootstrapCriterion(
          criterion,
          Uint8Array.from(d),
          { rowCount: 60, replications: 9, stream },
          undefined,
          budget,
        ).at(Float64Array.of(5.5));
        expectClose([found.mean, found.sd], [mean(draws), standardDeviation(draws) * Math.sqrt(8 / 9)], 1e-4);
        expect(found.exceeding).toBe(draws.filter((draw) => draw >= found.statistic).length);
      }
    },
  );
});

const rows = fc
  .array(fc.tuple(fc.nat(8), fc.nat(1)), { minLength: 1, maxLength: 40 })
  .map((pairs) => [0, 1].map((k) => pairs.map((pair) => pair[k])));

test('at τ = 0 the estimate is Kaplan-Meier, ties included', () => {
  fc.assert(
    fc.property(rows, ([time, event]) => {
      const window = windowOf(time, event);
      const curve = kaplanMeier({ time: Float64Array.from(time), event: Uint8Array.from(event) });
      for (const cdf of [
        conditionalCdf(window, INDEPENDENCE, 'copula-graphic').cdf,
        weightedKaplanMeier(window),
      ]) {
        expectClose(
          cdf,
          window.times.map((at) => 1 - survivalAt(curve, at)),
          0,
          1e-12,
        );
      }
    }),
  );
});

test.each(['clayton', 'gumbel', 'frank', 'nelsen-12', 'nelsen-19', 'nelsen-20'])(
  '%s does not overflow near τ = 1, where the cdf meets its upper bound',
  (family) => {
    const generator = generatorOf(copulaAt(family, 0.9999));
    fc.assert(
      fc.property(rows, ([time, event]) => {
        const window = windowOf(time, event);
        const { cdf, ...response } = conditionalCdf(window, generator, 'copula-graphic');
        expectClose(
          cdf,
          window.atRisk.map((risk, k) => 1 - risk + window.events[k]),
          0,
          1e-3,
        );
        expect(Object.values(response).every((values) => values.every(Number.isFinite))).toBe(true);
      }),
    );
  },
);
