import { cramersV, crossTable, kendallTauB } from '../../estimators/association';
import { RankContrast } from '../../estimators/survival/conditional-ranks';
import type { Context } from '../../model/method';
import { type JudgedPair, judgePair } from '../../model/paired-tests';
import { logRankTest } from '../../model/survival-curves';
import type { Notes } from '../../notes';
import { distinct, splitByCode } from '../../numeric/sorted';
import { gather } from '../../numeric/vector';
import type { TestRow } from '../../report/result';
import { counted } from '../../words';
import { bootstrap } from './bootstrap';
import type { Options } from './options';
import { readSample, type Sample } from './sample';

export interface Fit {
  sample: ReturnType<typeof readSample>;
  strength: { kendallTau: number; cramersV: number };
  curves: Float64Array;
  judged: JudgedPair;
  logRanks: TestRow[];
  cells: CellRow[];
}

export interface CellRow {
  group?: string;
  instrument: string;
  treatment: string;
  rows: number;
  events: number;
  eventRate: number | null;
  censoringRate: number | null;
}

/** Every combination, the empty ones too, unless there are too many to read. */
function cellRows({ x, w, z, parts }: Sample, { covariates }: Options): CellRow[] {
  const key = (part: { x: number; w: number; z: number }): number =>
    (part.x * w.labels.length + part.w) * z.labels.length + part.z;
  const present = new Map(parts.map((part) => [key(part), part]));
  const total = x.labels.length * w.labels.length * z.labels.length;
  const keys =
    total <= 200 ? Array.from({ length: total }, (_, k) => k) : [...present.keys()].sort((a, b) => a - b);
  return keys.map((k) => {
    const { rows = 0, events = 0 } = present.get(k) ?? {};
    const group = Math.floor(k / z.labels.length);
    return {
      group: covariates.length > 0 ? x.levels[Math.floor(group / w.labels.length)] : undefined,
      instrument: w.labels[group % w.labels.length],
      treatment: z.labels[k % z.labels.length],
      rows,
      events,
      eventRate: rows > 0 ? events / rows : null,
      censoringRate: rows > 0 ? 1 - events / rows : null,
    };
  });
}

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

export async function fit(context: Context, options: Options): Promise<Fit> {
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
  const judged = judgePair(observed, replicates, level, notes);
  return {
    sample,
    strength,
    curves: contrast.curves,
    judged,
    logRanks: logRankTests(sample, options),
    cells: cellRows(sample, options),
  };
}
