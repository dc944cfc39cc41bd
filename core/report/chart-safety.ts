/**
 * Every spec passes through here before it is drawn or saved. Vega-Lite pastes titles and sort orders into
 * expressions, so users' text is taken out of those; and a saved result may have been edited, so a spec that could
 * run code or make work without bound is refused.
 */
import { printable } from './writers/markup';

type Node = Record<string, unknown>;

const [GREATEST_SETTING, MOST_FACETS, MOST_MARKS, MOST_LAYERS] = [2000, 200, 2e6, 100];

/** Keys whose content is text or data. Under any other, a number is a size or a count. */
const CONTENT = /^(title|text|description|datum|values|sort|domain(Min|Max|Mid)?|equal|oneOf|[lg]te?)$/;
const REFUSED =
  /^(expr|signal|repeat|[hv]?concat|row|column|facet|impute|bins|projection|datasets|params|encode|timeUnit)$/i;
const TRANSFORMS = ['filter', 'aggregate', 'calculate'];
/** Fields, parameters, numbers and operators, with isValid() as the only call. */
const isSimple = (expression: string): boolean =>
  expression.length < 300 &&
  /^[\w\s.!=<>&|?:+*/()'-]*$/.test(expression) &&
  !/[\w)']\s*\(/.test(expression.replaceAll('isValid(', '!('));

const ODD_CHARACTER = /[^\p{L}\p{M}\p{N}\p{Sm}\p{Sc}\u2060 .,:()[\]%*/^_!?&–−-]/gu;

const isNode = (value: unknown): value is Node =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function refuse(what: string): never {
  throw new Error(`it has ${what}, which no chart of Censtat's has`);
}

/** Vega keeps its groups in plain objects, where "constructor" is taken. An invisible character sets it apart. */
const unreserved = (text: string): string =>
  text in Object.prototype || text === 'then' ? `${text}\u2060` : text;

/** Control characters become their pictures, so that levels which differ in them stay apart. */
function shown(text: string): string {
  const pictured = text.replace(/[^ -\uffff]/g, (c) =>
    c < ' ' ? String.fromCharCode(0x2400 + c.charCodeAt(0)) : c,
  );
  return unreserved(printable(pictured));
}

/** What is left of a title where it must stand in an expression, as in a tooltip. */
const inert = (title: unknown): string =>
  unreserved([title].flat().join(', ').replace(ODD_CHARACTER, ' ').slice(0, 100));

function checkSetting(key: string, value: unknown): void {
  if (typeof value === 'string') {
    if (/^(filter|calculate|test)$|Expr$/.test(key) && !isSimple(value)) refuse('a computation');
    if (/^(field|as|name|groupby|param|op|aggregate|formatType)$/.test(key) && !/^[\w ]*$/.test(value))
      refuse('an odd name');
    if (key === 'format' && !/^[+$,]{0,3}(\.\d\d?)?~?[a-z%]?$/.test(value)) refuse('an odd format');
  }
  if (isNode(value) ? /^(bin|tickCount|nice|format)$/.test(key) : Math.abs(Number(value)) > GREATEST_SETTING)
    refuse(`an extreme "${key}"`);
}

class Copier {
  readonly rows: Node[] = [];
  layers = 0;
  /** Orders that hold odd text, which are given as a rank in the data instead. */
  readonly ranks: { field: string; order: unknown[] }[] = [];

  copy(value: unknown, key = ''): unknown {
    if (Array.isArray(value)) return value.map((item) => this.copy(item, key));
    if (!CONTENT.test(key)) checkSetting(key, value);
    if (typeof value === 'string') return key === 'title' ? unreserved(printable(value)) : shown(value);
    if (!isNode(value)) return value;
    if (key === 'data') return this.data(value);
    if (key === 'layer' && ++this.layers > MOST_LAYERS) refuse('very many layers');
    if (
      key === 'transform' &&
      !Object.keys(value).every((name) => [...TRANSFORMS, 'as', 'groupby'].includes(name))
    )
      refuse('an unknown transform');
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    for (const [name] of entries) if (REFUSED.test(name)) refuse(`"${name}"`);
    const node = Object.fromEntries(entries.map(([name, item]) => [name, this.copy(item, name)]));
    return 'field' in node || 'datum' in node || 'aggregate' in node ? this.definition(node, key) : node;
  }

  /** Only rows that stand in the spec are kept. */
  private data({ values }: Node): Node {
    const cell = (value: unknown): unknown =>
      typeof value === 'string' ? shown(value) : typeof value === 'object' ? null : value;
    const rows = (Array.isArray(values) ? values : [])
      .filter(isNode)
      .map((row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [name, cell(value)])));
    for (const row of rows) this.rows.push(row);
    return { values: rows };
  }

  /** A channel's title moves to its axis or legend, which show it as it is. */
  private definition(node: Node, channel: string): Node {
    const { title, sort, field } = node;
    const safe = { ...node };
    if (title && inert(title) !== title) {
      const guide = /^[xy]$/.test(channel) ? 'axis' : channel === 'facet' ? 'header' : 'legend';
      safe.title = inert(title);
      if (!/^(tooltip|text|detail|order|[xy]2)$/.test(channel) && node[guide] !== null)
        safe[guide] = { title, ...(node[guide] as Node) };
    }
    if (Array.isArray(sort) && sort.some((item) => typeof item === 'string' && inert(item) !== item)) {
      safe.sort = { field: `rank${this.ranks.length}`, op: 'min' };
      this.ranks.push({ field: String(field), order: sort });
    }
    return safe;
  }
}

/** The parameters of a spec are numbers with a name, as a slider's is. */
function plainParameters(params: unknown): Node[] {
  return [params].flat().map((parameter) => {
    const { name, value } = Object(parameter) as Node;
    if (
      typeof name !== 'string' ||
      typeof value !== 'number' ||
      /width|height/i.test(name) ||
      !/^\w+$/.test(name)
    )
      refuse('an odd parameter');
    return { name, value };
  });
}

/** A copy that is safe to compile, its number of panels and its series. Throws if there is none. */
export function safeSpec(spec: Node): { spec: Node; panels: number; series: string[] } {
  const { facet, params, ...rest } = spec;
  const copier = new Copier();
  // Embedding options could undo the safe ones that the panel sets, and a view brings its own config.
  const copy = copier.copy({ ...rest, usermeta: undefined, config: undefined }) as Node;
  if (facet !== undefined) copy.facet = copier.copy(facet, 'facet');
  if (params !== undefined) copy.params = plainParameters(params);
  const { rows, ranks, layers } = copier;
  const field = String((copy.facet as Node | null | undefined)?.field);
  const panels = Math.max(new Set(rows.map((row) => row[field])).size, 1);
  if (panels > MOST_FACETS) refuse('very many panels');
  if (rows.length * Math.max(layers + ranks.length, 1) > MOST_MARKS) refuse('very many points');
  ranks.forEach(({ field: ranked, order }, k) => {
    const position = new Map(order.map((item, rank) => [item, rank]));
    for (const row of rows) row[`rank${k}`] = position.get(row[ranked]) ?? order.length;
  });
  const series = [...new Set(rows.map((row) => row.series))].filter((name) => typeof name === 'string');
  return { spec: copy, panels, series };
}
