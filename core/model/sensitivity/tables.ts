/** The tables and the slider. */
import { formatPercent, statedP } from '../../report/format';
import { named } from '../../report/names';
import type { DisplayTable, EstimateRow, Slider } from '../../report/result';
import { type ColumnSpec, groupColumn, nameColumn, table } from '../../report/tables';
import { listed } from '../../words';
import type { DropoutModel } from './dropout-model';
import {
  type Breakdown,
  breakdownRows,
  describePieces,
  gapsAmong,
  type ModelSets,
  type Pieces,
  type Sensitivity,
  shownTerms,
  signOf,
  type TermSets,
} from './sets';
import { describeRange, type Range, type TauPlan } from './taus';
import { describeTaus, lostAt, nothing } from './verdict';

export const SLIDER = 'chosenTau';

/** The slider starts at the end of the second range, or of the only one. */
export const initialTau = ({ asked }: TauPlan): number => asked[Math.min(1, asked.length - 1)].tau;

/** The columns that tell models apart, where there are several. */
export function modelColumns<Row extends ModelSets['keys']>({
  by,
  models,
}: Pick<Sensitivity, 'by'> & { models: Pick<ModelSets, 'keys'>[] }): ColumnSpec<Row>[] {
  const several = new Set(models.map(({ keys }) => keys.quantile)).size > 1;
  return [
    groupColumn(by, (row) => row.group),
    ['Quantile', 'text', (row) => (several ? String(row.quantile) : undefined)],
  ];
}

type SetRow = ModelSets['keys'] & { model: ModelSets; k: number; sets: TermSets; over: Range };

function setColumns(found: Sensitivity): ColumnSpec<SetRow>[] {
  const { plan, ratios, level } = found;
  const cell =
    (kind: keyof TermSets) =>
    ({ model, k, sets, over }: SetRow): string => {
      const gaps = gapsAmong(model, k, over.members);
      if (gaps.length === over.members.length) return 'no fit';
      const text = describePieces(sets[kind][k], ratios, sets.confidence[k]);
      return gaps.length > 0 ? `${text}; no fit at ${describeTaus(plan, gaps)}` : text;
    };
  return [
    [ratios ? 'Hazard ratio' : 'Identified set', 'number', cell('identified')],
    [`${formatPercent(level)} interval`, 'number', cell('confidence')],
  ];
}

function describeSign({ ratios }: Sensitivity, sign: Breakdown['sign']): string {
  if (sign === 'empty' || sign === 'failed') return 'no fit';
  return sign === 'undetermined' ? 'open' : !ratios ? sign : sign === 'positive' ? 'raises' : 'lowers';
}

const signTitle = ({ ratios }: Sensitivity): string => (ratios ? 'Effect on the hazard' : 'Sign');

export function intervalsTable(found: Sensitivity): DisplayTable {
  const { terms, models, plan, pointwise } = found;
  const rows = models.flatMap((model) =>
    terms.flatMap((_, k) =>
      model.asked.map((sets, r) => ({ ...model.keys, model, k, sets, over: plan.asked[r] })),
    ),
  );
  return table(
    'Intervals for each range of τ',
    rows,
    [
      ...modelColumns<SetRow>(found),
      nameColumn('Term', ({ k }) => terms[k].name),
      ['τ', 'text', ({ over }) => describeRange(over.range)],
      ...setColumns(found),
    ],
    pointwise
      ? "The first span is that of the estimates over the range. The interval is the union of the term's own intervals at each τ."
      : 'The identified set spans the best fits over the range. The intervals are projections of one joint confidence set, so they hold for all terms at once.',
  );
}

