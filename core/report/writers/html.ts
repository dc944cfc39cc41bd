import type { Chart, Results } from '../result';
import { type Block, blocksOf, escapeXml } from './markup';

const STYLE = `body{font:15px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:760px;margin:2em auto;padding:0 1em}
h2{margin-top:2em;border-bottom:1px solid #ccc}h3{font-size:1em;margin:1.5em 0 .3em}.verdict{font-size:1.15em;font-weight:600}
table{border-collapse:collapse;border-block:2px solid #222;font-variant-numeric:tabular-nums}thead{border-bottom:1px solid #222}
th,td{padding:.15em .7em;text-align:left}.number{text-align:right;white-space:nowrap}.scroll{overflow-x:auto}
.caption,.record{font-size:.85em;color:#555;overflow-wrap:anywhere}figure{margin:0}svg{max-width:100%;height:auto}`;

const tag = (name: string, text: string, className?: string): string =>
  `<${name}${className ? ` class="${className}"` : ''}>${escapeXml(text)}</${name}>`;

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
    case 'table': {
      const row = (name: string, cells: string[]): string =>
        `<tr>${cells.map((cell, k) => tag(name, cell, block.numeric[k] ? 'number' : undefined)).join('')}</tr>`;
      const body = block.rows.map((cells) => row('td', cells)).join('\n');
      const caption = block.caption ? tag('p', block.caption, 'caption') : '';
      return `${tag('h3', block.title)}<div class="scroll"><table><thead>${row('th', block.header)}</thead><tbody>\n${body}</tbody></table></div>${caption}`;
    }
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
