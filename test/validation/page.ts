import fs from 'node:fs';

/** Prints a table, and returns it as Markdown. */
export function show(name, header, rows) {
  const table = [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
  console.log(`\n${name}\n${table}`);
  return table;
}

/** Prints a table, and under --write puts it between the markers of that name in a page of docs/. */
export function publish(page, name, header, rows) {
  const table = show(name, header, rows);
  if (!process.argv.includes('--write')) return;
  const markers = new RegExp(`(<!-- measured: ${name} -->\\n)[^]*?(<!-- end -->)`);
  const text = fs.readFileSync(page, 'utf8');
  if (!markers.test(text)) throw new Error(`${page} has no place for ${name}.`);
  fs.writeFileSync(
    page,
    text.replace(markers, (_, start, end) => `${start}${table}\n${end}`),
  );
}

/** Words on the command line choose among the parts. With none, all are run. */
export function chosen(name) {
  const words = process.argv.slice(2).filter((word) => !word.startsWith('--'));
  return words.length === 0 || words.some((word) => name.includes(word));
}
