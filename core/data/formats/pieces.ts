/** Goes through delimited text in pieces: runs of plain rows by the fast path, on two threads, and the rest as records. */
import { census } from '../../numeric/census';
import type { ByteSource } from '../table';
import { lineDecoder, stretchDecoder } from './decode';
import { scanPlainRows } from './plain-rows';
import { type ColumnPlan, type Piece, type PlainRows, type RowPlan, type SecondThread } from './piece-types';
import type { RecordSplitter } from './records';

const LF = 10;
const CHUNKS_IN_A_PIECE = 6;
/** Pieces that may wait for the second thread to finish an earlier one. */
const MOST_WAITING = 6;
/** A shorter run of plain rows does not repay its start, and the next try is then put off. */
const LEAST_RUN = 64;

/** Where the rows of a table go. */
export interface RowSink {
  width: number;
  plan(): ColumnPlan[];
  /** Whether a plain line would now be a row of data, and nothing more. */
  ready(): boolean;
  /** The last of the rows is then visited again as a record, so that what follows it is judged as ever. */
  take(
    piece: Piece,
    rows: PlainRows,
    firstLine: number,
    decode: (start: number, end: number) => string,
  ): void;
}

/** The file in lists of chunks. Each list ends with a line, unless it holds no line feed. */
async function* cutAtLines(source: ByteSource): AsyncGenerator<Uint8Array[]> {
  let parts: Uint8Array[] = [];
  for await (const chunk of source.chunks(CHUNKS_IN_A_PIECE + 1)) {
    if (parts.push(chunk) <= CHUNKS_IN_A_PIECE) continue;
    const end = chunk.lastIndexOf(LF) + 1 || chunk.length;
    yield [...parts.slice(0, -1), chunk.subarray(0, end)];
    parts = [chunk.subarray(end)];
  }
  yield parts;
}

/** Fresh memory is slow to come by, so a piece takes over that of an earlier one. */
class Rooms {
  private readonly free: ArrayBufferLike[] = [];

  constructor(private readonly shared: boolean) {}

  fill(parts: Uint8Array[], { width, columns }: RowPlan): Piece {
    const length = parts.reduce((total, part) => total + part.length, 0);
    const lines = parts.reduce((total, part) => total + census(part).lineFeeds, 0);
    const stride = Math.min(lines, Math.ceil(length / width)) + 1;
    const cells = stride * columns.length;
    const needed = 12 * cells + length + 16;
    let buffer = this.free.pop();
    if (!buffer || buffer.byteLength < needed)
      buffer = new (this.shared ? SharedArrayBuffer : ArrayBuffer)(Math.ceil(1.2 * needed));
    // Shared memory is filled a word at a time only where the chunks lie at multiples of 8.
    const bytes = new Uint8Array(
      buffer,
      12 * cells + 8 - ((12 * cells + (parts[0]?.length ?? 0)) % 8),
      length,
    );
    parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0);
    return {
      bytes,
      stride,
      values: new Float64Array(buffer, 0, cells),
      kinds: new Int32Array(buffer, 8 * cells, cells),
    };
  }

  release({ bytes }: Piece): void {
    this.free.push(bytes.buffer);
  }
}

interface Waiting {
  piece: Piece;
  /** The run at its start, if that was read ahead. */
  rows?: PlainRows;
  away?: Promise<unknown>;
}

/** The encoding must be one in which every ASCII byte stands for itself. */
export async function readPieces(
  source: ByteSource,
  encoding: string,
  delimiter: string,
  splitter: RecordSplitter,
  sink: RowSink,
  second?: SecondThread,
): Promise<void> {
  const decodeLines = lineDecoder(encoding);
  const decode = stretchDecoder(encoding);
  const plan = (): RowPlan => ({
    delimiter: delimiter.charCodeAt(0),
    width: sink.width,
    columns: sink.plan(),
  });
  const rooms = new Rooms(second !== undefined);
  const endsLine = ({ bytes }: Piece): boolean => bytes[bytes.length - 1] === LF;
  let atLine = true;

  const take = ({ piece, rows: ahead }: Waiting): void => {
    const { bytes } = piece;
    const lastEnd = bytes.lastIndexOf(LF) + 1;
    for (let at = 0, pause = 0; at < bytes.length; ahead = undefined) {
      const open = atLine && splitter.idle && sink.ready();
      const rows = open ? (ahead ?? scanPlainRows(piece, plan(), at, lastEnd)) : undefined;
      if (rows && rows.count > 0) {
        sink.take(piece, rows, splitter.line, (start, end) => decode(bytes, start, end));
        splitter.line += rows.count - 1;
      }
      pause = rows && rows.count >= LEAST_RUN ? 0 : 2 * pause + 1;
      const to = bytes.indexOf(LF, (rows?.end ?? at) + pause) + 1 || bytes.length;
      splitter.write(decodeLines(bytes.subarray(rows?.lastStart ?? at, to)));
      atLine = bytes[to - 1] === LF;
      at = to;
    }
    rooms.release(piece);
  };

  const queue: Waiting[] = [];
  const drain = async (mayStay: number): Promise<void> => {
    while (queue.length > mayStay || (queue.length > 0 && (queue[0].rows || !queue[0].away))) {
      await queue[0].away;
      take(queue.shift() as Waiting);
    }
  };
  for await (const parts of cutAtLines(source)) {
    const next: Waiting = { piece: rooms.fill(parts, plan()) };
    // Reading ahead supposes that the piece starts with a row. `take` finds out, and drops the run if it does not.
    if (second && sink.ready() && endsLine(next.piece)) {
      if (await second.hasRoom()) {
        next.away = second.scan(next.piece, plan()).then((rows) => (next.rows = rows));
        // A failure is met when the piece's turn comes, unless an earlier one has ended the reading.
        next.away.catch(() => {});
      } else {
        await drain(MOST_WAITING);
        if (queue.length > 0) next.rows = scanPlainRows(next.piece, plan(), 0);
      }
    }
    queue.push(next);
    await drain(MOST_WAITING);
  }
  await drain(0);
  splitter.write(decodeLines());
}
