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

/** Bits that sum up a column's cells in a run. */
export enum Trait {
  /** One for each count of decimals among the converted numbers. */
  Decimals = (1 << 23) - 1,
  MarkIsDecimal = 1 << 24,
  /** Some kind is not zero. */
  OtherKinds = 1 << 25,
}

/** A spelling is four numbers: its column in the plan, its first row, and its start and end there. */
export const SPELLING = 4;

export interface PlainRows {
  count: number;
  /** Where the last of the rows starts and ends. */
  lastStart: number;
  end: number;
  traits: Int32Array;
  /** In order of appearance. */
  spellings: Int32Array;
}

export interface SecondThread {
  /** Whether it could start on a piece soon. */
  hasRoom(): Promise<boolean>;
  /** The piece must lie in shared memory. */
  scan(piece: Piece, plan: RowPlan): Promise<PlainRows>;
}
