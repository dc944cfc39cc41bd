import { describe, expect, test } from 'vitest';
import { validateAnalysis } from '../../../core/config/validate';
import {
  fromGenerator,
  Joint,
  jointHazard,
} from '../../../core/estimators/sensitivity/copula-cox/joint-hazard';
import { layOut } from '../../../core/estimators/sensitivity/copula-cox/layout';
import { CopulaCox } from '../../../core/estimators/sensitivity/copula-cox/solver';
import { copulaAt, generatorOf } from '../../../core/estimators/sensitivity/copulas';
import { nearestOn, zeroContour } from '../../../core/numeric/contour';
import { diagonal, fromFunction } from '../../../core/numeric/matrix';
import { fromColumns } from '../../../core/numeric/tall';
import { which } from '../../../core/numeric/vector';
import { column, example, expectClose, notesOf, refusal, row, run } from '../../support';

const trial = example('trial.csv');
const [header, ...all] = trial.trim().split('\n');
const lines = all.slice(0, 160);
const fileOf = (rows) => [header, ...rows].join('\n');
const small = fileOf(lines);

const model = { time: 'ceil(days / 30)', event: "outcome == 'relapsed'", regressors: ['treated', 'age'] };
const hazards = { method: 'hazard-sensitivity', ...model, dropout: "outcome == 'withdrew'" };
const at = (tau, options) => ({ ...hazards, tau: [[tau, tau]], ...options });
const numbers = (result) => [...column(result, 'cox'), ...column(result, 'cox', 'stdError')];

describe('against a plain R fit of the same likelihood, by BFGS with a numerical information', () => {
  test.each([
    ['frank', 0.5, [-0.104730811, 0.0250189286, 0.198331782, 0.00941815385]],
    ['frank', -0.4, [-0.529552729, 0.0189033733, 0.252487754, 0.0115776784]],
    ['clayton', 0.6, [0.0610727845, 0.0324306919, 0.213084087, 0.010188031]],
    ['gumbel', 0.3, [-0.218783612, 0.0245501295, 0.212233362, 0.0100786221]],
  ])('%s at τ = %f', async (copula, tau, expected) => {
    expectClose(numbers(await run(small, at(tau, { copula, ties: 'breslow' }))), expected, 2e-4);
  });

  test('with τ = -0.4 in one arm and 0.5 in the other', async () => {
    const { map } = await run(small, { ...hazards, by: 'treated', ties: 'breslow' });
    const cell = map.cells.find(({ taus }) => String(taus) === '-0.4,0.5');
    expectClose([cell.estimate, cell.stdError], [0.190587683, 0.213914177], 2e-4);
  });

  test("the dropout model is coxph's, and the yardsticks are the means over all pairs of lm's residuals", async () => {
    const result = await run(small, hazards);
    expectClose(
      result.dropoutModel.map(({ estimate }) => estimate),
      [0.856382698, 0.0272050404],
      1e-6,
    );
    expectClose(row(result.tests, { name: 'dropout-model' }).statistic, 11.757894, 1e-6);
    expectClose(
      result.yardsticks.map(({ tau }) => tau),
      [-0.0359610882, 0.0332062872, -0.0062739767],
      1e-6,
    );
  });
});

test("at τ = 0 the default is Efron's fit, and Clayton's cross-ratio is (1 + τ)/(1 − τ)", async () => {
  expectClose(numbers(await run(small, at(0))), [-0.361992198, 0.0242663479, 0.239608459, 0.011205129], 1e-7);
  expectClose((await run(small, at(0.5, { copula: 'clayton' }))).crossRatios[0].ratio, 3);
});

