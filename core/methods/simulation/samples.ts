/** Runs the analysis on one simulated sample after another, and keeps what the summaries need. */
import { InputError } from '../../errors';
import type { Design } from '../../model/simulation-designs';
import { estimatorName } from '../../model/regression/estimator-names';
import type { Analysis, Context, Kernel, Report } from '../../model/method';
import { hashText, Random } from '../../numeric/random';
import type { EstimateRow } from '../../report/result';
import { formatCount } from '../../words';
import { drawSample, type Parameters } from './draw';

/** Plain JSON, so that a resumed study has the very numbers of an unbroken one. An unbounded end is null. */
export type Outcome =
  | { failure: string }
  | {
      tests: {
        name: string;
        label: string;
        statistic: number | null;
        pValue: number | null;
        draw?: number;
      }[];
      /** Of a method that has several tests to choose from. */
      verdict?: { decidedBy: string; conclusion: Report['conclusion'] };
      estimates: {
        estimator: string;
        label: string;
        term: string;
        estimate?: number;
        interval?: [number | null, number | null] | 'empty';
      }[];
    };

interface Study {
  design: Design;
  cells: Parameters[];
  samples: number;
  analysis: Analysis;
  warp: boolean;
  /** The terms whose estimates are kept. */
  terms: string[];
}

/** What tells apart the rows that share a name and a term. */
type Keys = Pick<EstimateRow, 'group' | 'time' | 'quantile' | 'tau' | 'range'>;

function qualified(name: string, { group, time, quantile, tau, range }: Keys): string {
  const parts = [
    group,
    time !== undefined && `time ${time}`,
    quantile !== undefined && `quantile ${quantile}`,
    range ? `τ ${range.join(' to ')}` : tau !== undefined && `τ ${tau}`,
  ].filter(Boolean);
  return parts.length > 0 ? `${name} (${parts.join(', ')})` : name;
}

const named = (id: string, keys: Keys): { estimator: string; label: string } => ({
  estimator: qualified(id, keys),
  label: qualified(estimatorName(id), keys),
});

/** An estimate goes by its term, or else by its time or its quantile, which then need not be said twice. */
function termOf(row: EstimateRow, terms: string[]): { term: string; keys: Keys } | undefined {
  if (row.term !== undefined && terms.includes(row.term)) return { term: row.term, keys: row };
  const key = row.time === undefined ? 'quantile' : 'time';
  const term = `${key}=${row[key]}`;
  const plain = row.term === undefined || row.term === 'survival';
  return plain && terms.includes(term) ? { term, keys: { ...row, [key]: undefined } } : undefined;
}

function outcomeOf(
  { tests = [], estimates = [], intervals = [], draws, decidedBy, conclusion }: Report,
  { terms, warp }: Study,
): Outcome {
  const points = estimates.flatMap((row) => {
    // A marginal effect has its variable's name, but is not the coefficient whose truth is given.
    const found = row.change === undefined && termOf(row, terms);
    const unbounded = Boolean(row.unboundedBelow || row.unboundedAbove);
    if (!found || (row.estimate === null && !unbounded)) return [];
    const interval =
      unbounded || (row.stdError !== null && row.lower !== undefined)
        ? ([row.lower ?? null, row.upper ?? null] as [number | null, number | null])
        : undefined;
    return [
      {
        ...named(row.estimator, found.keys),
        term: found.term,
        estimate: row.estimate ?? undefined,
        interval,
      },
    ];
  });
  const sets = intervals
    .filter(({ name, term }) => name !== 'identified-set' && terms.includes(term))
    .map((row) => ({
      ...named(row.name, row),
      term: row.term,
      interval: row.empty ? ('empty' as const) : ([row.lower, row.upper] as [number | null, number | null]),
    }));
  return {
    tests: tests
      .filter(({ descriptive }) => !descriptive)
      .map((test) => ({
        name: test.name,
        label: qualified(test.label, { ...test, group: test.range && test.group }),
        statistic: test.statistic,
        pValue: test.pValue,
        draw: warp ? draws?.[test.name]?.[0] : undefined,
      })),
    // One replication gives a bootstrap test no verdict of its own.
    verdict: decidedBy && !warp ? { decidedBy, conclusion } : undefined,
    estimates: [...points, ...sets],
  };
}

/** Sample numbers run through the cells: number = cell · samples + sample. */
export const simulate: Kernel<{ study: Study; numbers: number[] }, Outcome> = {
  id: 'simulation',
  heavy: true,
  setup:
    ({ study, numbers }, { seed, analyse }) =>
    async (task) => {
      const parameters = study.cells[Math.floor(numbers[task] / study.samples)];
      // Keyed by the parameters' values, so that a cell's samples stay the same when the grid around it changes.
      const random = new Random(
        seed,
        hashText(JSON.stringify(Object.entries(parameters).sort())),
        numbers[task] % study.samples,
      );
      const dataset = drawSample(study.design, parameters, random);
      try {
        return outcomeOf(await analyse(study.analysis, dataset, random.bits()), study);
      } catch (error) {
        // A fault that points into an expression is the config's, and would be the same in every sample.
        if (!(error instanceof InputError) || error.problem.span) throw error;
        return { failure: error.message };
      }
    },
};

/** Batches grow until one takes this long, which bounds what an interruption loses. */
const BATCH_MS = 2000;

/** Outcomes by cell. Finished batches are saved, and a run of the same study goes on from them. */
export async function runStudy(context: Context, study: Study): Promise<Outcome[][]> {
  const total = study.cells.length * study.samples;
  const checkpoint = context.checkpoint<[number, Outcome][]>();
  const outcomes = new Map(checkpoint.saved.flat());
  if (outcomes.size > 0)
    context.notes.info(
      `The study resumed after an interruption, with ${formatCount(outcomes.size)} samples already done.`,
    );
  const pending = Array.from({ length: total }, (_, number) => number).filter(
    (number) => !outcomes.has(number),
  );
  for (let size = 32; pending.length > 0;) {
    const numbers = pending.splice(0, size);
    const started = Date.now();
    context.stage(outcomes.size / total, (outcomes.size + numbers.length) / total);
    const label = (done: number): string =>
      `Sample ${formatCount(outcomes.size + done)} of ${formatCount(total)}`;
    const batch = (await context.tasks(simulate, { study, numbers }, numbers.length, label)).map(
      (outcome, k): [number, Outcome] => [numbers[k], outcome],
    );
    checkpoint.add(batch);
    for (const [number, outcome] of batch) outcomes.set(number, outcome);
    const elapsed = Date.now() - started;
    size = elapsed < BATCH_MS / 2 ? 2 * size : elapsed > 2 * BATCH_MS ? Math.max(32, size / 2) : size;
  }
  checkpoint.discard();
  return study.cells.map((_, cell) =>
    Array.from(
      { length: study.samples },
      (__, sample) => outcomes.get(cell * study.samples + sample) as Outcome,
    ),
  );
}
