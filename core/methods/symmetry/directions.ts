/**
 * What the marginal statistic orders or splits the rows by. A spline counts as its variable, and an interaction as its
 * sides, with the product of its plain numbers and the cells of its factors. None depends on a sign, a unit or a base.
 */
import type { Frame, Grouping } from '../../data/frame';
import { expandTerms, type Predictor } from '../../data/terms';
import type { Direction, Peak } from '../../estimators/limited/marginal';
import { denseRanks } from '../../numeric/sorted';
import { gather, times } from '../../numeric/vector';
import { formatNumber } from '../../report/format';
import { named } from '../../report/names';

interface NamedDirection extends Direction {
  name: string;
  label(code: number): string;
}

const nameOf = (predictors: Predictor[]): string => predictors.map(({ name }) => name).join(':');

function byNumber(predictors: Predictor[], rows: Int32Array): NamedDirection {
  const { levels, ranks } = denseRanks(
    predictors.map((predictor) => gather(predictor.values(), rows)).reduce((a, b) => times(a, b)),
  );
  return {
    name: nameOf(predictors),
    codes: ranks,
    count: levels.length,
    ordered: true,
    label: (code) => formatNumber(levels[code]),
  };
}

function byLevel(predictors: Predictor[], rows: Int32Array): NamedDirection {
  const groupings = predictors.map(({ grouping }) => grouping as Grouping);
  const cells = new Float64Array(rows.length);
  for (const { codes, labels } of groupings)
    rows.forEach((row, k) => (cells[k] = cells[k] * labels.length + codes[row]));
  const { levels, ranks } = denseRanks(cells);
  const label = (code: number): string =>
    groupings.map(({ codes, labels }) => labels[codes[rows[ranks.indexOf(code)]]]).join(':');
  return { name: nameOf(predictors), codes: ranks, count: levels.length, ordered: false, label };
}

/** A regressor that was dropped as collinear is among them, since which one is dropped depends on their order. */
export function directionsOf(frame: Frame, regressors: string[], rows: Int32Array): NamedDirection[] {
  const sets = new Map<string, Predictor[]>();
  for (const { parts } of expandTerms(frame, regressors)) {
    const factors = parts.filter(({ predictor }) => predictor.grouping);
    const numbers = parts.filter(({ name, predictor }) => !predictor.grouping && name === predictor.name);
    for (const some of [...parts.map((part) => [part]), factors, numbers]) {
      const predictors = some.map(({ predictor }) => predictor);
      if (some.length > 0) sets.set(`${Boolean(predictors[0].grouping)} ${nameOf(predictors)}`, predictors);
    }
  }
  return [...sets.values()].map((predictors) =>
    (predictors[0].grouping ? byLevel : byNumber)(predictors, rows),
  );
}

/** `index` is each row's fitted value on the user's scale, which a `sign` of −1 turns round. */
export function describePeak(
  { direction, relation, code }: Peak,
  directions: NamedDirection[],
  index: (row: number) => number,
  sign: number,
): { along: string; among: string } {
  const along = direction < 0 ? 'the fitted index' : named(directions[direction].name);
  if (relation === 'all') return { along, among: `all informative rows together (reached along ${along})` };
  if (direction >= 0)
    return { along, among: `rows with ${along} ${relation} ${directions[direction].label(code)}` };
  return {
    along,
    among: `rows with ${along} ${(relation === '≤') === sign > 0 ? '≤' : '≥'} ${formatNumber(index(code))}`,
  };
}
