/**
 * Starts the command line from the bytecode that the build left beside it, which spares each run the parsing of its
 * bundle. Another version of Node refuses that bytecode, and parses the source as usual.
 */
import fs from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';

const [filename, cache] = ['command.js', 'command.cache'].map((name) => path.join(__dirname, name));
const script = new Script(`(function (require, __dirname) {${fs.readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: fs.existsSync(cache) ? fs.readFileSync(cache) : undefined,
});
// By the end of a run, the functions that it called have been compiled too.
if (process.env.CENSTAT_WRITE_BYTECODE)
  process.on('exit', () => fs.writeFileSync(cache, script.createCachedData()));
(script.runInThisContext() as (load: NodeJS.Require, folder: string) => void)(require, __dirname);
