// Runs the editor tests, or says why it cannot. Under CI=true they may not be skipped.
import { spawnSync } from 'node:child_process';
import { install, obstacle } from './install.mjs';

let reason = obstacle();
try {
  if (!reason) install();
} catch (error) {
  reason = `code-server could not be installed (${error.message})`;
}
if (reason) {
  const required = process.env.CI === 'true';
  console.error(
    `${required ? 'FAILED, as CI=true requires' : 'SKIPPED'} the editor tests (test/editor): ${reason}.`,
  );
  process.exit(required ? 1 : 0);
}
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--project', 'editor', ...process.argv.slice(2)];
process.exit(spawnSync(process.execPath, vitest, { stdio: 'inherit' }).status ?? 1);
