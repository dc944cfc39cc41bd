/** Words for readers in place of names: those of the config's "labels", or else the data file's own. */
import type { Dataset } from '../data/dataset';
import { INTERCEPT } from '../data/terms';
import { SIGMA } from '../report/model-columns';
import type { Labeller } from '../report/names';
import { nearest, quoted } from '../words';

export type Labels = Readonly<Record<string, string>>;

const BUILT_IN = { [INTERCEPT]: 'Intercept', [SIGMA]: 'σ' };

/** The pieces of a term between the colons that are outside brackets and quotes. */
function sidesOf(name: string): string[] {
  const sides = [''];
  let depth = 0;
  for (const [piece] of name.matchAll(/`[^`]*`|'[^']*'|./gs)) {
    depth += Number(piece === '(') - Number(piece === ')');
    if (piece === ':' && depth === 0) sides.push('');
    else sides[sides.length - 1] += piece;
  }
  return sides;
}

class Dictionary {
  private readonly columns: Set<string>;
  private readonly words: Map<string, string>;
  /** What each label was first used for. */
  private readonly owners = new Map<string, string>();

  constructor(
    private readonly dataset: Dataset,
    labels: Labels,
  ) {
    this.columns = new Set(dataset.names);
    this.words = new Map(
      Object.entries({ ...BUILT_IN, ...labels }).map(([name, label]) => [
        this.keyOf(this.byValueLabel(name)),
        label,
      ]),
    );
  }

  term(name: string): string {
    return this.apart(this.compose(name) ?? name, this.keyOf(name), name);
  }

  level(name: string, level: string): string {
    const key = this.keyOf(name);
    return this.apart(this.words.get(`${key}=${level}`) ?? level, level, level, key);
  }

  /** Two things with one label would share a panel or a curve, so the second keeps its name too. */
  private apart(label: string, key: string, name: string, scope = ''): string {
    const slot = JSON.stringify([scope, label]);
    if (!this.owners.has(slot)) this.owners.set(slot, key);
    return this.owners.get(slot) === key ? label : `${label} (${name})`;
  }

  private columnOf(name: string): string | undefined {
    const bare = name.replace(/^`(.*)`$/s, '$1');
    return this.columns.has(bare) ? bare : this.dataset.resolve(bare);
  }

  /** "grade=2" as its factor and level. */
  private split(name: string): [factor: string, level: string] | undefined {
    const places = [...name.matchAll(/(?<![=<>!])=/g)].map(({ index }) => index);
    const at =
      places.find((k) => name[k + 1] !== '=' && this.columnOf(name.slice(0, k)) !== undefined) ??
      places.find((k) => name[k + 1] !== '=');
    return at ? [name.slice(0, at), name.slice(at + 1)] : undefined;
  }

  /** Terms call a level by its value label, where a config may call it by its code. */
  private byValueLabel(name: string): string {
    const [factor = '', code] = this.split(name) ?? [];
    const own = this.columnOf(factor.trim());
    const column = own === undefined ? undefined : this.dataset.stored(own);
    const level = column?.type === 'number' && code && column.labels?.get(Number(code));
    return level ? `${factor}=${level}` : name;
  }

  /** The same for every spelling of a column, an expression or a level. */
  private keyOf(name: string): string {
    const column = this.columnOf(name);
    if (column !== undefined) return column;
    const inner = /^factor\(([^()]*?|.*\))(?:,[^(),]*)?\)$/s.exec(name)?.[1];
    if (inner !== undefined && sidesOf(name).length === 1) return this.keyOf(inner.trim());
    const [factor, level] = this.split(name) ?? [];
    return factor ? `${this.keyOf(factor.trim())}=${level?.trim()}` : name.replace(/\s+/g, '');
  }

  /** Nothing where no part of the name has a label. */
  private compose(name: string): string | undefined {
    const stated = this.words.get(this.keyOf(name));
    const column = this.columnOf(this.keyOf(name));
    if (column !== undefined) return stated ?? (this.dataset.stored(column)?.label || undefined);
    const sides = sidesOf(name);
    // A level may hold a colon too, as a time of day does.
    const isSide = (side: string): boolean => /[=(]/.test(side) || this.columnOf(side.trim()) !== undefined;
    if (sides.length > 1 && sides.every(isSide)) {
      const labels = sides.map((side) => this.compose(side.trim()));
      return (
        stated ?? (labels.some(Boolean) ? labels.map((own, k) => own ?? sides[k]).join(' × ') : undefined)
      );
    }
    const [factor, level] = this.split(name) ?? [];
    const heading = factor && this.compose(factor);
    if (heading) return `${heading}: ${stated ?? level}`;
    return stated ?? this.ofFunction(name);
  }

  /** A spline, a power or a function of one thing that has a label. */
  private ofFunction(name: string): string | undefined {
    const forms: [RegExp, (label: string, match: string[]) => string][] = [
      [/^spline\((.+), *\d+\)(?:\[(\d+)\])?$/s, (label, [, , k]) => `${label} (spline${k ? ` ${k}` : ''})`],
      [
        /^([^\s()+*/-]+) *\^ *([23])$/,
        (label, [, , k]) => (/[ ,]/.test(label) ? `(${label})` : label) + (k === '2' ? '²' : '³'),
      ],
      [/^(?:log|sqrt)\(([^()]+)\)$/, (label) => `${name.slice(0, name.indexOf('('))}(${label})`],
    ];
    for (const [pattern, write] of forms) {
      const match = pattern.exec(name);
      const label = match && this.compose(match[1]);
      if (label) return write(label, match);
    }
    return undefined;
  }
}

export function labeller(dataset: Dataset, labels: Labels = {}): Labeller {
  const dictionary = new Dictionary(dataset, labels);
  const known = new Map<string, string>();
  return (name, level) => {
    const key = JSON.stringify([name, level]);
    if (!known.has(key))
      known.set(key, level === undefined ? dictionary.term(name) : dictionary.level(name, level));
    return known.get(key) as string;
  };
}

/** A label for a misspelt column would otherwise do nothing, in silence. */
export function noteStrayLabels(dataset: Dataset, labels: Labels = {}): void {
  for (const key of Object.keys(labels)) {
    const name = /^([\p{L}_][\p{L}\p{N}_.]*)(?:=(?!=)|$)/u.exec(key)?.[1];
    const close = name && dataset.resolve(name) === undefined && nearest(name, dataset.names);
    if (close)
      dataset.notes.info(`"labels" has ${quoted(name)}, which is no column. Did you mean ${quoted(close)}?`);
  }
}
