import { cramersV, crossTable, kendallTauB } from '../../estimators/association';
import { RankContrast } from '../../estimators/survival/conditional-ranks';
import { rejects, tooFewReplications } from '../../model/inference';
import { type Context, defineMethod, type Report } from '../../model/method';
import { judgePair } from '../../model/paired-tests';
import { powerStep } from '../../model/power';
import { logRankTest } from '../../model/survival-curves';
import type { Notes } from '../../notes';
import { distinct, splitByCode } from '../../numeric/sorted';
import { gather } from '../../numeric/vector';
import { formatNumber, formatSize, statedP } from '../../report/format';
import type { TestRow } from '../../report/result';
import { testsTable } from '../../report/tables';
import { counted, listed } from '../../words';
import { bootstrap } from './bootstrap';
import { cellRows, cellTable, contrastChart, survivalChart, timesChart } from './display';
import { options, type Options } from './options';
import { readSample, type Sample } from './sample';

function logRankTests({ time, event, x, z }: Sample, { covariates }: Options): TestRow[] {
  const overall = logRankTest({ time, event }, z.codes, z.labels.length);
  const within = (covariates.length > 0 ? splitByCode(x.codes, x.labels.length) : []).map((rows, k) => {
    const test = logRankTest(
      { time: gather(time, rows), event: gather(event, rows) },
      gather(z.codes, rows),
      z.labels.length,
    );
    const label = `Log-rank, within ${x.labels[k]}`;
    return test && { ...test, name: 'log-rank-within', label, group: x.levels[k] };
  });
  return [overall && { ...overall, label: 'Log-rank, all rows' }, ...within].flatMap((test) =>
    test ? [{ ...test, descriptive: true }] : [],
  );
}

function warnOfDesign(
  { time, w, z, parts, cells, event }: Sample,
  strength: number,
  options: Options,
  notes: Notes,
): void {
  // n·V² is the χ² of the table, which for one instrument plays the part of a first-stage F.
  if (strength < 0.2 || time.length * strength ** 2 < 10) {
    notes.warn(
      'The instrument is weak: it barely shifts the treatment. The test then has little power, and not rejecting says little.',
    );
  }
  if (w.labels.length < z.labels.length) {
    notes.warn(
      `The instrument has fewer levels (${w.labels.length}) than the treatment (${z.labels.length}), so some kinds of endogeneity cannot be detected.`,
    );
  }
  const thin = parts.filter(({ rows }) => rows < 10).length;
  if (thin > 0)
    notes.warn(
      `${counted(thin, 'cell is', 'cells are')} thin, with fewer than 10 rows. Coarser categories give a steadier test.`,
    );
  const eventless = cells.filter(({ rows }) => !rows.some((row) => event[row])).length;
  if (eventless > 0)
    notes.info(
      `${counted(eventless, 'combination')} of covariates and treatment had no events, and cannot inform the test.`,
    );
  if (options.ranks === 'step' && distinct(time).length < time.length / 10) {
    notes.warn(
      'Many times are tied, and step ranks then lose most of their power. The default, "ranks": "interpolated", does not.',
    );
  }
}

function verdictOf(
  conclusion: Report['conclusion'],
  test: TestRow,
  { level, treatment, covariates }: Options,
): string {
  if (conclusion === 'inconclusive') return tooFewReplications(test, level);
  const at = `at the ${formatSize(level)} level (${statedP(test.pValue)})`;
  const comparison = `the comparison of survival curves${covariates.length > 0 ? ` within ${listed(covariates)}` : ''}`;
  return conclusion === 'rejected'
    ? `Exogeneity of ${treatment} is rejected ${at}: ${comparison} cannot be read causally, and an instrumental-variable method is needed.`
    : `Exogeneity of ${treatment} is not rejected ${at}: as far as this test can tell, ${comparison} can be read causally.`;
}

