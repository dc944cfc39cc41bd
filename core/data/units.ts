/** Numbers that a file marks as durations, or as periods of the calendar. */
import { quoted } from '../words';

export const DAY = 86_400_000;

/** In milliseconds. */
const DURATIONS = {
  nanoseconds: 1e-6,
  microseconds: 1e-3,
  milliseconds: 1,
  seconds: 1000,
  minutes: 60_000,
  hours: 3_600_000,
  days: DAY,
  weeks: 7 * DAY,
};

/** Stata counts these from the start of 1960. Its year has 52 weeks, of which the last is longer. */
const PERIODS_IN_YEAR = { week: 52, month: 12, quarter: 4, 'half-year': 2 };

export type Duration = keyof typeof DURATIONS;
export type Period = keyof typeof PERIODS_IN_YEAR;
export type Unit = Duration | Period;

/** By the letter in "2020m1", and in Stata's format %tm. */
export const PERIODS = new Map<string, Period>([
  ['w', 'week'],
  ['m', 'month'],
  ['q', 'quarter'],
  ['h', 'half-year'],
]);

export const isPeriod = (unit: Unit | undefined): unit is Period =>
  unit !== undefined && unit in PERIODS_IN_YEAR;

/** The first day of a year's period, counted from 0, in days since 1970. NaN if the year has no such period. */
export function periodStart(period: Period, year: number, index: number): number {
  const count = PERIODS_IN_YEAR[period];
  if (!(index >= 0 && index < count)) return NaN;
  const [month, day] = period === 'week' ? [0, 1 + 7 * index] : [(index * 12) / count, 1];
  return new Date(0).setUTCFullYear(year, month, day) / DAY;
}

/** A duration's length in days, or a period's first day since 1970. */
export function inDays(value: number, unit: Unit): number {
  if (!isPeriod(unit)) return (value * DURATIONS[unit]) / DAY;
  const years = Math.floor(value / PERIODS_IN_YEAR[unit]);
  return periodStart(unit, 1960 + years, Math.floor(value) - years * PERIODS_IN_YEAR[unit]);
}

export function describeUnit(name: string, unit: Unit): string {
  if (isPeriod(unit))
    return `${quoted(name)} counts ${unit}s since the start of 1960, so a difference is in ${unit}s. days() and a comparison with a date take each ${unit}'s first day.`;
  const other = unit === 'days' ? 'Multiply it by 24 for hours.' : '';
  const perDay = Number((DAY / DURATIONS[unit]).toPrecision(6));
  return `${quoted(name)} holds durations or times of day, and is read in ${unit}. ${other || (perDay > 1 ? `Divide it by ${perDay} for days.` : '')}`.trim();
}
