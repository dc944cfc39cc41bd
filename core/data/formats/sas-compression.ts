/** SAS's two ways of packing a row. Each fills `row`, and says whether the input made exactly that. */

const [AT, SPACE] = [64, 32];

/** COMPRESS=CHAR. A byte's upper half is a command, and its lower half is part of a length. */
export function expandRuns(input: Uint8Array, row: Uint8Array): boolean {
  let [from, to] = [0, 0];
  while (from < input.length) {
    const [command, short] = [input[from] >> 4, input[from++] & 15];
    const long = (): number => 256 * short + input[from++];
    let length: number;
    let fill: number | undefined;
    if (command <= 1) length = long() + 64 + 4096 * command;
    else if (command === 2) length = short + 96;
    else if (command === 3) return false;
    else if (command === 4) [length, fill] = [long() + 18, input[from++] ?? 0];
    else if (command <= 7) [length, fill] = [long() + 17, [AT, SPACE, 0][command - 5]];
    else if (command <= 11) length = short + 1 + 16 * (command - 8);
    else if (command === 12) [length, fill] = [short + 3, input[from++] ?? 0];
    else [length, fill] = [short + 2, [AT, SPACE, 0][command - 13]];
    if (!(to + length <= row.length)) return false;
    if (fill === undefined) row.set(input.subarray(from, (from += length)), to);
    else row.fill(fill, to, to + length);
    to += length;
  }
  return from === input.length && to === row.length;
}

/** COMPRESS=BINARY, Ross's method. Each of 16 control bits tells a literal byte from a run or a repeat. */
export function expandRoss(input: Uint8Array, row: Uint8Array): boolean {
  let [from, to, control, mask] = [0, 0, 0, 0];
  while (from < input.length) {
    if ((mask >>= 1) === 0) [control, mask] = [256 * input[from++] + input[from++], 0x8000];
    if (from >= input.length) break;
    if ((control & mask) === 0) {
      row[to++] = input[from++];
      continue;
    }
    const [command, short] = [input[from] >> 4, input[from++] & 15];
    if (command <= 1) {
      const length = command === 0 ? short + 3 : short + 16 * input[from++] + 19;
      row.fill(input[from++], to, (to += length));
    } else {
      const distance = short + 16 * input[from++] + 3;
      const end = to + (command === 2 ? input[from++] + 16 : command);
      if (!(distance <= to)) return false;
      for (; to < end; to++) row[to] = row[to - distance];
    }
  }
  return from === input.length && to === row.length;
}
