/** Guesses which column plays which role. */
import type { ColumnSummary } from '../data/summary';

/** What makes a column a likely answer. */
export interface Role {
  name?: RegExp;
  /** Above zero for a column of the right kind. */
  fits(column: ColumnSummary): number;
}

const few = ({ distinct }: ColumnSummary): number => (distinct < 2 || distinct > 20 ? 0 : 1);
const measured = ({ type, distinct }: ColumnSummary): number =>
  type !== 'number' ? 0 : distinct > 5 ? 1 : 0.2;

export const ROLES = {
  time: {
    name: /^(time|t|y|dur|days?$|weeks?|months?|years$|spell|surv|futime|tenure|length)/i,
    fits: measured,
  },
  censoringPoint: { name: /cens|follow|ctime|^c$|potential|window|horizon|max/i, fits: measured },
  event: {
    name: /event|status|delta|^d$|fail|dead|death|died|found|relapse|exit/i,
    fits: ({ distinct }) => Number(distinct === 2),
  },
  outcome: {
    name: /^y$|outcome|hours|wage|earn|spend|pay|amount/i,
    fits: (column) => measured(column) * (1 + (column.numbers?.pileUps.length ?? 0)),
  },
  category: { fits: few },
  treatment: { name: /treat|took|particip|enrol|train|^z$/i, fits: few },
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
  sampleFlag: { name: /fresh|complete|sample|audit|valid/i, fits: ({ distinct }) => Number(distinct === 2) },
} satisfies Record<string, Role>;

/** The likeliest first, and those that already have a part in the analysis last. */
export function ranked(
  columns: readonly ColumnSummary[],
  role: Role,
  answers: Record<string, unknown>,
): ColumnSummary[] {
  const taken = Object.entries(answers).flatMap(([key, value]) => (key === 'method' ? [] : [value].flat()));
  const score = (column: ColumnSummary): number => {
    if (taken.includes(column.name)) return -1;
    const named = role.name?.test(column.name)
      ? 3
      : role !== ROLES.cluster && /(^|_|rec)id$/i.test(column.name)
        ? 0.1
        : 1;
    return role.fits(column) * named;
  };
  return [...columns].sort((a, b) => score(b) - score(a));
}
