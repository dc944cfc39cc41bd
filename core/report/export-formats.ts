/** The forms in which results leave Censtat. */
export const REPORT_FORMATS = {
  html: { label: 'HTML report', extension: 'html' },
  latex: { label: 'LaTeX', extension: 'tex' },
  markdown: { label: 'Markdown', extension: 'md' },
  csv: { label: 'CSV', extension: 'csv' },
  json: { label: 'JSON', extension: 'json' },
  text: { label: 'Plain text', extension: 'txt' },
} as const;

export const CHART_FORMATS = {
  pdf: { label: 'PDF', extension: 'pdf' },
  svg: { label: 'SVG', extension: 'svg' },
  'vega-lite': { label: 'Vega-Lite', extension: 'vl.json' },
} as const;

export type ReportFormat = keyof typeof REPORT_FORMATS;
export type ChartFormat = keyof typeof CHART_FORMATS;
