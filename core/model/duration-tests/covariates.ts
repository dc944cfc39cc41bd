/** What a test holds fixed: categories as strata or dummies, and continuous columns. */
import type { Variable } from '../../data/dataset';
import { isMostlyNumbers, operandText } from '../../data/expression/coerce';
import { writeName } from '../../data/expression/parse';
import type { Frame, Grouping } from '../../data/frame';
import { checkTermCount } from '../../data/terms';
import { type Groups, groupsOf } from '../../estimators/sampling';
import { type Covariates, dummiesOf } from '../../estimators/survival/adjustment';
import { denseRanks } from '../../numeric/sorted';
import { order } from '../../numeric/radix';
import { gather, tabulate } from '../../numeric/vector';

export interface HeldFixed extends Covariates {
  /** The covariates as they were written, by kind. */
  categories: string[];
  measures: string[];
  /** What bin() cut into groups. Each is among the continuous covariates too. */
  binned: string[];
}

/** A category with no more levels than this can go into a model as dummies. */
export const FEW_LEVELS = 20;

/** The count of a column's distinct values, if they are too many to be categories. Blanks are no value. */
export function continuousLevels(frame: Frame, source: string): number | undefined {
  const { column, factor } = frame.dataset.variable(source);
  if (factor) return undefined;
  const wellFilled = (count: number): boolean => frame.size >= 20 * count;
  if (column.type === 'text') {
    // A number column with one stray word must be refused as a number, and not pass for hundreds of categories.
    const count = column.levels.length;
    return count > FEW_LEVELS && !wellFilled(count) && isMostlyNumbers(column) ? count : undefined;
  }
  const { levels } = denseRanks(gather(column.values, frame.rows).filter((value) => !Number.isNaN(value)));
  const filled = wellFilled(levels.length);
  if (column.labels && (filled || levels.every((value) => column.labels?.has(value)))) return undefined;
  const whole = levels.every(Number.isInteger);
  const numbered =
    whole &&
    (levels[0] === 0 || levels[0] === 1) &&
    levels[levels.length - 1] - levels[0] === levels.length - 1;
  const few = levels.length <= (whole || filled ? FEW_LEVELS : 10);
  return few || (numbered && filled) ? undefined : levels.length;
}

/** A derived column keeps no text, so its bins are known by their form: groups from 1 that rise with one column. */
function binnedByDerivation(frame: Frame, { column, inputs }: Variable): string | undefined {
  const [[name, input] = [], ...others] = inputs;
  if (others.length > 0 || column.type !== 'number' || input?.type !== 'number' || input === column)
    return undefined;
  const [groups, values] = [gather(column.values, frame.rows), gather(input.values, frame.rows)];
  if (values.some(Number.isNaN) || !continuousLevels(frame, writeName(name as string))) return undefined;
  const rising = gather(groups, order(values)).every(
    (group, k, all) => Number.isInteger(group) && group >= (k > 0 ? all[k - 1] : 1),
  );
  return rising ? writeName(name as string) : undefined;
}

/** The x of bin(x, k). */
export function binnedIn(frame: Frame, source: string): string | undefined {
  const { dataset } = frame;
  let node = dataset.parse(source);
  if (node.kind === 'call' && node.name === 'factor') [node] = node.args;
  if (node.kind === 'name') return binnedByDerivation(frame, dataset.variable(source));
  return node.kind === 'call' && node.name === 'bin'
    ? source.slice(node.args[0].start, node.args[0].end)
    : undefined;
}

/** A model's splines and interactions stand for their columns: the test finds curves and products itself. */
function columnsOf({ dataset }: Frame, source: string): string[] {
  const variable = dataset.variable(source);
  if (!variable.sides && !variable.spline) return [source];
  return (variable.sides ?? [variable]).map((side) =>
    side.factor ? `factor(${dataset.embed(side.factor.name)})` : (side.spline?.name ?? operandText(side)),
  );
}

/** The combinations that occur. */
export function crossed(outer: Groups, { codes, labels }: Grouping): Groups {
  const { levels, ranks } = denseRanks(
    tabulate(codes.length, (i) => outer.codes[i] * labels.length + codes[i]),
  );
  return { codes: ranks, count: levels.length };
}

/** Rows are always compared within `strata`. Categorical covariates join them while that leaves rows to compare. */
export function readHeldFixed(
  frame: Frame,
  strata: readonly string[],
  covariates: readonly string[],
): HeldFixed {
  const columns = [...new Set(covariates.flatMap((source) => columnsOf(frame, source)))];
  const measures = columns.filter((source) => continuousLevels(frame, source));
  const categories = columns.filter((source) => !measures.includes(source));
  const binned = [...new Set([...strata, ...categories].flatMap((source) => binnedIn(frame, source) ?? []))];
  const continuous = [...new Set([...measures, ...binned])].map((source) => frame.numbers(source));
  // With continuous covariates the strata are cut further, and must be large enough for that.
  const leastRows = continuous.length > 0 ? 200 : 10;
  const groupings = categories
    .map((source) => frame.groups(source, 'covariates', Infinity))
    .sort((a, b) => b.labels.length - a.labels.length);
  let cells = groupsOf(frame.cells(strata, 'strata', Infinity));
  const dummies = groupings.flatMap((grouping) => {
    const finer = crossed(cells, grouping);
    if (grouping.labels.length <= FEW_LEVELS && frame.size < leastRows * finer.count)
      return dummiesOf(groupsOf(grouping));
    cells = finer;
    return [];
  });
  checkTermCount(5 * continuous.length + dummies.length, frame.size, 'covariates');
  return { categories, measures, binned, continuous, dummies, strata: cells };
}
