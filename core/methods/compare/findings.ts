import { rejects } from '../../model/inference';
import type { Report } from '../../model/method';
import type { Notes } from '../../notes';
import { formatInterval, formatNumber, statedP, warningsOf } from '../../report/format';
import { isAncillary, shownValues } from '../../report/model-columns';
import { named } from '../../report/names';
import { counted, formatCount, listed, quoted } from '../../words';
import type { Column, Comparison } from './fit';

export const sameRows = ({ columns }: Comparison): boolean =>
  columns.every(({ model }) => model.sample === columns[0].model.sample);

function warn(comparison: Comparison, notes: Notes): void {
  const { results, columns } = comparison;
  if (!sameRows(comparison)) {
    const sizes = columns.map(
      ({ title, model }) => `${formatCount(model.counts[0].count)} in ${quoted(title)}`,
    );
    const asMany = new Set(columns.map(({ model }) => model.counts[0].count)).size === 1;
    notes.warn(
      `The models use different rows${asMany ? ', though equally many' : ` (${listed(sizes, 12)})`}, so their estimates may differ for that reason alone, and their likelihoods cannot be compared. If that is not meant, give them one "where" that leaves out the rows which any of them lacks a value for.`,
    );
  }
  // The comparison may be all that is shown, so it repeats what its models warn of.
  const warnings = results.flatMap((result) =>
    warningsOf(result).map((message) => ({ name: result.name, message })),
  );
  for (const message of new Set(warnings.map((warning) => warning.message))) {
    const names = warnings.filter((warning) => warning.message === message).map(({ name }) => quoted(name));
    notes.warn(`In ${listed(names)}: ${message}`);
  }
}

/** Whether a term's coefficient is its whole effect, and means the same in every column. */
function comparable(columns: Column[], term: string): boolean {
  const own = columns.map(({ model }) => model.terms.find(({ name }) => name === term));
  const meanings = columns.map(({ model }, k) => JSON.stringify([model.ratios, model.outcome, own[k]?.base]));
  return new Set(meanings).size === 1 && !own.some((described) => described?.entangled);
}

/** The range of the first term that several models have. */
function describeLead({ columns, terms }: Comparison): string | undefined {
  const having = (term: string): Column[] =>
    columns.filter(({ rows }) => typeof rows.get(term)?.estimate === 'number');
  const lead = terms.find(({ name }) => {
    const own = having(name);
    return !isAncillary(name) && own.length > 1 && comparable(own, name);
  });
  if (!lead) return undefined;
  const own = having(lead.name);
  const rows = own.flatMap((column) => column.rows.get(lead.name) ?? []);
  const [{ ratios, model }] = own;
  const values = rows.map((row) => shownValues(row, ratios).estimate);
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  const range =
    formatNumber(least) === formatNumber(greatest)
      ? `is ${formatNumber(least)}`
      : `runs from ${formatInterval(least, greatest)}`;
  const clear = rows.filter(({ lower, upper }) => (lower ?? 0) > 0 || (upper ?? 0) < 0).length;
  const share = clear === 0 ? 'none' : clear === rows.length ? 'each' : String(clear);
  const subject = ratios ? 'hazard ratio' : model.ratios ? 'log hazard ratio' : 'coefficient';
  return `Over the ${own.length} fits${own.length < columns.length ? ' that have it' : ''}, the ${subject} of ${named(lead.name)} ${range}, and its interval leaves out ${ratios ? '1' : 'zero'} in ${share} of them.`;
}

function describeAssumptions({ columns }: Comparison): string | undefined {
  const tests = columns.flatMap(({ title, fit, model }) =>
    (fit.assumptions ?? []).map((test) => ({ ...test, title, rejected: rejects(test, model.level) })),
  );
  if (tests.length === 0) return undefined;
  const rejected = tests.filter((test) => test.rejected && !test.inconclusive);
  const open = tests.filter((test) => test.inconclusive).length;
  if (rejected.length === 0)
    return `No assumption that was tested is rejected${open > 0 ? `, but ${counted(open, 'test is', 'tests are')} inconclusive` : ''}.`;
  const clauses = [...new Set(rejected.map(({ label }) => label))].map((label) => {
    const where = rejected.filter((test) => test.label === label);
    // A person's name keeps its capital.
    const subject = label.includes("'s ") ? label : label[0].toLowerCase() + label.slice(1);
    return `${subject} in ${listed(where.map(({ title, pValue }) => `${quoted(title)} (${statedP(pValue)})`))}`;
  });
  return `The data speak against ${clauses.join('; ')}.`;
}

export function findings(comparison: Comparison, notes: Notes): Pick<Report, 'verdict' | 'findings'> {
  const { columns, results } = comparison;
  warn(comparison, notes);
  const lead = describeLead(comparison) ?? `The table has ${counted(columns.length, 'fit')}.`;
  return {
    verdict: [lead, describeAssumptions(comparison)].filter(Boolean).join(' '),
    findings:
      results.length > 1
        ? [
            ...(sameRows(comparison) ? ['All the models use the same rows.'] : []),
            'Nothing here tests whether the models differ.',
          ]
        : [],
  };
}