describe('the solver', () => {
  const cells = lines.map((line) => line.split(','));
  const [days, treated, age, stage] = [0, 2, 3, 4].map((k) => Float64Array.from(cells, (cell) => cell[k]));
  const sample = {
    time: days.map((value) => Math.ceil(value / 30)),
    status: Uint8Array.from(cells, (cell) => ['completed', 'relapsed', 'withdrew'].indexOf(cell[1])),
    x: fromFunction(160, 2, (i, k) => [treated[i], age[i] - 60][k]),
    weight: age.map((value) => 1 + (value % 3)),
    strata: { codes: Int32Array.from(stage, (value) => value - 1), count: 3 },
  };
  const clusters = { codes: Int32Array.from(age, (value) => value % 20), count: 20 };
  const solve = (copula, changes = {}) => {
    const layout = layOut({ ...sample, ...changes });
    const zero = new Float64Array(layout.x.columns);
    const solver = new CopulaCox(layout, [zero, zero], { clusters });
    // The second fit starts at the peak, so its errors are taken exactly there.
    return solver.fit([copula], solver.fit([copula]).point);
  };

  test("under independence gives coxph's fit and sandwich, with strata, weights and clusters", () => {
    const { coefficients, covariance } = solve(copulaAt('frank', 0));
    expectClose(
      [...coefficients, ...diagonal(covariance).map(Math.sqrt)],
      [-0.427525867, 0.0186252735, 0.249522832, 0.00873558244],
      1e-6,
    );
  });

  test.each([
    ['frank', -0.5],
    ['gumbel', 0.4],
    ['nelsen-12', 0.5],
  ])("the sandwich is the sum of the clusters' squared influences, under %s", (family, tau) => {
    const copula = copulaAt(family, tau);
    const squares = [0, 0];
    for (let cluster = 0; cluster < 20; cluster++) {
      const [up, down] = [1.001, 0.999].map(
        (factor) =>
          solve(copula, {
            weight: sample.weight.map((w, i) => (clusters.codes[i] === cluster ? factor * w : w)),
          }).coefficients,
      );
      for (const k of [0, 1]) squares[k] += ((up[k] - down[k]) / 0.002) ** 2;
    }
    expectClose(diagonal(solve(copula).covariance), squares, 1e-4);
  });

  test('a sparse design gives what the dense one does', () => {
    const dummies = Array.from({ length: 10 }, (_, k) => which(160, (i) => i % 11 === k));
    const sparse = fromColumns(
      160,
      dummies.map((rows) => ({ rows, values: new Float64Array(rows.length).fill(1) })),
    );
    expect(sparse.sparse).toBeDefined();
    const [one, other] = [sparse, fromFunction(160, 10, (i, k) => Number(i % 11 === k))].map((x) =>
      solve(copulaAt('frank', 0.4), { x }),
    );
    expectClose(
      [...one.coefficients, ...one.covariance.values],
      [...other.coefficients, ...other.covariance.values],
      1e-7,
    );
  });

  test.each([
    ['frank', 0.9],
    ['frank', -0.6],
    ['clayton', 0.5],
    ['gumbel', 0.5],
  ])('the closed form of %s at τ = %f equals that from its generator', (family, tau) => {
    const copula = copulaAt(family, tau);
    for (const [a, b] of [
      [0.01, 0.02],
      [0.7, 0.3],
      [2, 9],
    ]) {
      for (const status of [0, 1, 2]) {
        const [closed, general] = [jointHazard(copula), fromGenerator(generatorOf(copula))].map((fill) => {
          const joint = Object.assign(new Joint(), { a, b });
          fill(joint, status);
          return Object.values(joint);
        });
        expectClose(closed, general, 1e-6, 1e-8);
      }
    }
  });
});

describe('identities', () => {
  test("the file's order and the seed do not matter, however coarse the times", async () => {
    const coarse = at(0.4, { time: 'ceil(days / 200)' });
    expectClose(
      numbers(await run(fileOf(lines.toReversed()), coarse, { seed: 7 })),
      numbers(await run(small, coarse)),
      1e-7,
    );
  });

  test('weights give the estimates of repeated rows', async () => {
    const repeated = fileOf(lines.flatMap((line) => Array(Number(line.at(-1))).fill(line)));
    const options = at(0.4, { ties: 'breslow' });
    expectClose(
      column(await run(small, { ...options, weight: 'stage' }), 'cox'),
      column(await run(repeated, options), 'cox'),
      1e-5,
    );
  });

  test('a strong τ is the same whether it is reached along the path or at once', async () => {
    const { estimates } = await run(small, { ...hazards, tau: [[0, 0.8]] });
    expectClose(
      estimates.slice(-2).map(({ estimate }) => estimate),
      column(await run(small, at(0.8)), 'cox'),
      1e-4,
    );
  });

  test("coarse times keep the exact times' estimate, which Breslow's rule shrinks", async () => {
    const options = at(0.4, { regressors: ['stage', 'treated'], time: 'ceil(days / 200)' });
    const [exact, spread, shared] = await Promise.all(
      [{ time: 'days' }, {}, { ties: 'breslow' }].map(
        async (changes) => column(await run(trial, { ...options, ...changes }), 'cox')[0],
      ),
    );
    expectClose(spread, exact, 0.04);
    expect(shared).toBeLessThan(0.92 * exact);
  });
});

