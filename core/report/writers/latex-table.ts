/** Tables in LaTeX: for a report, and as floats for an article that loads only booktabs. */
import { type LaidRow, type LaidTable, type Piece, spaced } from '../layout';
import { ROMAN, textWidth } from '../text-width';
import { asPrinted, CODEPOINT, escapeLatex } from './latex-text';

/** In points: a column and the page of a standard two-column article, and the least gap between a table's columns in each. */
const [COLUMN, PAGE] = [
  { room: 228, gap: 6 },
  { room: 468, gap: 10 },
];
/** Each with the width of its em in points. Small type is cut wider than its size.  */
const FONTS = [
  ['small', 9.25],
  ['footnotesize', 8.5],
  ['scriptsize', 8],
] as const;
/** A float cannot break across pages. */
const MOST_LINES = 50;

/** A heading breaks between words where it is wider than this many ems, and than its column. */
const HEADING_EMS = 6;

const widest = (texts: string[]): number =>
  texts.reduce((most, text) => Math.max(most, textWidth(asPrinted(text), ROMAN)), 0);

function breakHeading(label: string, ems: number): string[] {
  const lines: string[] = [];
  for (const word of label.split(' ')) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && widest([joined]) <= ems) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines;
}

interface Plan {
  headings: string[][];
  font: string;
  gap: number;
  /** In points. */
  width: number;
  specification: string;
}

/** Headings break, then the type shrinks, then long text wraps, until the table fits in `room` points. */
function plan({ header, numeric, rows }: LaidTable, { room, gap }: typeof PAGE): Plan {
  const bodies = header.map((_, k) =>
    widest(
      rows.map(({ style, cells }) =>
        style === 'section'
          ? ''
          : (k === 0 && style === 'level' ? '00' : '') + spaced(cells[k], (own) => own),
      ),
    ),
  );
  const gaps = gap * (header.length - 1);
  const total = (ems: number[], size: number): number => gaps + size * ems.reduce((sum, own) => sum + own, 0);
  const emsOf = (lines: string[][]): number[] => lines.map((own, k) => Math.max(bodies[k], widest(own)));
  const whole = header.map((label) => [label]);
  const headings =
    total(emsOf(whole), FONTS[0][1]) <= room
      ? whole
      : header.map((label, k) => breakHeading(label, Math.max(bodies[k], HEADING_EMS)));
  const ems = emsOf(headings);
  const wraps = ems.map((own, k) => own > (numeric[k] ? 18 : 12));
  const least = ems.map((own, k) => (wraps[k] ? 12 : own));
  const [font, size] =
    FONTS.slice(0, 2).find(([, points]) => total(ems, points) <= room) ??
    FONTS.slice(1).find(([, points]) => total(least, points) <= room) ??
    FONTS[2];
  const [natural, narrowest] = [total(ems, size), total(least, size)];
  const kept =
    natural <= room || natural === narrowest ? 1 : Math.max(room - narrowest, 0) / (natural - narrowest);
  const columns = ems.map((own, k) =>
    wraps[k] && kept < 1 ? `p{${Math.floor(size * (12 + kept * (own - 12)))}pt}` : numeric[k] ? 'c' : 'l',
  );
  return { headings, font, gap, width: natural, specification: `@{}${columns.join('')}@{}` };
}

function writeNumber(text: string): string {
  const [, number, stars] = /^(.*?)(\**)$/s.exec(text) as string[];
  return escapeLatex(number) + (stars && `$^{${stars}}$`);
}

function writeCell(cell: Piece[], numeric: boolean): string {
  const write = (piece: Piece): string => {
    if (typeof piece === 'string') return numeric ? writeNumber(piece) : escapeLatex(piece);
    const stars = piece.room.replace(/[^*]/g, '');
    return piece.room && `\\phantom{${writeNumber(piece.room.replaceAll('*', '') + stars)}}`;
  };
  return cell.map(write).join('');
}

