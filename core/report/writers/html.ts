import { type LaidRow, type LaidTable, spaced } from '../layout';
import type { Chart, Results } from '../result';
import { type Block, blocksOf, escapeXml } from './markup';

const STYLE = `body{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:760px;margin:2em auto;padding:0 1em}
h2{margin-top:2em;border-bottom:1px solid #ccc}h3{font-size:1em;margin:1.5em 0 .3em}.verdict{font-size:1.15em;font-weight:600}
.scroll{overflow-x:auto;margin-top:1.5em}.caption,.record{font-size:.85em;color:#555;overflow-wrap:anywhere}figure{margin:0}svg{max-width:100%;height:auto}`;

const tag = (name: string, text: string, className?: string): string =>
  `<${name}${className ? ` class="${className}"` : ''}>${escapeXml(text)}</${name}>`;

/** Word keeps only the styles that stand on the cells themselves, so that is where they are. */
export function writeHtmlTable({ title, caption, header, numeric, rows }: LaidTable, id?: string): string {
  const rule = (side: string, points: number): string => `border-${side}:${points}pt solid #000`;
  const cell = (name: string, text: string, k: number, styles: (string | false)[], span = ''): string => {
    const aligned = numeric[k] ? 'text-align:center;white-space:nowrap' : 'text-align:left';
    const style = ['padding:1pt 6pt', aligned, ...styles].filter(Boolean).join(';');
    return `<${name}${span} style="${style}">${escapeXml(text)}</${name}>`;
  };
  const row = ({ style, cells, ruled }: LaidRow, r: number): string => {
    const rules = [ruled && rule('top', 0.5), r === rows.length - 1 && rule('bottom', 1)];
    if (style === 'section')
      return cell('td', spaced(cells[0]), 0, [...rules, 'font-style:italic'], ` colspan="${header.length}"`);
    const indent = (k: number): string | false => k === 0 && style === 'level' && 'padding-left:18pt';
    return cells.map((own, k) => cell('td', spaced(own), k, [...rules, indent(k)])).join('');
  };
  const head = header.map((label, k) =>
    cell('th', label, k, [rule('top', 1), rule('bottom', 0.5), 'white-space:normal']),
  );
  return [
    `<table${id ? ` id="tab-${id}"` : ''} style="border-collapse:collapse;font-variant-numeric:tabular-nums">`,
    `<caption style="text-align:left;font-weight:bold;padding-bottom:3pt">${escapeXml(title)}</caption>`,
    `<thead><tr>${head.join('')}</tr></thead><tbody>`,
    ...rows.map((own, r) => `<tr>${row(own, r)}</tr>`),
    '</tbody></table>',
    ...(caption ? [`<p style="font-size:85%;margin-top:3pt">${escapeXml(caption)}</p>`] : []),
  ].join('\n');
}

async function write(block: Block, draw: (chart: Chart) => Promise<string>): Promise<string> {
  switch (block.kind) {
    case 'heading':
      return tag('h2', block.text);
    case 'verdict':
    case 'paragraph':
      return tag('p', block.text, block.kind);
    case 'notes':
    case 'record':
      return `<ul class="${block.kind}">${block.items.map(([label, text]) => `<li>${tag('b', `${label}:`)} ${escapeXml(text)}</li>`).join('\n')}</ul>`;
    case 'chart': {
      const drawing = await draw(block.chart).catch((error: Error) => tag('p', error.message, 'caption'));
      return `${tag('h3', block.chart.title)}<figure>${drawing}${tag('figcaption', block.chart.caption, 'caption')}</figure>`;
    }
    case 'table':
      return `<div class="scroll">${writeHtmlTable(block.table)}</div>`;
  }
}

/** One file with its charts drawn into it. It has no script and loads nothing. A chart that fails leaves its reason. */
export async function writeHtml(results: Results, draw: (chart: Chart) => Promise<string>): Promise<string> {
  const body: string[] = [];
  for (const block of blocksOf(results)) body.push(await write(block, draw));
  return `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Censtat report</title><style>${STYLE}</style></head>
<body><h1>Censtat report</h1>
${body.join('\n')}
</body></html>
`;
}
