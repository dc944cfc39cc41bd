import { InputError } from '../../errors';
import { cramersV, crossTable, kendallTauB } from '../../estimators/association';
import { FirstStage } from '../../estimators/first-stage';
import { groupsOf } from '../../estimators/sampling';
import { dummiesOf } from '../../estimators/survival/adjustment';
import { RankContrast } from '../../estimators/survival/conditional-ranks';
import {
  type Adjusted,
  adjustedTest,
  beyondThePapers,
  decide,
  type Decision,
  hazardRatio,
  outsideThePapers,
} from '../../model/duration-tests/adjusted-test';
import { WEAK_F } from '../../model/inference';
import type { Context } from '../../model/method';
import { type JudgedPair, judgePair } from '../../model/duration-tests/paired-tests';
import { noteUnlinkedSpells } from '../../model/sampling';
import { logRankTest } from '../../model/durations/survival-curves';
import type { Notes } from '../../notes';
import { distinct, splitByCode } from '../../numeric/sorted';
import { extent, gather, tabulate } from '../../numeric/vector';
import { formatNumber } from '../../report/format';
import type { EstimateRow, TestRow } from '../../report/result';
import { counted, quoted } from '../../words';
import { bootstrap } from './bootstrap';
import { arrangeCells, type Arrangement, type CellRow, cellRows } from './cells';
import { checkFollowUp, type FollowUp, guardAgainstRounding } from './follow-up';
import { estimateGap } from './gap';
import type { Options } from './options';
import { pickSpells, readSample, type Sample } from './sample';

export interface Fit {
  sample: Sample;
  arrangement: Arrangement;
  firstStage: FirstStage;
  strength: { kendallTau: number; cramersV: number; firstStageF: number };
  paper?: { curves: Float64Array; judged: JudgedPair };
  adjusted: Adjusted;
  decision: Decision;
  followUp: FollowUp;
  /** Each further level of the instrument against the first, among rows with the same treatment and covariates. */
  ratios: EstimateRow[];
  gap?: EstimateRow;
  logRanks: TestRow[];
  cells: CellRow[];
}

function logRankTests(sample: Sample): TestRow[] {
  const { time, event, entry, weight, clusters, x, z, within } = sample;
  const overall = logRankTest({ time, event, entry, weight, clusters }, z.codes, z.labels.length);
  const byCell = (within.length > 0 ? splitByCode(x.codes, x.labels.length) : []).map((rows, k) => {
    const test = logRankTest(pickSpells(sample, rows), gather(z.codes, rows), z.labels.length);
    const label = `Log-rank, within ${x.labels[k]}`;
    return test && { ...test, name: 'log-rank-within', label, group: x.levels[k] };
  });
  return [overall && { ...overall, label: 'Log-rank, all rows' }, ...byCell].flatMap((test) =>
    test ? [{ ...test, descriptive: true }] : [],
  );
}

function strengthOf({ w, z }: Sample, firstStage: FirstStage, notes: Notes): Fit['strength'] {
  const counts = crossTable(w.codes, w.labels.length, z.codes, z.labels.length);
  // Of several levels, the one that the instrument shifts most. The two levels of a binary treatment give one F.
  const levels = [...z.labels.keys()].slice(z.labels.length === 2 ? 1 : 0);
  const [, firstStageF] = extent(
    levels
      .map((level) => firstStage.regress(tabulate(z.codes.length, (i) => Number(z.codes[i] === level))))
      .map(({ f }) => f),
  );
  const strength = { kendallTau: kendallTauB(counts), cramersV: cramersV(counts), firstStageF };
  if (strength.cramersV < 0.2 || firstStageF < WEAK_F) {
    notes.warn(
      `The instrument is weak: it barely shifts the treatment (first-stage F = ${formatNumber(firstStageF, 3)}). The test then has little power, and not rejecting says little.`,
    );
  }
  if (w.labels.length < z.labels.length) {
    notes.warn(
      `The instrument has fewer levels (${w.labels.length}) than the treatment (${z.labels.length}), so some kinds of endogeneity cannot be detected.`,
    );
  }
  return strength;
}

