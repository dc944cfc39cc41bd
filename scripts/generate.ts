/** Writes the files that follow from others: the manifest's commands and menus, the option tables, the WebAssembly. */
import fs from 'node:fs';
import path from 'node:path';
import wabt from 'wabt';
import { configFile, describeSchema, type JsonSchema, toJsonSchema } from '../core/config/schema';
import { FUNCTIONS } from '../core/data/expression/functions';
import { randomFunctions } from '../core/data/expression/random';
import { Random } from '../core/numeric/random';
import { DATA_EXTENSIONS, DATA_FILE } from '../core/data/extensions';
import { commonOptions, dataFile } from '../core/model/options';
import { COMMANDS, METHODS } from '../core/methods/registry';

function manifest(text: string): string {
  const json = JSON.parse(text) as { contributes: Record<string, unknown> };
  const command = (id: string, title: string, icon?: string): object => ({
    command: `censtat.${id}`,
    title,
    category: 'Censtat',
    icon,
  });
  json.contributes.commands = [
    ...COMMANDS.map(({ id, title }) => command(id, title)),
    command('viewData', 'View Data', '$(table)'),
    command('runConfig', 'Run Config', '$(play)'),
    command('openResult', 'Open Saved Result', '$(open-preview)'),
    command('openExample', 'Open Example'),
    command('showLog', 'Show Log'),
  ];
  const entries = (group: string): object[] => [
    { submenu: 'censtat.data', when: `resourceFilename =~ ${DATA_FILE}`, group },
    { command: 'censtat.runConfig', when: 'resourceFilename =~ /\\.censtat\\.json$/', group },
    { command: 'censtat.openResult', when: 'resourceFilename =~ /\\.censtat-result\\.json$/', group },
  ];
  json.contributes.menus = {
    'editor/title': entries('navigation'),
    'explorer/context': entries('navigation@90'),
    'censtat.data': [
      { command: 'censtat.viewData', group: 'data' },
      ...COMMANDS.filter(({ method }) => method?.reads !== 'no-data').map(({ id }, k) => ({
        command: `censtat.${id}`,
        group: `methods@${k}`,
      })),
    ],
  };
  // Text and workbooks have other editors, so for them the viewer waits to be asked.
  const onRequest = ['csv', 'tsv', 'tab', 'txt', 'dat', 'gz', 'xlsx'];
  const viewer = (viewType: string, priority: string, extensions: string[]): object => ({
    viewType,
    displayName: 'Censtat Data Viewer',
    priority,
    selector: [{ filenamePattern: `*.{${extensions.join(',')}}` }],
  });
  json.contributes.customEditors = [
    viewer(
      'censtat.data',
      'default',
      DATA_EXTENSIONS.filter((name) => !onRequest.includes(name)),
    ),
    viewer('censtat.textData', 'option', onRequest),
  ];
  return `${JSON.stringify(json, null, 2)}\n`;
}

function markdownTable(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

function optionsTable(
  { properties = {}, required = [] }: JsonSchema,
  keep: (key: string) => boolean = () => true,
): string {
  const rows = Object.entries(properties).filter(([key]) => keep(key));
  return markdownTable(
    ['Key', 'Value', 'Default', 'Meaning'],
    rows.map(([key, schema]) => [
      `\`${key}\``,
      describeSchema(schema).replaceAll('a column or an expression, in quotes', 'an expression'),
      required.includes(key)
        ? 'required'
        : 'default' in schema
          ? `\`${JSON.stringify(schema.default)}\``
          : '',
      schema.description ?? '',
    ]),
  );
}

function section(name: string): string {
  if (name === 'commands')
    return markdownTable(
      ['Command', 'What it gives'],
      METHODS.flatMap(({ command, summary }) => (command ? [[command.title, summary]] : [])),
    );
  if (name === 'file') return optionsTable(toJsonSchema(configFile));
  if (name === 'data') return optionsTable(toJsonSchema(dataFile));
  if (name === 'common') return optionsTable(toJsonSchema(METHODS[0].options), (key) => key in commonOptions);
  if (name === 'functions' || name === 'random')
    return markdownTable(
      ['Function', 'Meaning'],
      [...(name === 'random' ? randomFunctions(new Random(0)) : FUNCTIONS).values()].map(
        ({ usage, summary }) => [`\`${usage}\``, summary],
      ),
    );
  return METHODS.map(({ id, summary, options }) => {
    const own = (key: string): boolean => key !== 'method' && !(key in commonOptions);
    const table = Object.keys(options.shape).some(own)
      ? optionsTable(toJsonSchema(options), own)
      : 'It has no options of its own.';
    return `### ${id}\n\n${summary}\n\n${table}`;
  }).join('\n\n');
}

function reference(text: string): string {
  return text.replace(
    /(<!-- generated: (\w+) -->\n)[^]*?(<!-- end -->)/g,
    (_, start: string, name: string, end: string) => `${start}${section(name)}\n${end}`,
  );
}

async function wasmBytes(): Promise<string> {
  const { parseWat } = await wabt();
  const files = fs
    .readdirSync('core', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.wat'));
  const constants = files.sort().map((file) => {
    const name = path.basename(file, '.wat').replaceAll('-', '_');
    const { buffer } = parseWat(file, fs.readFileSync(path.join('core', file), 'utf8'), {
      simd: true,
    }).toBinary({});
    return `export const ${name.toUpperCase()}_BYTES =\n  '${Buffer.from(buffer).toString('base64')}';\n`;
  });
  return `// Compiled from the .wat files by \`npm run generate\`.\n${constants.join('')}`;
}

async function main(): Promise<void> {
  const rewrites = {
    'package.json': manifest,
    'docs/config.md': reference,
    'extension/README.md': reference,
    'core/numeric/wasm-bytes.ts': wasmBytes,
  };
  for (const [file, rewrite] of Object.entries(rewrites)) {
    const text = fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
    const fresh = await rewrite(text);
    if (fresh === text) continue;
    if (process.argv.includes('--check')) {
      console.error(`${file} is out of date: run npm run generate.`);
      process.exitCode = 1;
    } else fs.writeFileSync(file, fresh);
  }
}

void main();