async function run(context: Context, options: Options): Promise<Report> {
  const { notes } = context;
  const { level } = options;
  const sample = readSample(context, options);
  const { layout, slots, w, z } = sample;
  const counts = crossTable(w.codes, w.labels.length, z.codes, z.labels.length);
  const strength = { kendallTau: kendallTauB(counts), cramersV: cramersV(counts) };
  warnOfDesign(sample, strength.cramersV, options, notes);

  const contrast = new RankContrast(layout);
  const observed = contrast.compute(slots);
  const replicates = await context.tasks(
    bootstrap,
    { layout, slots, type: options.bootstrap },
    options.replications,
    'Bootstrap',
  );
  const { tests, draws, conclusion, dissent, charts } = judgePair(observed, replicates, level, notes);
  const logRanks = logRankTests(sample, options);
  const { rows, finding } = sample;
  const findings = [
    finding,
    `Kendall's τ-b between instrument and treatment is ${formatNumber(strength.kendallTau, 3)}.`,
    ...dissent,
  ];
  if (logRanks[0]?.name === 'log-rank') {
    findings.push(
      `Over all rows, survival ${rejects(logRanks[0], level) ? 'differs' : 'does not differ clearly'} by treatment (log-rank ${statedP(logRanks[0].pValue)}).`,
    );
  }
  const reading = {
    rejected: 'Exogeneity is rejected, so these describe associations, not effects.',
    'not-rejected': `Exogeneity is not rejected, so ${options.covariates.length > 0 ? 'the tests within covariates' : 'this'} may be read causally, if the instrument is valid and censoring independent.`,
    inconclusive: 'Whether these can be read causally is open.',
  }[conclusion];
  const cells = cellRows(sample, options);
  return {
    conclusion,
    verdict: verdictOf(conclusion, tests[0], options),
    findings,
    rows,
    tests: [...tests, ...logRanks],
    draws,
    extras: { cells, instrumentStrength: strength },
    nextSteps: [
      ...(conclusion === 'rejected'
        ? [
            {
              label: 'Compare by instrument instead',
              analysis: {
                method: 'kaplan-meier',
                time: options.time,
                event: options.event,
                by: options.instrument,
              },
            },
          ]
        : []),
      powerStep({
        design: 'crommen',
        rows: slots.length,
        censoring: rows.censored / slots.length,
        departure: ['alpha', [0, 0.5, 1, 1.5, 2, 3], 10],
        analysis: {
          bootstrap: options.bootstrap,
          ranks: options.ranks,
          weights: options.weights,
          trim: options.trim,
        },
      }),
    ],
    display: () => ({
      tables: [
        testsTable(tests),
        cellTable(cells, options),
        ...(logRanks.length > 0
          ? [
              {
                ...testsTable(
                  logRanks.map((test) => ({ ...test, group: undefined })),
                  `Does survival differ by ${options.treatment}?`,
                ),
                caption: reading,
              },
            ]
          : []),
      ],
      charts: [
        contrastChart(sample, contrast.curves, tests[1], options),
        survivalChart(sample, options),
        ...charts(),
        timesChart(sample, options),
      ],
    }),
  };
}

export const exogeneity = defineMethod({
  id: 'exogeneity',
  title: 'Test of treatment exogeneity',
  command: { id: 'testExogeneity', title: 'Test Treatment Exogeneity' },
  summary:
    'Tests, with an instrument, whether a comparison of survival curves by treatment can be read causally.',
  citation:
    'Crommen, G., Florens, J.-P. and Van Keilegom, I. Tests of exogeneity in duration models with censored data. Working paper, KU Leuven and Toulouse School of Economics.',
  options,
  refuses: {
    entry: 'Keep the rows that were followed from the start, with "where".',
    weight: 'List what decides the weights under "covariates".',
    cluster: 'Keep one row of each cluster, with "where".',
    strata: 'List the categories to hold fixed under "covariates".',
  },
  kernels: [bootstrap],
  run,
});