function doubtsOfPaper(
  { held, x, w, clusters, rows: { events } }: Sample,
  { cells }: Arrangement,
  { differs }: FollowUp,
): string[] {
  const [smallest] = extent(cells.map(({ rows }) => rows.length));
  return [
    ...outsideThePapers(held, { count: x.labels.length, smallest, least: 100 }, ['a cell', 'cells']),
    ...(w.labels.length > 5 ? ['an instrument of more than five levels'] : []),
    ...(events < 50 ? ['under 50 events'] : []),
    ...(clusters ? ['clusters'] : []),
    ...(differs ? ['follow-up that differs by instrument'] : []),
  ];
}

async function paperTest(
  context: Context,
  { time, event }: Sample,
  { layout, slots, parts, cells }: Arrangement,
  options: Options,
): Promise<Fit['paper']> {
  const { notes } = context;
  const thin = parts.filter(({ rows }) => rows < 10).length;
  if (thin > 0) notes.info(`${counted(thin, 'cell is', 'cells are')} thin, with fewer than 10 rows.`);
  const eventless = cells.filter(({ rows }) => !rows.some((row) => event[row])).length;
  if (eventless > 0)
    notes.info(
      `${counted(eventless, 'combination')} of covariates and treatment had no events, and cannot inform the paper's test.`,
    );
  if (options.ranks === 'step' && distinct(time).length < time.length / 10) {
    notes.warn(
      'Many times are tied, and step ranks then lose most of their power. The default, "ranks": "interpolated", does not.',
    );
  }
  const contrast = new RankContrast(layout);
  const observed = contrast.compute(slots);
  const replicates = await context.tasks(
    bootstrap,
    { layout, slots, type: options.bootstrap },
    options.replications,
    'Bootstrap',
  );
  return { curves: contrast.curves, judged: judgePair(observed, replicates, options.level, notes) };
}

export async function fit(context: Context, options: Options): Promise<Fit> {
  const { notes } = context;
  const { level } = options;
  const sample = readSample(context, options);
  const { w, held, covariates, within, event } = sample;
  noteUnlinkedSpells(sample, notes);
  const tested = dummiesOf(groupsOf(w));
  const adjusted = adjustedTest(sample, held, tested);
  const arrangement = arrangeCells(sample, options);
  const beyond = [
    ...beyondThePapers(sample, held),
    ...(within.length < held.categories.length ? ['so many cells'] : []),
  ];
  const computable =
    beyond.length === 0 &&
    arrangement.layout.cells.some(
      ({ partCount }, c) => partCount > 1 && arrangement.cells[c].rows.some((row) => event[row]),
    );
  if (!computable && !adjusted.comparable) {
    throw new InputError(
      `There is nothing to test: among rows with the same treatment and covariates, the instrument ${quoted(options.instrument)} never varies where there are events.`,
      'With full compliance the treatment is as exogenous as the instrument. Otherwise check the columns.',
      { option: 'instrument' },
    );
  }
  const firstStage = new FirstStage(covariates, tested, sample.weight, sample.clusters);
  const strength = strengthOf(sample, firstStage, notes);
  const followUp = checkFollowUp(sample, computable, options, notes);

  context.stage(0, 0.85);
  const paper = computable ? await paperTest(context, sample, arrangement, options) : undefined;
  const reasons = beyond.length > 0 ? beyond : doubtsOfPaper(sample, arrangement, followUp);
  const decision = guardAgainstRounding(
    decide(paper?.judged, reasons, adjusted, level, notes),
    sample,
    adjusted,
    followUp,
    level,
  );
  context.stage(0.85, 1);
  return {
    sample,
    arrangement,
    firstStage,
    strength,
    paper,
    adjusted,
    decision,
    followUp,
    ratios: tested.map((_, k) => ({
      ...hazardRatio(
        adjusted,
        tabulate(tested.length, (j) => Number(j === k)),
        level,
      ),
      term: `${options.instrument}=${w.labels[k + 1]}`,
    })),
    gap: await estimateGap(context, sample, options),
    logRanks: logRankTests(sample),
    cells: cellRows(sample, arrangement),
  };
}
