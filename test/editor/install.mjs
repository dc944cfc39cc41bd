// Puts a real VS Code (code-server) into a cache folder, from npm packages alone.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** VS Code 1.100.3, the last release that runs on Node 20. */
const CODE_SERVER = '4.100.3';
const RIPGREP = '1.18.0';

const home =
  process.env.CENSTAT_EDITOR ?? path.join(os.homedir(), '.cache', 'censtat', `code-server-${CODE_SERVER}`);
export const ENTRY = path.join(home, 'package/out/node/entry.js');
const finished = path.join(home, `installed-for-${process.versions.modules}`);

const onPath = (name) => spawnSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).stdout?.trim();

export function findBrowser() {
  return process.env.CHROMIUM ?? ['chromium', 'chromium-browser', 'google-chrome'].map(onPath).find(Boolean);
}

/** Why this machine cannot run the editor, if it cannot. */
export function obstacle() {
  if (process.platform === 'win32') return 'code-server does not run on Windows';
  if (!process.version.startsWith('v20.'))
    return `code-server ${CODE_SERVER} needs Node 20, and this is ${process.version}`;
  if (!fs.existsSync(findBrowser() ?? ''))
    return 'Chromium was not found: put it on the PATH, or set CHROMIUM to its location';
  const lacking = fs.existsSync(finished) ? [] : ['python3', 'make', 'c++'].filter((tool) => !onPath(tool));
  return lacking.length > 0 ? `building code-server needs ${lacking.join(' and ')}` : undefined;
}

export function install() {
  if (fs.existsSync(finished)) return;
  console.log(`Installing code-server ${CODE_SERVER} into ${home}. This takes a minute or two, once.`);
  const inside = (...parts) => path.join(home, ...parts);
  for (const part of ['package', 'ripgrep']) fs.rmSync(inside(part), { recursive: true, force: true });
  fs.mkdirSync(inside('ripgrep'), { recursive: true });
  const npm = (folder, args, env = {}) =>
    execFileSync('npm', [...args, '--prefix=.', '--loglevel=error', '--no-audit', '--no-fund'], {
      cwd: inside(folder),
      env: { ...process.env, ...env },
      stdio: ['ignore', 'ignore', 'inherit'],
    });
  // Install scripts would download binaries. The three native modules that matter are compiled below.
  const fetch = (folder, ...names) => npm(folder, ['install', '--omit=dev', '--ignore-scripts', ...names]);

  const tarball = inside(`code-server-${CODE_SERVER}.tgz`);
  npm('.', ['pack', `code-server@${CODE_SERVER}`]);
  execFileSync('tar', ['-xzf', tarball, '-C', home]);
  fs.rmSync(tarball);
  const vscode = 'package/lib/vscode';
  for (const folder of ['package', vscode, `${vscode}/extensions`]) fetch(folder);
  fs.symlinkSync('node_modules', inside(vscode, 'node_modules.asar'));
  npm('package', ['rebuild', 'argon2'], { npm_config_build_from_source: 'true' });
  npm(vscode, ['rebuild', '@vscode/spdlog', 'native-watchdog']);

  // Quick Open needs ripgrep, and this release of its package carries the binary.
  fetch('ripgrep', `@vscode/ripgrep@${RIPGREP}`);
  const scope = inside('ripgrep/node_modules/@vscode');
  const platformPackage = fs.readdirSync(scope).find((name) => name.startsWith('ripgrep-'));
  fs.cpSync(path.join(scope, platformPackage, 'bin'), inside(vscode, 'node_modules/@vscode/ripgrep/bin'), {
    recursive: true,
  });
  fs.writeFileSync(finished, '');
}
