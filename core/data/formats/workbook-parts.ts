/** The parts of an .xlsx archive (ECMA-376): its list of sheets, shared strings and number formats. */
import { unzipSync } from 'fflate';
import { crc32 } from '../../checksum';
import { InputError } from '../../errors';
import { limits } from '../../limits';
import { latin, viewOf } from './cursor';
import { decodeWhole } from './decode';

/** Deflate cannot pack more tightly than this. */
const GREATEST_RATIO = 1040;

export function damagedWorkbook(file: string, reason: string): InputError {
  return new InputError(
    `This is a zip archive, but not an .xlsx workbook that can be read (${reason}).`,
    'Save it again as .xlsx or CSV. If it is an archive of data files, unpack it.',
    { file },
  );
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function unescape(xml: string): string {
  return xml.replace(
    /<!\[CDATA\[([^]{0,40000}?)\]\]>|&(amp|lt|gt|quot|apos);|&#(x[\da-fA-F]{1,5}|\d{1,6});|_x([\da-fA-F]{4})_/g,
    (_, raw?: string, name?: string, code?: string, unit?: string) =>
      raw ??
      (name ? ENTITIES[name] : String.fromCodePoint(code ? Number(`0${code}`) : parseInt(unit ?? '', 16))),
  );
}

export interface Element {
  /** Its attributes, as they are written. */
  head: string;
  body: string;
}

const OPENERS = new Map<string, RegExp>();

/** The elements of this name, with any prefix. None of those that a workbook needs lies inside its like. */
export function* elements(xml: string, name: string): Generator<Element> {
  const opener =
    OPENERS.get(name) ??
    new RegExp(`<((?:\\w{1,20}:)?${name})((?:\\s(?:[^<>"']|"[^<"]*"|'[^<']*')*?)?)(/?)>`, 'g');
  OPENERS.set(name, opener);
  for (let at = 0; ;) {
    opener.lastIndex = at;
    const match = opener.exec(xml);
    if (!match) return;
    const start = match.index + match[0].length;
    at = match[3] ? start : xml.indexOf(`</${match[1]}>`, start);
    if (at < 0) throw new SyntaxError(`<${name}> is never closed`);
    yield { head: match[2], body: xml.slice(start, at) };
  }
}

export function element(xml: string, name: string): Element | undefined {
  for (const first of elements(xml, name)) return first;
  return undefined;
}

const ATTRIBUTES = new Map<string, RegExp>();

export function attribute({ head }: Element, name: string): string | undefined {
  const pattern = ATTRIBUTES.get(name) ?? new RegExp(`[\\s:]${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
  ATTRIBUTES.set(name, pattern);
  const match = pattern.exec(head);
  return match ? plainText(match[1] ?? match[2]) : undefined;
}

export const plainText = (xml: string): string => (/[&_<]/.test(xml) ? unescape(xml) : xml);

/** A string's runs of text, without the reading aids that Japanese ones carry at their end. */
export function richText(xml: string): string {
  const [runs] = xml.split(/<(?:\w{1,20}:)?rPh\b/, 1);
  return Array.from(elements(runs, 't'), ({ body }) => plainText(body)).join('');
}

export type NumberKind = 'number' | 'date' | 'duration';

function kindOf(id: number, code: string | undefined): NumberKind {
  if (code === undefined) {
    if ((id >= 18 && id <= 21) || (id >= 32 && id <= 35) || (id >= 45 && id <= 47)) return 'duration';
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : 'number';
  }
  const [tokens] = code
    .slice(0, 300)
    .toLowerCase()
    .replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am\/pm/g, '')
    .split(';');
  if (!/[hs]|\[m/.test(tokens)) return /[dmy]/.test(tokens) ? 'date' : 'number';
  // Beside hours or seconds, "m" stands for minutes, and a lone "d" for whole days.
  return /y|mmm|ddd|d[-/. ]+m|m[-/. ]+d/.test(tokens) ? 'date' : 'duration';
}

export interface SheetPart {
  name: string;
  hidden: boolean;
  /** Empty for a sheet that holds only a chart. */
  xml(): string;
}

export interface Workbook {
  sheets: SheetPart[];
  strings: string[];
  /** By the number of a cell's style. */
  kinds: NumberKind[];
  from1904: boolean;
}

/** Each part's checksum, from the directory at the archive's end. fflate does not check them. */
function checksums(bytes: Uint8Array, count: number): Map<string, number> {
  const view = viewOf(bytes);
  const found = new Map<string, number>();
  for (let at = bytes.length - 46, seen = 0; at >= 0 && seen < count; at--) {
    if (view.getUint32(at, true) !== 0x02014b50) continue;
    found.set(
      latin(bytes.subarray(at + 46, at + 46 + view.getUint16(at + 28, true))),
      view.getUint32(at + 16, true),
    );
    seen++;
  }
  return found;
}

/** A function that unpacks a part by its path. One that is not there is empty. */
function openArchive(bytes: Uint8Array, file: string): (path: string) => string {
  const names = new Map<string, string>();
  let [count, unpacked] = [0, 0];
  unzipSync(bytes, {
    filter({ name, size, originalSize }) {
      if (++count > 65_535 || size > bytes.length || originalSize > GREATEST_RATIO * size)
        throw new SyntaxError('its directory is damaged');
      names.set(name.replaceAll('\\', '/').toLowerCase(), name);
      unpacked += originalSize;
      return false;
    },
  });
  if (unpacked > limits.workbookBytes) {
    throw new InputError(
      `The workbook unpacks to over ${limits.workbookBytes / 1e6} MB, which is the limit.`,
      'Save the sheet as CSV, with its numbers in a format that shows all their digits.',
      { file },
    );
  }
  const stated = checksums(bytes, count);
  return (path) => {
    const wanted = names.get(path.toLowerCase());
    if (wanted === undefined) return '';
    const part = unzipSync(bytes, { filter: ({ name }) => name === wanted })[wanted];
    if ((stated.get(wanted) ?? crc32(part)) !== crc32(part)) throw new SyntaxError(`${path} is damaged`);
    return decodeWhole(part);
  };
}

interface Relation {
  id?: string;
  type: string;
  path: string;
}

function relationsOf(read: (path: string) => string, path: string): Relation[] {
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  return Array.from(
    elements(read(`${folder}_rels/${path.slice(folder.length)}.rels`), 'Relationship'),
    (link) => {
      const target = attribute(link, 'Target') ?? '';
      return {
        id: attribute(link, 'Id'),
        type: attribute(link, 'Type')?.split('/').at(-1) ?? '',
        path: target.startsWith('/')
          ? target.slice(1)
          : (folder + target).replace(/(^|\/)(\.|[^/]+\/\.\.)\//g, '$1'),
      };
    },
  );
}

export function openWorkbook(bytes: Uint8Array, file: string): Workbook {
  const read = openArchive(bytes, file);
  const main = relationsOf(read, '').find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  const book = main.endsWith('.bin') ? '' : read(main);
  if (!element(book, 'sheets')) throw damagedWorkbook(file, 'it has no list of sheets');
  const relations = relationsOf(read, main);
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const part = (kind: string): string =>
    read(relations.find(({ type }) => type === kind)?.path ?? `xl/${kind}.xml`);
  const styles = part('styles');
  const within = (list: string, name: string): Element[] => [
    ...elements(element(styles, list)?.body ?? '', name),
  ];
  const formatId = (format: Element): number => Number(attribute(format, 'numFmtId'));
  const codes = new Map(
    within('numFmts', 'numFmt').map((format) => [formatId(format), attribute(format, 'formatCode')]),
  );
  const settings = element(book, 'workbookPr');
  return {
    sheets: Array.from(elements(book, 'sheet'), (sheet) => {
      const name = attribute(sheet, 'name') ?? '';
      const relation = byId.get(attribute(sheet, 'id'));
      const xml = (): string => {
        if (relation && relation.type !== 'worksheet') return '';
        const content = relation && read(relation.path);
        if (!content) throw damagedWorkbook(file, 'a sheet is missing');
        return content;
      };
      return { name, hidden: /hidden/i.test(attribute(sheet, 'state') ?? ''), xml };
    }),
    strings: Array.from(elements(part('sharedStrings'), 'si'), ({ body }) => richText(body)),
    kinds: within('cellXfs', 'xf').map((style) => kindOf(formatId(style), codes.get(formatId(style)))),
    from1904: /^(1|true)$/.test((settings && attribute(settings, 'date1904')) ?? ''),
  };
}
