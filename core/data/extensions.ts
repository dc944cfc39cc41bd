/** File names that menus offer Censtat for. The format itself is told from the content. */
export const DATA_EXTENSIONS = [
  'csv',
  'tsv',
  'tab',
  'txt',
  'dat',
  'gz',
  'dta',
  'xlsx',
  'parquet',
  'xpt',
  'sas7bdat',
  'sav',
  'zsav',
  'rds',
];

export const DATA_FILE = /\.((csv|tsv|tab)(\.gz)?|dta|xlsx|parquet|xpt|sas7bdat|z?sav|rds)$/i;

export const FORMATS_READ = 'delimited text, .dta, .xlsx, .parquet, .xpt, .sas7bdat, .sav and .rds';
