/** Picks the columns and the terms. Nothing is estimated here. */
import { InputError } from '../../errors';
import { columnsOf, type ModelColumn, termsOf } from '../../report/model-columns';
import type { ModelTerm, Result } from '../../report/result';
import { listed, nearest, quoted } from '../../words';
import { type Choice, choicesOf, type Options } from './options';

export interface Column extends ModelColumn {
  result: Result;
}

export interface Comparison {
  /** Each once. */
  results: Result[];
  columns: Column[];
  terms: ModelTerm[];
  hidden: ModelTerm[];
}

function choose(wanted: string, known: string[]): string {
  const close = nearest(wanted, known);
  return close ? `Did you mean ${quoted(close)}?` : `Choose from ${listed(known.map(quoted), 20)}.`;
}

function columnsFor({ name, estimator, label }: Choice, result: Result, { ratios }: Options): Column[] {
  if (!result.model) {
    throw new InputError(
      `${quoted(name)} has no estimates to compare.`,
      'See its verdict for the reason, or take it out of "models".',
      { expression: name },
    );
  }
  const all = columnsOf(result.model, result.estimates);
  const chosen = all.filter(({ fit }) => (estimator ? fit.estimator === estimator : !fit.secondary));
  if (estimator && chosen.length === 0) {
    throw new InputError(
      `${quoted(name)} has no estimator ${quoted(estimator)}.`,
      choose(estimator, [...new Set(all.map(({ fit }) => fit.estimator))]),
      { expression: estimator },
    );
  }
  // A name that the config made up, such as "cox 2", is no heading.
  const unnamed = name.replace(/ \d+$/, '') === result.method;
  return chosen.map((column) => {
    const { fit } = column;
    const own = label ?? (unnamed || fit.secondary ? undefined : name);
    const title =
      own === undefined ? (fit.name ?? fit.label) : chosen.length > 1 ? `${own}, ${fit.quantile}` : own;
    return { ...column, result, title, ratios: column.ratios && ratios };
  });
}

const compact = (text: string): string => text.replace(/[\s`]/g, '').toLowerCase();

/** The terms that each entry of a list stands for, in the list's order. */
function pick(all: ModelTerm[], columns: Column[], option: string, list: string[]): ModelTerm[] {
  const namesOf = ({ name, source, factor }: ModelTerm): string[] => [name, source, factor ?? name];
  // One term may come from regressors that two models spell differently.
  const described = [...all, ...columns.flatMap(({ model }) => model.terms)];
  const picked = list.flatMap((wanted) => {
    const matching = (spell: (text: string) => string): ModelTerm[] =>
      described.filter((term) => namesOf(term).map(spell).includes(spell(wanted)));
    const found = [matching(String), matching(compact)].find(({ length }) => length > 0);
    if (found) return all.filter(({ name }) => found.some((term) => term.name === name));
    throw new InputError(
      `"${option}" has ${quoted(wanted)}, which is a term of none of the models.`,
      choose(wanted, [...new Set(all.flatMap(namesOf))]),
      { expression: wanted },
    );
  });
  return [...new Set(picked)];
}

function selectTerms(columns: Column[], { keep, drop = [], order = [] }: Options): ModelTerm[] {
  const all = termsOf(columns);
  const dropped = pick(all, columns, 'drop', drop);
  const kept = (keep ? pick(all, columns, 'keep', keep) : all).filter((term) => !dropped.includes(term));
  if (kept.length === 0)
    throw new InputError('No term is left to show.', 'Keep more, or drop fewer.', {
      option: drop.length > 0 ? 'drop' : 'keep',
    });
  const first = pick(all, columns, 'order', order).filter((term) => kept.includes(term));
  const ordered = [...new Set([...first, ...kept])];
  // A factor's levels stay under one heading.
  const together = ordered.flatMap((term) =>
    term.factor === undefined ? [term] : ordered.filter(({ factor }) => factor === term.factor),
  );
  return [...new Set(together)];
}

export function fit(needed: readonly Result[] | undefined, options: Options): Comparison {
  if (!needed) {
    throw new InputError(
      'A comparison is of other analyses of a config, and there are none here.',
      'Put it into "analyses", beside them.',
      { option: 'analysis' },
    );
  }
  const found = choicesOf(options).flatMap((choice) =>
    columnsFor(choice, needed.find(({ name }) => name === choice.name) as Result, options),
  );
  const alike = new Set(found.map(({ title }) => title)).size < found.length;
  const columns = found.map((column, k) =>
    alike ? { ...column, title: `(${k + 1}) ${column.title}` } : column,
  );
  const terms = selectTerms(columns, options);
  const shown = new Set(terms.map(({ name }) => name));
  return {
    results: [...new Set(columns.map(({ result }) => result))],
    columns,
    terms,
    hidden: termsOf(columns).filter(({ name }) => !shown.has(name)),
  };
}
