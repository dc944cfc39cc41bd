import { formatPercent } from '../../report/format';
import type { DisplayTable, Slider, TestRow } from '../../report/result';
import { type ColumnSpec, table } from '../../report/tables';
import { SLIDER } from './charts';
import { type Breakdown, describePieces, describeRange, endsOf, type Fitted } from './findings';
import type { Options } from './options';
import type { RangeSets } from './rules';
import type { TauPlan } from './taus';

/** The columns that tell models apart, where there are several. */
function modelColumns<Row extends { quantile?: number; group?: string }>({
  by,
  quantiles,
}: Options): ColumnSpec<Row>[] {
  return [
    [by ?? '', 'text', (row) => row.group],
    ['Quantile', 'text', (row) => (quantiles.length > 1 ? String(row.quantile) : undefined)],
  ];
}

type SetRow = Fitted['keys'] & { term: string; k: number; sets: RangeSets; range?: number[] };

function setsTable(
  title: string,
  rows: SetRow[],
  options: Options,
  extra: ColumnSpec<SetRow>[] = [],
  caption?: string,
): DisplayTable {
  return table(
    title,
    rows,
    [
      ...modelColumns<SetRow>(options),
      ['Term', 'text', ({ term }) => term],
      ['τ', 'text', ({ range }) => range && describeRange(range)],
      ['Identified set', 'number', ({ sets, k }) => describePieces(sets.identified[k])],
      [
        `${formatPercent(options.level)} interval`,
        'number',
        ({ sets, k }) => describePieces(sets.confidence[k]),
      ],
      ...extra,
    ],
    caption,
  );
}

export function intervalsTable(
  fitted: Fitted[],
  terms: string[],
  plan: TauPlan,
  options: Options,
): DisplayTable {
  const rows = fitted.flatMap(({ keys, asked }) =>
    terms.flatMap((term, k) =>
      asked.map((sets, r) => ({ ...keys, term, k, sets, range: plan.asked[r].range })),
    ),
  );
  return setsTable(
    'Intervals for each range of τ',
    rows,
    options,
    [],
    'The identified set spans the best fits over the range. The intervals are projections of one joint confidence set, so they hold for all terms at once.',
  );
}

export function sliderOf(
  fitted: Fitted[],
  terms: string[],
  shown: number[],
  plan: TauPlan,
  initial: number,
  options: Options,
): Slider {
  const sign = ({ sets, k }: SetRow): string => {
    const ends = endsOf(sets.confidence[k]);
    return !ends ? 'no fit' : ends[0] > 0 ? 'positive' : ends[1] < 0 ? 'negative' : 'open';
  };
  const stops = plan.stops.map(({ range }, stop) => {
    const rows = fitted.flatMap(({ keys, stops: sets }) =>
      shown.map((k) => ({ ...keys, term: terms[k], k, sets: sets[stop] })),
    );
    return {
      value: plan.taus[stop],
      table: setsTable(
        `If τ is ${range[0] === range[1] ? '' : 'anywhere from '}${describeRange(range)}`,
        rows,
        options,
        [['Sign', 'text', sign]],
      ),
    };
  });
  return { parameter: SLIDER, label: "Kendall's τ", initial, stops };
}

export function breakdownTable(rows: Breakdown[], options: Options): DisplayTable {
  return table(
    'Breakdown points',
    rows,
    [
      ...modelColumns<Breakdown>(options),
      ['Term', 'text', ({ term }) => term],
      ['Sign', 'text', ({ sign }) => (sign === 'empty' ? 'no fit' : sign === 'undetermined' ? 'open' : sign)],
      [
        'Takes in zero at τ',
        'number',
        ({ tau, sign, searched }) =>
          sign === 'empty' ? null : tau === null ? `not in ${describeRange(searched)}` : String(tau),
      ],
    ],
    'The least dependence at which the confidence interval takes in zero, to the nearest step of 0.025.',
  );
}

export function pointsTable(tests: TestRow[], options: Options): DisplayTable {
  return table('Tests of given coefficients', tests, [
    ...modelColumns<TestRow>(options),
    ['Coefficients', 'text', ({ point = 1 }) => options.points[point - 1].join(', ')],
    ['τ', 'text', ({ range = [] }) => describeRange(range)],
    ['Statistic', 'number', ({ statistic }) => statistic],
    ['p-value', 'p', ({ pValue }) => pValue],
    ['Sim. error', 'p', ({ simulationError }) => simulationError],
  ]);
}
