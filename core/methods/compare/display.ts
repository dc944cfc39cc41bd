import type { Display } from '../../model/method';
import { coefficientChart } from '../../report/coefficient-chart';
import { isAncillary } from '../../report/model-columns';
import { named } from '../../report/names';
import { sideBySide } from '../../report/side-by-side';
import { listed } from '../../words';
import { sameRows } from './findings';
import type { Comparison } from './fit';
import type { Options } from './options';

const STARS = [0.1, 0.05, 0.01];

/** A reader must know what else each model holds fixed. */
function describeHidden({ columns, terms, hidden }: Comparison): string {
  const byOwners = new Map<string, Set<string>>();
  for (const { name, factor, source } of hidden.filter(({ name }) => !isAncillary(name))) {
    const owners = columns.filter(({ rows }) => rows.has(name)).map(({ title }) => title);
    const where = owners.length < columns.length ? ` (${listed(owners, Infinity)})` : '';
    const partly = terms.some((term) => term.source === source);
    byOwners.set(where, (byOwners.get(where) ?? new Set()).add(partly ? name : (factor ?? source)));
  }
  const clauses = [...byOwners].map(([where, names]) => listed([...names].map(named), 12) + where);
  return clauses.length > 0 ? `Included but not shown: ${clauses.join('; ')}.` : '';
}

export function display(comparison: Comparison, options: Options): Display {
  const { columns, terms } = comparison;
  const { title = 'The models compared', stars, decimals } = options;
  const remarks = [describeHidden(comparison), !sameRows(comparison) && 'The models use different rows.'];
  return {
    tables: [
      sideBySide(columns, {
        id: 'comparison',
        title,
        remark: remarks.filter(Boolean).join(' '),
        terms,
        show: options.show ?? (columns.every(({ ratios }) => ratios) ? 'intervals' : 'errors'),
        stars: stars === true ? STARS : stars ? [...new Set(stars)].sort((a, b) => b - a) : undefined,
        decimals,
        assumptions: true,
      }),
    ],
    charts: coefficientChart(columns, { terms }),
  };
}
