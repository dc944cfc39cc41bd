import { InputError } from '../../errors';
import { limits } from '../../limits';
import type { Notes } from '../../notes';
import { formatCount, listed, quoted } from '../../words';
import type { ReadRequest } from '../table';

export interface Headers {
  names: string[];
  duplicates: Map<string, string[]>;
  /** The positions of the columns that the run needs. */
  kept: number[];
}

/** Gives every column a name of its own: `column3` for an unnamed one, `x_1` and `x_2` for two called x. */
export function nameColumns(
  cells: readonly string[],
  file: string,
  request: ReadRequest,
  notes: Notes,
): Headers {
  if (cells.length > limits.columns) {
    throw new InputError(
      `The file has ${formatCount(cells.length)} columns, and the limit is ${formatCount(limits.columns)}.`,
      'Save only the columns that you need.',
      { file },
    );
  }
  const written = cells.map((cell) =>
    cell
      .normalize()
      .replace(/[\u200b\ufeff]/g, '')
      .replace(/\s*\n\s*/g, ' ')
      .trim(),
  );
  const taken = new Set<string>();
  const duplicates = new Map<string, string[]>();
  for (const name of written) {
    if (name && taken.has(name)) duplicates.set(name, []);
    taken.add(name);
  }
  const names = written.map((name, index) => {
    const copies = duplicates.get(name);
    if (name && !copies) return name;
    let fresh = copies ? `${name}_${copies.length + 1}` : `column${index + 1}`;
    while (taken.has(fresh)) fresh += '_';
    taken.add(fresh);
    copies?.push(fresh);
    return fresh;
  });
  for (const [name, copies] of [...duplicates].slice(0, 10)) {
    notes.info(
      `${copies.length} columns are headed ${quoted(name)}. They are called ${listed(copies)} here.`,
    );
  }
  const kept = names.flatMap((name, index) =>
    request.keep(name) || request.keep(written[index]) ? [index] : [],
  );
  return { names, duplicates, kept };
}
