/** Past any of these a run is refused, quickly, instead of exhausting the machine. */
export const limits = {
  /** Bytes of a data file, after decompression. */
  fileBytes: 2e9,
  /** Bytes of a workbook once unpacked. It is held whole, at some five times that. */
  workbookBytes: 4e8,
  columns: 40_000,
  /** Rows times columns, of the columns that a run keeps and of a design matrix: 4 GB of doubles. */
  cells: 5e8,
  /** Characters of one row of a text file. */
  rowLength: 2e7,
  /** Distinct values of one text column: a JavaScript Map holds no more. */
  textValues: 16e6,
  /** Levels of a factor or a grouping, and terms of a model. */
  factorLevels: 1000,
  splineTerms: 20,
  strata: 2000,
  replications: 100_000,
  expressionDepth: 400,
  configBytes: 1e6,
  configDepth: 30,
} as const;