export function sliderOf(found: Sensitivity): Slider {
  const { terms, models, plan } = found;
  const sign = ({ model, sets, k, over }: SetRow): string =>
    gapsAmong(model, k, over.members).length > 0
      ? 'unknown'
      : describeSign(found, signOf(sets.confidence[k]));
  const stops = plan.stops.map((over, stop) => {
    const rows = models.flatMap((model) =>
      shownTerms(found).map((k) => ({ ...model.keys, model, k, sets: model.stops[stop], over })),
    );
    const [from, to] = over.range;
    return {
      value: plan.taus[stop],
      table: table(`If τ is ${from === to ? '' : 'anywhere from '}${describeRange(over.range)}`, rows, [
        ...modelColumns<SetRow>(found),
        nameColumn('Term', ({ k }) => terms[k].name),
        ...setColumns(found),
        [signTitle(found), 'text', sign],
      ]),
    };
  });
  return { parameter: SLIDER, label: "Kendall's τ", initial: initialTau(plan), stops };
}

export function breakdownTable(found: Sensitivity): DisplayTable {
  const lost = (row: Breakdown): string | null => {
    const { tau, sign, searched, gaps } = row;
    if (sign === 'empty' || sign === 'failed') return null;
    return `${tau === null ? `not in ${describeRange(searched)}` : lostAt(row)}${gaps ? `; no fit at ${listed(gaps, 4)}` : ''}`;
  };
  return table(
    'Breakdown points',
    breakdownRows(found),
    [
      ...modelColumns<Breakdown>(found),
      nameColumn('Term', ({ term }) => term),
      [signTitle(found), 'text', ({ sign }) => describeSign(found, sign)],
      [`Takes in ${nothing(found)} at τ`, 'number', lost],
    ],
    `The least dependence at which the confidence interval takes in ${nothing(found)}, ${found.pointwise ? 'interpolated between steps' : 'to the nearest step'} of ${found.plan.step}.`,
  );
}

export function gapsTable(found: Sensitivity): DisplayTable[] {
  const { models, plan } = found;
  const rows = models.flatMap(({ keys, failures = [] }) =>
    plan.taus.flatMap((tau, j) => (failures[j] === undefined ? [] : { ...keys, tau, cause: failures[j] })),
  );
  if (rows.length === 0) return [];
  return [
    table('Where a fit is missing', rows, [
      ...modelColumns<(typeof rows)[number]>(found),
      ['τ', 'text', ({ tau }) => String(tau)],
      ['Cause', 'text', ({ cause }) => cause],
    ]),
  ];
}

export function dropoutTables(
  { level, plan }: Sensitivity,
  { yardsticks, estimates, test, crossRatio }: DropoutModel,
): DisplayTable[] {
  const ratio = ({ estimate, lower, upper }: EstimateRow, whole: boolean): string => {
    if (estimate === null) return 'not determined';
    const interval: Pieces = [[lower as number, upper as number]];
    return describePieces(whole ? interval : [[estimate, estimate]], true, interval);
  };
  const omitted = table(
    'Yardsticks: the τ that leaving out a regressor would cause',
    yardsticks,
    [
      ['Left out', 'text', (row) => named(row.omitted) || 'All the regressors'],
      ['τ', 'number', ({ tau }) => Number(tau.toFixed(3)).toFixed(3)],
    ],
    'An unmeasured factor as strong as that regressor, in its effects on both duration and dropout, would cause about as much. Nothing in the data rules out a stronger one.',
  );
  return [
    ...(yardsticks.length > 0 ? [omitted] : []),
    table(
      'What each τ means',
      plan.copulas.filter(
        ({ tau }) => Number.isInteger(10 * tau) || plan.asked.some(({ range }) => range.includes(tau)),
      ),
      [
        ['τ', 'text', ({ tau }) => String(tau)],
        [
          "A dropout's hazard, against a like row that stayed",
          'number',
          (copula) => crossRatio(copula).toFixed(2),
        ],
      ],
      "The copula's cross-ratio at the time of dropout, averaged over the dropouts.",
    ),
    table(
      'What predicts dropout',
      estimates,
      [
        nameColumn('Term', ({ term }) => term),
        ['Hazard ratio of dropout', 'number', (row) => ratio(row, false)],
        [`${formatPercent(level)} interval`, 'number', (row) => ratio(row, true)],
      ],
      `A Cox model under independence. ${test.label}: ${statedP(test.pValue)}. Dropout that the regressors explain does no harm, and the test says nothing of τ itself.`,
    ),
  ];
}
