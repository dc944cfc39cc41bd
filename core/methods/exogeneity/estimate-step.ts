/** The estimate that follows the test: `complier-effects` wherever it can take the rows. */
import { crossTable } from '../../estimators/association';
import type { Groups } from '../../estimators/sampling';
import { crossed } from '../../model/duration-tests/covariates';
import { textLiteral } from '../../data/expression/parse';
import { cellOf } from '../../numeric/matrix';
import { gather } from '../../numeric/vector';
import type { NextStep } from '../../report/result';
import { listed } from '../../words';
import type { Fit } from './fit';
import type { Options } from './options';
import type { Sample } from './sample';

/** Rows that a cell should have on average, for each of its four curves to be estimated. */
const CELL_ROWS = 150;

/** The covariates as categories, for as long as every cell has both arms and enough rows. */
function asCategories({ frame, covariates, w }: Sample): { kept: string[]; dropped: string[] } {
  const { categories, measures } = covariates;
  const [kept, dropped]: string[][] = [[], []];
  let cells: Groups = { codes: new Int32Array(frame.size), count: 1 };
  for (const source of [...categories, ...measures]) {
    const binned = measures.includes(source);
    const category = binned ? `bin(${frame.dataset.embed(source)}, 3)` : source;
    const finer =
      binned && frame.size < 3 * CELL_ROWS * cells.count
        ? undefined
        : crossed(cells, frame.groups(category, 'covariates', Infinity));
    if (finer && !crossTable(finer.codes, finer.count, w.codes, w.labels.length).values.includes(0)) {
      kept.push(category);
      cells = finer;
    } else dropped.push(source);
  }
  return { kept, dropped };
}

/** The two levels of the instrument that differ most in take-up, as a condition and in words. */
function extremeLevels(
  { frame, w, z }: Sample,
  { instrument }: Options,
): { condition: string; names: string } {
  const counts = crossTable(w.codes, w.labels.length, z.codes, 2);
  const takeUp = (level: number): number =>
    cellOf(counts, level, 1) / (cellOf(counts, level, 0) + cellOf(counts, level, 1));
  const ascending = [...w.labels.keys()].sort((a, b) => takeUp(a) - takeUp(b));
  const ends = [ascending[0], ascending[ascending.length - 1]];
  const { column, factor } = frame.dataset.variable(instrument);
  const name = frame.dataset.embed(factor?.name ?? instrument);
  const literal = (level: number): string =>
    column.type === 'text'
      ? textLiteral(w.labels[level])
      : String(gather(column.values, frame.rows)[w.codes.indexOf(level)]);
  return {
    condition: ends.map((level) => `${name} == ${literal(level)}`).join(' || '),
    names: listed(ends.map((level) => w.labels[level])),
  };
}

export function estimateStep({ sample }: Fit, options: Options): { step: NextStep; caveat?: string } {
  const { time, event, treatment, instrument, covariates, entry, weight, cluster, where } = options;
  const carried = { time, event, ...(weight && { weight }), ...(cluster && { cluster }) };
  if (entry || sample.z.labels.length > 2) {
    const { dataset } = sample.frame;
    const offer = dataset.variable(instrument).factor ? instrument : `factor(${dataset.embed(instrument)})`;
    return {
      step: {
        label: 'Estimate the effect of the instrument itself',
        analysis: { method: 'cox', ...carried, ...(entry && { entry }), regressors: [offer, ...covariates] },
      },
      caveat: `Effects on compliers cannot be estimated with ${entry ? 'late entry' : 'a treatment of more than two levels'}. A Cox model on ${instrument} gives the effect of the instrument itself, provided that censoring does not depend on the treatment.`,
    };
  }
  const { kept, dropped } = asCategories(sample);
  const levels = sample.w.labels.length > 2 ? extremeLevels(sample, options) : undefined;
  const analysis = {
    method: 'complier-effects',
    ...carried,
    treatment,
    instrument,
    covariates: kept,
    ...(levels && { where: where ? `(${where}) && (${levels.condition})` : levels.condition }),
  };
  const cut = sample.covariates.measures.filter((source) => !dropped.includes(source));
  const changes = [
    cut.length > 0 && `cuts ${listed(cut)} into thirds`,
    dropped.length > 0 && `leaves out ${listed(dropped)}`,
  ];
  return {
    step: { label: `Estimate the effect on compliers${levels ? `, between ${levels.names}` : ''}`, analysis },
    caveat: changes.some(Boolean)
      ? `Effects on compliers are estimated within cells that hold both arms, so that step ${listed(changes.filter((change) => change !== false))}. That is harmless if ${instrument} was assigned, and rows censored, without regard to them.`
      : undefined,
  };
}
