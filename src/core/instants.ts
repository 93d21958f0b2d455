import { MS_PER_DAY, parseDay } from './dates.js';

const ISO_TIME =
  /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/;

// Many quotes in a row share one time, so the last result is cached.
let last = { text: '', instant: NaN };

const twoDigits = (text: string, at: number): number => 10 * (text.charCodeAt(at) - 48) + text.charCodeAt(at + 1) - 48;

/**
 * Milliseconds since 1970 of an ISO time with its zone, or NaN. `Date.parse` is several times slower, takes 30 February,
 * and drops the microseconds that may be all that tells two quotes apart.
 */
export function parseInstant(text: string): number {
  if (text === last.text) return last.instant;
  if (!ISO_TIME.test(text)) return Number.NaN;
  const day = parseDay(text.slice(0, 10)) ?? NaN;

  const isUtc = text.endsWith('Z');
  const zoneAt = text.length - (isUtc ? 1 : 6);
  const zoneSign = text[zoneAt] === '-' ? -1 : 1;
  const zoneMinutes = isUtc ? 0 : zoneSign * (60 * twoDigits(text, zoneAt + 1) + twoDigits(text, zoneAt + 4));
  const minutes = 60 * twoDigits(text, 11) + twoDigits(text, 14) - zoneMinutes;
  let milliseconds = zoneAt > 16 ? 1000 * twoDigits(text, 17) : 0;
  for (let at = 20, worth = 100; at < zoneAt; at++, worth /= 10) milliseconds += worth * (text.charCodeAt(at) - 48);

  last = { text, instant: day * MS_PER_DAY + 60_000 * minutes + milliseconds };
  return last.instant;
}
