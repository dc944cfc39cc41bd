/** Runs the studies. Words on the command line choose parts, and --write puts the tables into the docs. */
import fs from 'node:fs';
import { chosen } from './page';
import { runner } from './study';

/** Each file in studies/ exports its PARTS by name. */
async function main() {
  for (const file of fs.readdirSync('test/validation/studies')) {
    const { PARTS } = await import(`./studies/${file}`);
    for (const [name, part] of Object.entries(PARTS)) if (chosen(name)) await part();
  }
  runner.stop();
}

void main();
