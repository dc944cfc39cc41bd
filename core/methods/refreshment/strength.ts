/** How strong the instruments are, and an interval that does not depend on it. */
import { acceptedSet, Instruments } from '../../estimators/moments/instruments';
import type { MomentSystem } from '../../estimators/moments/system';
import { WEAK_F } from '../../model/inference';
import type { Notes } from '../../notes';
import { chiSquareTail } from '../../numeric/distributions';
import { formatInterval, formatNumber } from '../../report/format';
import type { EstimateRow, IntervalRow, TestRow } from '../../report/result';
import { listed, quoted } from '../../words';
import type { Model } from './model';

/** Its ends enclose the whole set. Where that has gaps, `pieces` lists its parts, with null for no end. */
type RobustInterval = IntervalRow & { pieces?: (number | null)[][] };

/** Of one endogenous regressor. */
export interface Strength {
  term: string;
  tests: TestRow[];
  /** The least of the tests' statistics. */
  least: number;
  weak: boolean;
  robust?: RobustInterval;
}

export function describeSet({ lower, upper, empty, pieces }: RobustInterval): string {
  if (empty) return 'empty';
  return listed(
    (pieces ?? [[lower, upper]]).map(([from, to]) => formatInterval(from ?? -Infinity, to ?? Infinity)),
  );
}

function robustInterval(
  instruments: Instruments,
  y: Float64Array,
  { term = '', estimate, stdError }: EstimateRow,
  level: number,
): RobustInterval {
  const statistic = instruments.andersonRubin(y);
  const pieces = acceptedSet(
    (rise, run) => chiSquareTail(statistic(rise, run), instruments.count) > 1 - level,
    Number(estimate),
    Number(stdError),
  ).map((ends) => ends.map((end) => (Number.isFinite(end) ? end : null)));
  const [lower, upper] = [pieces.at(0)?.[0], pieces.at(-1)?.[1]];
  return {
    name: 'anderson-rubin',
    term,
    lower: lower ?? null,
    upper: upper ?? null,
    unboundedBelow: lower === null,
    unboundedAbove: upper === null,
    empty: pieces.length === 0,
    ...(pieces.length > 1 && { pieces }),
  };
}

/** `estimates` are GMM's, in the order of the model's terms. */
export function testInstruments(
  system: MomentSystem,
  model: Model,
  estimates: EstimateRow[],
  level: number,
  notes: Notes,
): Strength[] {
  return model.equations.flatMap(({ y, x, instruments: z, first }, e) => {
    if (z === x) return [];
    const instruments = new Instruments(
      system,
      z,
      model.designs[e].terms.map((term) => () => term.values()),
    );
    const { endogenous, count } = instruments;
    return endogenous.map((j): Strength => {
      const term = model.terms[first + j];
      const test = (name: string, label: string, statistic: number, df: number): TestRow => ({
        name,
        label: `${label}: ${term}`,
        term,
        statistic,
        df,
        pValue: chiSquareTail(statistic * df, df),
        descriptive: true,
      });
      const tests = [test('first-stage', 'First-stage F', instruments.firstStage(j), count)];
      if (endogenous.length > 1)
        tests.push(
          test(
            'first-stage-conditional',
            'Conditional first-stage F',
            instruments.conditionalFirstStage(j),
            count - endogenous.length + 1,
          ),
        );
      const least = Math.min(...tests.map(({ statistic }) => Number(statistic)));
      const weak = !(least >= WEAK_F);
      const robust =
        endogenous.length === 1 ? robustInterval(instruments, y, estimates[first + j], level) : undefined;
      if (weak)
        notes.warn(
          `The instruments for ${quoted(term)} are weak: its first-stage F${least < Number(tests[0].statistic) ? ', given the other endogenous regressors,' : ''} is ${formatNumber(least, 3)}, which is below ${WEAK_F}. The estimates are then biased and their intervals too narrow. ${robust ? 'Report the Anderson–Rubin interval instead.' : 'The model needs stronger instruments.'}`,
        );
      return { term, tests, least, weak, robust };
    });
  });
}
