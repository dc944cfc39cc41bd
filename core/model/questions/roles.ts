/** Guesses which column plays which role. */
import { possibleNames } from '../../data/expression/parse';
import type { ColumnSummary } from '../../data/summary';

/** What makes a column a likely answer. */
export interface Role {
  name?: RegExp;
  /** Above zero for a column of the right kind. */
  fits(column: ColumnSummary): number;
}

const few = ({ distinct }: ColumnSummary): number =>
  distinct < 2 || distinct > 20 ? 0 : distinct > 2 ? 0.9 : 1;
const binary = ({ distinct }: ColumnSummary): number => Number(distinct === 2);
const measured = ({ type, distinct }: ColumnSummary): number =>
  type !== 'number' ? 0 : distinct > 5 ? 1 : 0.2;
const date = ({ type }: ColumnSummary): number => Number(type === 'date');

export const ROLES = {
  time: {
    name: /^(_?t|y|aval|stop|tstop|exit|days|weeks?|months?|years)$|^(time|dur|spell|surv|tenure|length)|(?<!c|cens_?|over|part_?|full_?)time$|[_.](days|weeks|months)$/i,
    fits: measured,
  },
  censoringPoint: { name: /cens|follow|ctime|^c$|potential|window|horizon|max/i, fits: measured },
  event: {
    name: /event|status|delta|^_?d$|fail|dead|death|died|found|relapse|recur|exit|cens|cnsr|alive|survived/i,
    fits: ({ distinct }) => (distinct === 2 ? 1 : distinct === 3 || distinct === 4 ? 0.5 : 0),
  },
  dropout: { name: /drop|lost|ltfu|withdr/i, fits: binary },
  startDate: { name: /entry|start|begin|enrol|rand|diag|admi|hire|from/i, fits: date },
  endDate: {
    name: /last|end|stop|exit|follow|discharge|until/i,
    fits: (column) => date(column) * (column.missing > 0 ? 0.5 : 1),
  },
  outcome: {
    name: /^y$|outcome|hours|wage|earn|spend|pay|amount/i,
    fits: (column) =>
      column.detectionLimits ? 6 : measured(column) * (column.numbers?.pileUps.length ? 2 : 1),
  },
  category: { fits: few },
  treatment: { name: /treat|^trt|took|particip|enrol|train|^z$/i, fits: few },
  instrument: { name: /instr|assign|offer|random|lottery|eligib|^w$/i, fits: few },
  entry: { name: /^(entry|t?start|t0|begin)/i, fits: measured },
  weight: { name: /weight|^s?wg?t$|^i?pt?w$/i, fits: measured },
  cluster: {
    name: /cluster|id$|site|centre|center|school|firm|household|state/i,
    fits: ({ distinct }) => Number(distinct > 10),
  },
  regressor: {
    fits: ({ type, distinct }) =>
      Number(type !== 'date' && distinct > 1 && (type !== 'text' || distinct <= 50)),
  },
  sampleFlag: { name: /fresh|complete|sample|audit|valid/i, fits: binary },
} satisfies Record<string, Role>;

const ROLE_OF_OPTION = new Map<string, Role>(
  Object.entries({
    ...ROLES,
    by: ROLES.category,
    strata: ROLES.category,
    refreshment: ROLES.sampleFlag,
    limits: ROLES.outcome,
  }),
);

export const roleOf = (option: string): Role => ROLE_OF_OPTION.get(option) ?? ROLES.regressor;

/** Whether a column is of the right kind, and its name says so too. */
export const isTelling = (column: ColumnSummary | undefined, role: Role): boolean =>
  column !== undefined && role.fits(column) > 0 && Boolean(role.name?.test(column.name));

/** The options whose columns can have no second role in the same analysis. */
const EXCLUSIVE = [
  ...['time', 'event', 'entry', 'censoringPoint', 'outcome', 'regressors', 'covariates', 'strata', 'by'],
  ...['treatment', 'instrument', 'refreshment', 'weight', 'cluster'],
];

/** The names, in lower case, that have a part in the analysis, alone or inside an expression. */
export function takenNames(answers: Record<string, unknown>): Set<string> {
  const sources = EXCLUSIVE.flatMap((key) => answers[key]).filter((source) => typeof source === 'string');
  return new Set(
    sources.flatMap((source) => [source, ...possibleNames(source)]).map((name) => name.toLowerCase()),
  );
}

/** The columns that have no part in the analysis yet, the likeliest first. */
export function ranked<Column extends ColumnSummary & { typed?: boolean }>(
  columns: readonly Column[],
  role: Role,
  answers: Record<string, unknown> = {},
): Column[] {
  const taken = takenNames(answers);
  const score = (column: Column): number => {
    const isId = role !== ROLES.cluster && /(^|_|^p|rec|subj)id$/i.test(column.name);
    // "hours" says more than "repwage" does.
    const match = role.name?.exec(column.name)?.[0];
    return role.fits(column) * (match === column.name ? 3.5 : match ? 3 : isId ? 0.1 : 1);
  };
  return columns
    .filter(({ name, typed }) => !typed && !taken.has(name.toLowerCase()))
    .sort((a, b) => score(b) - score(a));
}
