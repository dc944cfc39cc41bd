// Runs an example, and opens it in VS Code with the extension loaded.
import { spawnSync } from 'node:child_process';

const example = 'examples/censoring-independence.censtat.json';
const { status } = spawnSync(process.execPath, ['dist/cli.js', 'run', example], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);

// On Windows `code` is a batch file, which only a shell can start.
const shell = process.platform === 'win32';
const root = shell ? `"${process.cwd()}"` : process.cwd();
if (spawnSync('code', ['--version'], { shell }).status === 0) {
  spawnSync('code', [`--extensionDevelopmentPath=${root}`, 'examples', example], { shell, stdio: 'inherit' });
  console.log('\nVS Code is opening this example. Click "Run all" above its first line.');
} else {
  console.log('\n`code` is not on the PATH, so VS Code was not opened. To use the extension, run');
  console.log('`npm run package` and install the .vsix with "Extensions: Install from VSIX".');
}
