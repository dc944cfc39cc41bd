/** What the threads that read delimited text hand to each other. */

/** What is wanted of one column. */
export interface ColumnPlan {
  index: number;
  /** Whether it has held nothing but numbers so far, and some. */
  numeric: boolean;
  /** The character code of their decimal mark, or -1 if none has been met. */
  mark: number;
  /** Whether "1.0" may be another code than "1". */
  keepsZeros: boolean;
}

export interface RowPlan {
  /** As a character code. */
  delimiter: number;
  width: number;
  columns: ColumnPlan[];
}

/** Some lines of a file, the last of them whole, with room for their cells: `stride` for each column of the plan. */
export interface Piece {
  bytes: Uint8Array;
  stride: number;
  values: Float64Array;
  /** For a number in `values`, minus the count of its idle zeros. Otherwise the number of its spelling, from 1. */
  kinds: Int32Array;
}

/** Set in a column's traits beside a bit for each count of decimals. */
export const [MARK_IS_DECIMAL, HAS_OTHER_KINDS] = [1 << 24, 1 << 25];

export interface PlainRows {
  count: number;
  /** Where the last of the rows starts and ends. */
  lastStart: number;
  end: number;
  traits: Int32Array;
  /** Four numbers for each, in order of appearance: its column in the plan, its first row, its start and its end. */
  spellings: Int32Array;
}

export interface SecondThread {
  /** Whether it could start on a piece soon. */
  hasRoom(): Promise<boolean>;
  /** The piece must lie in shared memory. */
  scan(piece: Piece, plan: RowPlan): Promise<PlainRows>;
}
