/** A calendar date, as whole days since 1970-01-01. Dates are text only at the edges. */
export type Day = number;

export const MS_PER_DAY = 86_400_000;
export const MS_PER_MINUTE = 60_000;

/** Undefined where there is no such date, as on 30 February. Months count from 1. */
export function dayOf(year: number, month: number, dayOfMonth: number): Day | undefined {
  const date = new Date(Date.UTC(year, month - 1, dayOfMonth));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1;
  return exists ? date.getTime() / MS_PER_DAY : undefined;
}

const ISO_DATE = /^(\d{4})-(\d{2})-(\d{2})$/;

// Rows and messages come grouped by date, so each function caches its last result.
let lastParsed: { text: string; day: Day | undefined } = { text: '', day: undefined };
let lastFormatted = { day: NaN, text: '' };

/** Reads YYYY-MM-DD, and nothing else. */
export function parseDay(text: string): Day | undefined {
  if (text === lastParsed.text) return lastParsed.day;
  const parts = ISO_DATE.exec(text);
  lastParsed = { text, day: parts ? dayOf(Number(parts[1]), Number(parts[2]), Number(parts[3])) : undefined };
  return lastParsed.day;
}

/** For a date that has been validated already. */
export function toDay(text: string): Day {
  const day = parseDay(text);
  if (day === undefined) throw new RangeError(`"${text}" is not a date of the form YYYY-MM-DD`);
  return day;
}

export function formatDay(day: Day): string {
  if (day !== lastFormatted.day) lastFormatted = { day, text: new Date(day * MS_PER_DAY).toISOString().slice(0, 10) };
  return lastFormatted.text;
}

export function yearOf(day: Day): number {
  return new Date(day * MS_PER_DAY).getUTCFullYear();
}

/** A running number that is equal for dates of one calendar month. */
export function monthOf(day: Day): number {
  const date = new Date(day * MS_PER_DAY);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

/** A running number that is equal for dates of one week, Monday to Sunday. */
export function weekOf(day: Day): number {
  return Math.floor((day + 3) / 7);
}

/** 0 for Monday to 6 for Sunday. */
export function weekdayOf(day: Day): number {
  return day + 3 - 7 * weekOf(day);
}
