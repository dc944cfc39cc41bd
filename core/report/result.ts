/** The result model. Panels and exports are views of it, and a saved result is checked against it. */
import * as z from 'zod';

/** JSON has no NaN or Infinity: null stands there, and a flag or a note says why. */
const number = z.number().nullable();
const json = z.record(z.string(), z.unknown());

const keys = {
  group: z.string().optional(),
  time: z.number().optional(),
  quantile: z.number().optional(),
  /** For a range of τ: its end that is further from zero, and both ends. */
  tau: z.number().optional(),
  range: z.array(z.number()).optional(),
};

const testRow = z.looseObject({
  name: z.string(),
  label: z.string(),
  statistic: number,
  pValue: number,
  df: z.number().optional(),
  /** The replicates that succeeded, and those that did not. */
  replications: z.number().optional(),
  failedReplications: z.number().optional(),
  simulationError: z.number().optional(),
  criticalValue: number.optional(),
  point: z.number().optional(),
  /** It describes the data, and is no test of the method's own hypothesis. */
  descriptive: z.boolean().optional(),
  ...keys,
});

const estimateRow = z.looseObject({
  estimator: z.string(),
  term: z.string().optional(),
  estimate: number,
  stdError: number.optional(),
  lower: number.optional(),
  upper: number.optional(),
  ...keys,
});

const intervalRow = z.looseObject({
  name: z.string(),
  term: z.string(),
  lower: number,
  upper: number,
  unboundedBelow: z.boolean().optional(),
  unboundedAbove: z.boolean().optional(),
  empty: z.boolean().optional(),
  ...keys,
});

const estimateCell = z.object({
  estimate: number,
  stdError: number,
  /** It is shown in place of the error. */
  interval: z.tuple([number, number]).optional(),
  decimals: z.int().min(0).max(20).optional(),
  stars: z.int().min(0).max(4).optional(),
});

const cell = z.union([z.string(), number, estimateCell]);

/** A factor's heading and its indented levels, a title across the table, and a count or a test under the estimates. */
const rowStyle = z.enum(['heading', 'level', 'section', 'summary']).nullable();

const displayTable = z
  .object({
    id: z.string().optional(),
    title: z.string(),
    caption: z.string().optional(),
    columns: z.array(
      z.object({ label: z.string(), format: z.enum(['text', 'number', 'count', 'p', 'percent']) }),
    ),
    rows: z.array(z.array(cell)),
    /** By row. */
    styles: z.array(rowStyle).optional(),
  })
  .refine(({ columns, rows }) => rows.every(({ length }) => length === columns.length));

const chart = z.object({
  id: z.string(),
  title: z.string(),
  caption: z.string(),
  /** Vega-Lite, with its data inline and no width or colours: a view sets those. */
  spec: json,
});

/** Steps through results that are already computed. It drives the charts that have a parameter of its name. */
const slider = z.object({
  parameter: z.string(),
  label: z.string(),
  initial: z.number(),
  stops: z.array(z.object({ value: z.number(), table: displayTable })).min(1),
});

const modelTerm = z.object({
  name: z.string(),
  /** The regressor that it comes from, as it was typed. */
  source: z.string(),
  factor: z.string().optional(),
  level: z.string().optional(),
  base: z.string().optional(),
  /** The number of units for which a plot shows its ratio. */
  step: z.number().optional(),
  /** Another regressor is made from one of its columns, so its coefficient is not the whole effect. */
  entangled: z.boolean().optional(),
});

/** Its rows of estimates are those with its estimator, quantile and τ. */
const modelFit = z.object({
  estimator: z.string(),
  quantile: z.number().optional(),
  tau: z.number().optional(),
  /** Among the fits of its own model, and where that is not enough, among those of others. */
  label: z.string(),
  name: z.string().optional(),
  /** It is there for comparison with the main ones. */
  secondary: z.boolean().optional(),
  /** Where it has its own rows, and the model's counts are not its own. */
  rows: z.number().optional(),
  /** Completes "Standard errors are". */
  errors: z.string(),
  /** Where its intervals are from Student's t. */
  df: z.number().optional(),
  logLikelihood: z.number().optional(),
  assumptions: z
    .array(z.object({ label: z.string(), pValue: number, inconclusive: z.boolean().optional() }))
    .optional(),
});

const modelDescription = z.object({
  outcome: z.string().optional(),
  /** Its coefficients are log hazard ratios. */
  ratios: z.boolean().optional(),
  level: z.number(),
  cluster: z.string().optional(),
  weight: z.string().optional(),
  /** The same for two models of one file if they use the same rows. */
  sample: z.string(),
  counts: z.array(z.object({ label: z.string(), count: z.number() })),
  terms: z.array(modelTerm),
  /** The main ones come first. */
  fits: z.array(modelFit),
});

const fileRecord = z.object({ file: z.string(), sha256: z.string(), reading: json });

const provenance = z.looseObject({
  version: z.string(),
  seed: z.number(),
  ...fileRecord.partial().shape,
  derive: z.record(z.string(), z.string()).optional(),
  where: z.string().optional(),
  labels: z.record(z.string(), z.string()).optional(),
  otherFiles: z.array(fileRecord).optional(),
});

const result = z.looseObject({
  name: z.string(),
  method: z.string(),
  /** The analysis that ran this one. */
  partOf: z.string().optional(),
  title: z.string(),
  conclusion: z.enum(['rejected', 'not-rejected', 'inconclusive', 'estimated']),
  verdict: z.string(),
  /** The name of the test that gave the conclusion. */
  decidedBy: z.string().optional(),
  /** Further sentences on what was read and found. */
  findings: z.array(z.string()),
  rows: z.object({ read: z.number(), used: z.number() }).catchall(z.number()),
  tests: z.array(testRow),
  estimates: z.array(estimateRow),
  intervals: z.array(intervalRow),
  notes: z.array(z.object({ level: z.enum(['info', 'warning']), message: z.string() })),
  tables: z.array(displayTable),
  charts: z.array(chart),
  slider: slider.optional(),
  /** What a regression's table is made from. */
  model: modelDescription.optional(),
  /** The analyses that a comparison is made from. */
  compared: z.array(z.object({ name: z.string(), options: json })).optional(),
  /** Analyses that follow from this one, with what is already known of their options. */
  nextSteps: z.array(z.object({ label: z.string(), analysis: z.looseObject({ method: z.string() }) })),
  citation: z.string(),
  options: json,
  provenance,
});

const failure = z.looseObject({ name: z.string(), message: z.string(), bug: z.boolean().optional() });

export const RESULTS_VERSION = 1;

export const resultsFile = z.object({
  version: z.literal(RESULTS_VERSION),
  results: z.array(result),
  /** Analyses that gave no result. */
  errors: z.array(failure).optional(),
});

export type TestRow = z.infer<typeof testRow>;
export type EstimateRow = z.infer<typeof estimateRow>;
export type IntervalRow = z.infer<typeof intervalRow>;
export type Cell = z.infer<typeof cell>;
export type DisplayTable = z.infer<typeof displayTable>;
export type CellFormat = DisplayTable['columns'][number]['format'];
export type RowStyle = z.infer<typeof rowStyle>;
export type ModelTerm = z.infer<typeof modelTerm>;
export type ModelFit = z.infer<typeof modelFit>;
export type ModelDescription = z.infer<typeof modelDescription>;
export type Chart = z.infer<typeof chart>;
export type Slider = z.infer<typeof slider>;
export type FileRecord = z.infer<typeof fileRecord>;
export type Result = z.infer<typeof result>;
export type NextStep = Result['nextSteps'][number];
export type Results = z.infer<typeof resultsFile>;
