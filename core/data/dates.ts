import type { DateOrder, ReadOptions } from './table';
import { DAY, type Period, PERIODS, periodStart } from './units';

/** As in POSIX, where 69 to 99 are in the 1900s. */
export const LATEST_YEAR = 2068;
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
/** SAS writes 01JAN2020:10:30:00. */
const CLOCK =
  /(?:[T ,]|(?<=[a-z]{3}\d\d(?:\d\d)?):)\s*(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*([ap]m)?\s*(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?$/i;

function daysSinceEpoch(year: number, month: number, day: number): number {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / DAY : NaN;
}

/** A year of two digits is the last such year up to `latest`. */
function fullYear(text: string, latest: number): number {
  return text.length > 2 ? Number(text) : latest - ((latest - Number(text)) % 100);
}

function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function parseDay(text: string, order: DateOrder, latest: number): number {
  let m = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (m) return daysSinceEpoch(+m[1], +m[2], +m[3]);
  if ((m = /^(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)$/.exec(text))) {
    const [day, month] = order === 'day-first' ? [m[1], m[2]] : [m[2], m[1]];
    return daysSinceEpoch(fullYear(m[3], latest), +month, +day);
  }
  if ((m = /^(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)$/i.exec(text))) {
    return daysSinceEpoch(fullYear(m[3], latest), monthNumber(m[2]), +m[1]);
  }
  if ((m = /^([a-z]{3,9})\.?[- ](\d\d?)(?:st|nd|rd|th)?,?[- ](\d{4})$/i.exec(text))) {
    return daysSinceEpoch(+m[3], monthNumber(m[1]), +m[2]);
  }
  return NaN;
}

/** Days since 1970, with a time of day as a fraction; NaN if the text is no date in that order. */
function parseDate(text: string, order: DateOrder, latest = LATEST_YEAR): number {
  if (text.length > 50) return NaN;
  const clock = CLOCK.exec(text);
  if (!clock) return parseDay(text, order, latest);
  const [, hour, minute, second = '0', half, sign, zoneHour = '0', zoneMinute = '0'] = clock;
  if (+hour > (half ? 12 : 24) || +minute > 59 || +second >= 61) return NaN;
  const hours = half ? (+hour % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : +hour;
  const zone = (sign === '-' ? -1 : 1) * (+zoneHour * 60 + +zoneMinute);
  return (
    parseDay(text.slice(0, clock.index).trim(), order, latest) +
    (hours * 60 + +minute - zone + +second / 60) / 1440
  );
}

/** The first day of "2020m1" or "2020-Q1"; else NaN. Such text is a category too, so `isDate` does not count it. */
export function parsePeriod(text: string): number {
  const m = /^(\d{4})[- ]?([wmqh])(\d\d?)$/i.exec(text);
  // Only Stata's own "2020w5" counts weeks from 1 January. ISO's "2020-W05" does not.
  if (!m || (m[2] !== 'w' && /w/i.test(text)) || /[- ]w/.test(text)) return NaN;
  return periodStart(PERIODS.get(m[2].toLowerCase()) as Period, +m[1], +m[3] - 1);
}

export function hasShortYear(text: string): boolean {
  return !/\d{4}/.test(text.replace(CLOCK, ''));
}

export function isDate(text: string): boolean {
  return !Number.isNaN(parseDate(text, 'day-first')) || !Number.isNaN(parseDate(text, 'month-first'));
}

export type DateReading =
  | { days: number[] }
  /** The index of a text that is no date, or of one that is a different date in each order. */
  | { fault: 'invalid' | 'ambiguous'; at: number };

/** Reads a column's texts in the stated order, or in the only order that fits all of them. */
export function readDates(
  texts: readonly string[],
  { dateOrder, latestYear }: ReadOptions = {},
): DateReading {
  const orders: DateOrder[] = dateOrder ? [dateOrder] : ['day-first', 'month-first'];
  const readings = orders.map((order) => texts.map((text) => parseDate(text, order, latestYear)));
  const [days, other] = readings.filter((reading) => !reading.some(Number.isNaN));
  if (!days) {
    const failures = (reading: number[]): number => reading.filter(Number.isNaN).length;
    const best = readings.reduce((a, b) => (failures(b) < failures(a) ? b : a));
    return { fault: 'invalid', at: best.findIndex(Number.isNaN) };
  }
  const at = other ? days.findIndex((day, i) => day !== other[i]) : -1;
  return at < 0 ? { days } : { fault: 'ambiguous', at };
}

/** The ISO form in which binary formats hand their dates on. */
export function formatDate(milliseconds: number): string {
  const date = new Date(milliseconds);
  if (Number.isNaN(date.getTime())) return 'invalid date';
  return date.toISOString().replace(/T00:00:00\.000Z$|(\.000)?Z$/, '');
}
