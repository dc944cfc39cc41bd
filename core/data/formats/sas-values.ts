/** What SAS's two file formats share: a variable's display format says what its numbers mean. */
import type { Column } from '../table';
import { DAY } from '../units';
import { dateColumn } from './typed';

export interface SasVariable {
  name: Uint8Array;
  label: Uint8Array;
  format: string;
  isText: boolean;
  offset: number;
  width: number;
}

const EPOCH = Date.UTC(1960, 0, 1);

/** These are tried in order. Some show only the date or the time of a value that holds both. */
const DATE_TIME =
  /^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC|WEEKV)|[BE]8601(D[NTXZ]|LX)|IS8601D[NTZ]|NLDATM\w*|[A-Z]{3}DFDT)$/;
const DATE =
  /^(DATE|DAY|DOWNAME|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|[BE]8601DA|IS8601DA|JUL(DAY|IAN)|MINGUO|MON(NAME|TH|YY)|NENGO|NLDATE\w*|QTRR?|WEEK(DATE|DATX|DAY|[UVW])|WORDDAT[EX]|YEAR|YYMON|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX))$/;
const TIME = /^(TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|[BE]8601(T[MXZ]|LZ)|IS8601(T[MZ]|LZ)|NLTIM\w+)$/;

export function sasColumn(values: Float64Array, format: string, file: string): Column {
  const name = format.toUpperCase().replace(/[\d.]+$/, '');
  if (DATE_TIME.test(name)) return dateColumn(values, EPOCH, 1000, file);
  if (DATE.test(name)) return dateColumn(values, EPOCH, DAY, file);
  if (!TIME.test(name)) return { type: 'number', values };
  return { type: 'number', values, unit: 'seconds' };
}
