/** Bundles everything that ships into dist/. Nothing there needs node_modules. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { build, type BuildOptions, type Metafile } from 'esbuild';
import { configJsonSchema } from '../core/config/json-schema';

const common = {
  bundle: true,
  outdir: 'dist',
  metafile: true,
  logLevel: 'warning',
  legalComments: 'none',
  minifyWhitespace: true,
  // Folds constants into the loops that use them.
  minifySyntax: true,
  lineLimit: 200,
} satisfies BuildOptions;
// jsonc-parser's main file is UMD, which cannot be bundled.
const node = {
  ...common,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
} satisfies BuildOptions;
const browser = { ...common, platform: 'browser', target: 'es2022', minify: true } satisfies BuildOptions;

/** The licences of the packages that went into the bundles. */
function notices(metafiles: Metafile[]): string {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(
    inputs.flatMap((file) => /^(?!\(disabled\)).*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
  );
  const namesByLicence = new Map<string, string[]>();
  for (const folder of [...folders].sort()) {
    const { name, license } = JSON.parse(fs.readFileSync(`${folder}/package.json`, 'utf8')) as Record<
      string,
      string
    >;
    const files = fs.readdirSync(folder).filter((entry) => /^licen[cs]e/i.test(entry));
    const texts = files.map((file) => fs.readFileSync(`${folder}/${file}`, 'utf8').trim());
    const text = texts.join('\n\n') || `Licence: ${license}`;
    namesByLicence.set(text, [...(namesByLicence.get(text) ?? []), name]);
  }
  return [...namesByLicence]
    .map(([text, names]) => `${names.join('\n')}\n\n${text}\n`)
    .join(`\n${'-'.repeat(78)}\n`);
}

async function main(): Promise<void> {
  fs.rmSync('dist', { recursive: true, force: true });
  const builds = await Promise.all([
    build({ ...node, entryPoints: { cli: 'core/cli/launch.ts' }, banner: { js: '#!/usr/bin/env node' } }),
    build({ ...node, entryPoints: { command: 'core/cli/main.ts' } }),
    build({ ...node, entryPoints: ['worker', 'reader', 'engine'].map((name) => `core/runtime/${name}.ts`) }),
    build({ ...node, entryPoints: ['extension/extension.ts'], external: ['vscode'] }),
    build({
      ...browser,
      entryPoints: [
        { in: 'webview/main.ts', out: 'webview' },
        { in: 'webview/viewer.ts', out: 'viewer' },
        { in: 'webview/style.css', out: 'webview' },
      ],
    }),
    // Vega's build for Node awaits an optional canvas module at its top level; the one for browsers does not.
    build({ ...browser, entryPoints: ['core/report/svg.ts'], format: 'cjs' }),
    // Likewise PDFKit's reads files that lie beside it. The other needs an address, though it loads nothing.
    build({
      ...browser,
      entryPoints: ['core/report/pdf.ts'],
      format: 'cjs',
      loader: { '.ttf': 'binary' },
      define: { 'import.meta.url': '"file:///"' },
    }),
  ]);
  fs.chmodSync('dist/cli.js', 0o755);
  execFileSync(process.execPath, ['dist/cli.js', 'run', 'examples/compare.censtat.json'], {
    env: { ...process.env, CENSTAT_WRITE_BYTECODE: '1' },
  });
  fs.writeFileSync('dist/config.schema.json', JSON.stringify(configJsonSchema()));
  fs.writeFileSync('dist/third-party-notices.txt', notices(builds.map(({ metafile }) => metafile)));
}

void main();
