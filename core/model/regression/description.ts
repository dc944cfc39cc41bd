/** What a regression tells of itself, for its own table and for a comparison with others. */
import { crc32 } from '../../checksum';
import type { Frame } from '../../data/frame';
import type { Term } from '../../data/terms';
import { standardDeviation } from '../../numeric/vector';
import type { ModelDescription, ModelFit, ModelTerm, TestRow } from '../../report/result';

/** The power of ten nearest a number's spread: per single unit, its ratio could be too near 1 to be seen. */
function stepOf({ name, source, kind, parts, values }: Term): number {
  if (name !== source || kind !== 'number' || parts.length > 1) return 1;
  const all = values();
  const other = all.find((value) => value !== all[0]);
  if (all.every((value) => value === all[0] || value === other)) return 1;
  const step = Number(`1e${Math.round(Math.log10(standardDeviation(all)) - 0.3)}`);
  return all.every(Number.isInteger) ? Math.max(step, 1) : step;
}

/** Whether another regressor is made from one of its columns, as age^2 and age:sex are from age. */
function isEntangled(term: Term, terms: readonly Term[]): boolean {
  const inputsOf = ({ parts }: Term): string[] =>
    parts.flatMap(({ predictor }) => [...predictor.variable.inputs.keys()]);
  const own = inputsOf(term);
  return terms.some(
    (other) => other.source !== term.source && inputsOf(other).some((name) => own.includes(name)),
  );
}

function describeTerm(term: Term, terms: readonly Term[], ratios?: boolean): ModelTerm {
  const { name, source, parts } = term;
  const step = ratios ? stepOf(term) : 1;
  const [dummy] = parts.length === 1 && parts[0].level !== undefined ? parts : [];
  return {
    name,
    source,
    ...(dummy && { factor: dummy.predictor.name, level: dummy.level, base: dummy.base }),
    ...(step !== 1 && { step }),
    ...(isEntangled(term, terms) && { entangled: true }),
  };
}

/** The keys of a result's `rows` that stand under its table. */
const COUNTS = Object.entries({
  events: 'Events',
  dropouts: 'Dropouts',
  atLower: 'Censored below',
  atUpper: 'Censored above',
  censored: 'Censored',
  refreshment: 'Refreshment rows',
  strata: 'Strata',
  clusters: 'Clusters',
});

export interface Described extends Pick<ModelDescription, 'outcome' | 'ratios' | 'fits'> {
  frame: Frame;
  terms: readonly Term[];
  rows: Record<string, number | undefined>;
}

export function describeModel(
  { frame, terms, rows, ...rest }: Described,
  { level, cluster, weight }: { level: number; cluster?: string; weight?: string },
): ModelDescription {
  // Rows less events are the censored ones.
  const counts = COUNTS.filter(([key]) => rows[key] && !(key === 'censored' && rows.events));
  const { buffer, byteOffset, byteLength } = frame.rows;
  return {
    ...rest,
    level,
    cluster,
    weight,
    sample: `${frame.size}-${crc32(new Uint8Array(buffer, byteOffset, byteLength)).toString(16)}`,
    counts: [
      { label: 'Rows', count: frame.size },
      ...counts.map(([key, label]) => ({ label, count: rows[key] as number })),
    ],
    terms: terms.map((term) => describeTerm(term, terms, rest.ratios)),
  };
}

/** Tests as a comparison lists them under a model. */
export function assumptionsOf(tests: readonly (TestRow | undefined)[]): ModelFit['assumptions'] {
  return tests.flatMap((test) =>
    test
      ? { label: test.label, pValue: test.pValue, ...(test.inconclusive === true && { inconclusive: true }) }
      : [],
  );
}
