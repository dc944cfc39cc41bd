// Installs the locked dependencies unless they are there already. It needs nothing but Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';

const STAMP = 'node_modules/.censtat-lock';
const wanted = createHash('sha256').update(fs.readFileSync('package-lock.json')).digest('hex');
const installed = fs.existsSync(STAMP) ? fs.readFileSync(STAMP, 'utf8') : undefined;

// npm calls this with --if-missing after an install of its own. A global install from git leaves out the build tools.
const needed = process.argv.includes('--if-missing')
  ? !fs.existsSync('node_modules/tsx')
  : installed !== wanted;
if (needed) {
  const flags = '--ignore-scripts --include=dev --global=false --location=project --prefix=. --dry-run=false';
  const { status } = spawnSync(`npm ci ${flags}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  fs.writeFileSync(STAMP, wanted);
}