describe('what it says', () => {
  const full = { ...hazards, time: 'days', regressors: ['treated', 'age', 'factor(stage)'] };
  const upperAt = async (tau) => (await run(trial, { ...full, tau: [[tau, tau]] })).estimates[0].upper;

  test('the interval touches 1 at the tipping point, and the sets are unions over τ', async () => {
    const result = await run(trial, full);
    const { tippingPoint, tau, sign } = result.breakdown[0];
    expect([sign, tau]).toEqual(['negative', 0.4]);
    expectClose(await upperAt(tippingPoint), 0, 0, 0.003);
    expect(result.verdict).toMatch(
      /treated is 0\.7.*τ = 0\.33 is enough.*times as likely.*leaving out.*age, stage=2 and stage=3 stay/,
    );
    const own = result.estimates.filter(({ term }) => term === 'treated');
    expect(own).toHaveLength(11);
    expect(row(result.intervals, { name: 'confidence-set', term: 'treated' })).toMatchObject({
      lower: Math.min(...own.map(({ lower }) => lower)),
      upper: Math.max(...own.map(({ upper }) => upper)),
    });
    expect(row(result.tests, { name: 'wald-term' })).toMatchObject({ term: 'factor(stage)', tau: 0, df: 2 });
    expect(result.nextSteps.map(({ analysis }) => validateAnalysis(analysis).faults)).toEqual([
      undefined,
      undefined,
    ]);
  });

  test("the map's nearest point is where a fit's interval touches 1, and nearer than the common τ", async () => {
    const { map, breakdown, verdict } = await run(trial, { ...full, by: 'treated' });
    const there = await run(trial, { ...full, by: 'treated', tau: [map.nearest] });
    expectClose(there.map.cells.find(({ taus }) => String(taus) === String(map.nearest)).upper, 0, 0, 0.003);
    expect(Math.hypot(...map.nearest)).toBeLessThan(breakdown[0].tippingPoint);
    expect(verdict).toMatch(/nearest point that overturns the finding is τ = -0\.0\d for treated=0/);
  });

  test('the nearest point of a known line is the foot of the perpendicular', () => {
    const axis = [-1, 0, 0.5, 1];
    expectClose(
      nearestOn(
        zeroContour(axis, (i, j) => axis[i] + 2 * axis[j] - 1),
        [0, 0],
      ),
      [0.2, 0.4],
    );
  });

  test('coarse times of dropout are warned of', async () => {
    expect(notesOf(await run(small, at(0, { time: 'ceil(days / 200)' })))).toMatch(
      /dropouts share the time 1/,
    );
    expect(notesOf(await run(small, at(0, { time: 'days' })))).not.toMatch(/share the time/);
  });

  test('with no dropouts there is nothing to be sensitive to', async () => {
    const result = await run(small, { ...hazards, dropout: 'age > 200', by: 'treated' });
    expect(result.verdict).toMatch(/nothing to be sensitive to/);
    expect(new Set(column(result, 'cox')).size).toBe(2);
    expect([result.slider, result.map]).toEqual([undefined, undefined]);
  });

  test('a level with no dropouts is fitted, and one with no events is a gap', async () => {
    const noDropouts = await run(small, { ...hazards, dropout: "outcome == 'withdrew' && treated == 1" });
    expect(numbers(noDropouts).every(Number.isFinite)).toBe(true);
    expect(noDropouts.yardsticks.map(({ omitted }) => omitted)).toEqual(['age']);
    const noEvents = await run(small, { ...hazards, event: "outcome == 'relapsed' && treated == 1" });
    expect(row(noEvents.estimates, { term: 'treated', tau: 0.2 })).toMatchObject({
      estimate: null,
      failure: expect.stringMatching(/infinite/),
    });
    expect(row(noEvents.estimates, { term: 'age', tau: 0.2 }).stdError).toBeGreaterThan(0);
    expect(notesOf(noEvents)).toMatch(/has no events/);
  });

  test('with no regressors it leads to the median, and that step runs', async () => {
    const { conclusion, nextSteps } = await run(small, {
      ...hazards,
      regressors: [],
      tau: [[0, 0.2]],
      weight: 'stage',
    });
    expect([conclusion, nextSteps[0].analysis.weight]).toEqual(['inconclusive', 'stage']);
    expect((await run(small, { ...nextSteps[0].analysis, replications: 19 })).estimates).toHaveLength(3);
  });

  test.each([
    [{ by: 'stage' }, /3 values.*needs two/],
    [{ by: 'stage == 1' }, /not among the model's regressors/],
    [{ entry: 'age' }, /whole hazard from time zero/],
    [{ copula: 'clayton', tau: [[-0.1, 0]] }, /cannot reach/],
  ])('%j is refused', async (options, message) => {
    expect(await refusal(small, { ...hazards, ...options })).toMatch(message);
  });
});

test('with no regressors, the step offered runs on strata whose name has a space', async () => {
  const settings = { derive: { 'age group': 'age > 60' } };
  const patients = example('patients.csv');
  const analysis = {
    method: 'hazard-sensitivity',
    time: 'months',
    event: 'died',
    strata: ['age group'],
    tau: [[0, 0]],
  };
  const [step] = (await run(patients, analysis, settings)).nextSteps;
  expect((await run(patients, { ...step.analysis, replications: 19 }, settings)).conclusion).toBe(
    'estimated',
  );
});