function writeRows({ header, numeric }: LaidTable, rows: LaidRow[], columns: string): string[] {
  const wrapped = columns.match(/p\{\d+pt\}|[lc]/g)?.map((column) => column.length > 1) ?? [];
  return rows.flatMap(({ style, cells, ruled, under }, r) => {
    const texts = cells.map((cell, k) => writeCell(cell, numeric[k]));
    if (style === 'level' && !under) texts[0] = `\\quad ${texts[0]}`;
    const line =
      style === 'section'
        ? `\\multicolumn{${header.length}}{@{}l}{\\emph{${texts[0]}}}`
        : texts.map((text, k) => (wrapped[k] ? `\\raggedright ${text}` : text)).join(' & ');
    const end = wrapped.at(-1) ? '\\tabularnewline' : '\\\\';
    const airy = under && rows[r + 1] && !rows[r + 1].ruled;
    return [...(ruled && r > 0 ? ['\\midrule'] : []), `${line} ${end}${airy ? '[2pt]' : ''}`];
  });
}

function writeHead({ numeric }: LaidTable, { headings }: Plan): string[] {
  const cells = headings.map((lines, k) =>
    lines.length > 1
      ? `\\begin{tabular}[b]{@{}${numeric[k] ? 'c' : 'l'}@{}}${lines.map(escapeLatex).join('\\\\')}\\end{tabular}`
      : escapeLatex(lines[0]),
  );
  return ['\\toprule', `${cells.join(' & ')} \\\\`, '\\midrule'];
}

const opening = ({ font, gap }: Plan): string => `\\${font}\\setlength{\\tabcolsep}{${gap / 2}pt}`;

/** For a report, where it may run over several pages. */
export function writeLongTable(table: LaidTable): string {
  const planned = plan(table, PAGE);
  return [
    `{${opening(planned)}`,
    `\\begin{longtable}{${planned.specification}}`,
    `\\caption{${escapeLatex(table.title)}} \\\\`,
    ...writeHead(table, planned),
    '\\endhead',
    ...writeRows(table, table.rows, planned.specification),
    '\\bottomrule',
    '\\end{longtable}',
    `${escapeLatex(table.caption ?? '')}\\par}`,
  ].join('\n');
}

/** An estimate stays with its error, and a heading with what follows it. */
function paged(rows: LaidRow[]): LaidRow[][] {
  const pages: LaidRow[][] = [[]];
  rows.forEach((row, r) => {
    const bound = row.under || ['heading', 'section'].includes(rows[r - 1]?.style ?? '');
    if (pages[pages.length - 1].length >= MOST_LINES - 4 && rows.length - r > 4 && !bound) pages.push([]);
    pages[pages.length - 1].push(row);
  });
  return pages;
}

/** A `table`, or a `table*` if it is too wide for one of two columns, with its note set to its own width. */
export function writeFloat(table: LaidTable, label: string): string {
  const loose = plan(table, { ...COLUMN, gap: PAGE.gap });
  const narrow = loose.font === FONTS[0][0] ? loose : plan(table, COLUMN);
  const fits = narrow.width <= COLUMN.room && narrow.font !== 'scriptsize';
  const planned = fits ? narrow : plan(table, PAGE);
  const float = fits ? 'table' : 'table*';
  const title = escapeLatex(table.title);
  const pages = paged(table.rows);
  const note = String.raw`\par\smallskip
\parbox{\ifdim\wd0>0.45\linewidth\wd0\else0.45\linewidth\fi}{\footnotesize\raggedright ${escapeLatex(table.caption ?? '')}}`;
  const floats = pages.flatMap((rows, page) => [
    `\\begin{${float}}[tp]`,
    '\\centering',
    page === 0
      ? `\\caption{${title}}\\label{tab:${label}}`
      : `\\addtocounter{table}{-1}\\caption[]{${title} (continued)}`,
    `\\smallskip${opening(planned)}`,
    `\\sbox0{\\begin{tabular}{${planned.specification}}`,
    ...writeHead(table, planned),
    ...writeRows(table, rows, planned.specification),
    '\\bottomrule',
    `\\end{tabular}}\\usebox0${table.caption && page === pages.length - 1 ? note : ''}`,
    `\\end{${float}}`,
  ]);
  const text = floats.join('\n');
  return text.includes('\\codepoint') ? `${CODEPOINT}\n${text}` : text;
}
