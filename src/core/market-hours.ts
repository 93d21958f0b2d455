// When stock markets trade, so that a silence at night or on a holiday is told from a dead feed.
import { dayOf, weekdayOf, yearOf, type Day } from './dates.js';

export interface MarketHours {
  timeZone: string;
  /** From and to, in minutes after local midnight. A break for lunch makes two. */
  sessions: [from: number, to: number][];
  /** 0 is Monday. */
  weekend: readonly number[];
  holidaysIn(year: number): Day[];
  /** Whether `holidaysIn` lists all of the market's regular holidays. */
  hasCalendar: boolean;
}

const [MONDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY] = [0, 3, 4, 5, 6];

const on = (year: number, month: number, dayOfMonth: number): Day => dayOf(year, month, dayOfMonth) ?? NaN;

const firstFrom = (day: Day, weekday: number): Day => day + ((weekday - weekdayOf(day) + 7) % 7);

/** Gauss's rule, in Lichtenberg's form. */
function easterOf(year: number): Day {
  const century = Math.floor(year / 100);
  const lunarShift = 15 + Math.floor((3 * century + 3) / 4) - Math.floor((8 * century + 13) / 25);
  const seed = (19 * (year % 19) + lunarShift) % 30;
  const fullMoon = on(year, 3, 21) + seed - Math.floor((seed + Math.floor((year % 19) / 11)) / 29);
  return firstFrom(fullMoon + 1, SUNDAY);
}

const newYear = (year: number): Day[] => [on(year, 1, 1)];
const western = (year: number): Day[] => [...newYear(year), easterOf(year) - 2, on(year, 12, 25)];
const european = (year: number): Day[] => [...western(year), easterOf(year) + 1, on(year, 12, 26)];
const continental = (year: number): Day[] => [...european(year), on(year, 5, 1), on(year, 12, 24), on(year, 12, 31)];

function american(year: number): Day[] {
  const nearestWeekday = (day: Day): Day =>
    day + (weekdayOf(day) === SATURDAY ? -1 : Number(weekdayOf(day) === SUNDAY));
  const fixed = [on(year, 1, 1), on(year, 7, 4), on(year, 12, 25), ...(year >= 2022 ? [on(year, 6, 19)] : [])];
  const mondays = [on(year, 1, 15), on(year, 2, 15), on(year, 5, 25), on(year, 9, 1)];
  return [
    ...fixed.map(nearestWeekday),
    ...mondays.map((day) => firstFrom(day, MONDAY)),
    firstFrom(on(year, 11, 22), THURSDAY),
    easterOf(year) - 2,
  ];
}

function british(year: number): Day[] {
  const weekdayFrom = (day: Day): Day => (weekdayOf(day) > FRIDAY ? firstFrom(day, MONDAY) : day);
  const christmas = weekdayFrom(on(year, 12, 25));
  const mondays = [on(year, 5, 1), on(year, 5, 25), on(year, 8, 25)].map((day) => firstFrom(day, MONDAY));
  return [...european(year), weekdayFrom(on(year, 1, 1)), christmas, weekdayFrom(christmas + 1), ...mondays];
}

type Row = [countries: string, timeZone: string, sessions: string, holidaysIn: MarketHours['holidaysIn']];

// Hours of continuous trading, without auctions. A row for several markets has the hours that they all share.
const ROWS: Row[] = [
  ['US', 'America/New_York', '09:30-16:00', american],
  ['CA', 'America/Toronto', '09:30-16:00', western],
  ['BR', 'America/Sao_Paulo', '10:00-16:55', western],
  ['GB UK', 'Europe/London', '08:00-16:30', british],
  ['IE PT', 'Europe/Lisbon', '08:00-16:25', continental],
  ['AT BE CH DE ES FI FR IT NL SE', 'Europe/Berlin', '09:05-17:20', continental],
  ['DK NO PL GR', 'Europe/Berlin', '09:30-16:00', continental],
  ['JP', 'Asia/Tokyo', '09:00-11:30 12:30-15:00', newYear],
  ['KR', 'Asia/Seoul', '09:00-15:20', newYear],
  ['CN', 'Asia/Shanghai', '09:30-11:30 13:00-14:57', newYear],
  ['HK', 'Asia/Hong_Kong', '09:30-12:00 13:00-16:00', european],
  ['SG', 'Asia/Singapore', '09:00-12:00 13:00-17:00', western],
  ['TW', 'Asia/Taipei', '09:00-13:25', newYear],
  ['IN', 'Asia/Kolkata', '09:15-15:30', () => []],
  ['AU', 'Australia/Sydney', '10:10-16:00', european],
  ['ZA', 'Africa/Johannesburg', '09:00-16:50', european],
];

const SUNDAY_TO_THURSDAY = ['SA', 'QA', 'KW', 'BH', 'OM', 'EG', 'JO', 'BD'];

/** Reads "09:00-11:30 12:30-15:00". */
export function parseSessions(text: string): MarketHours['sessions'] {
  const minutesOf = (clock: string): number => 60 * Number(clock.slice(0, 2)) + Number(clock.slice(3));
  return text.split(' ').map((span) => [minutesOf(span.slice(0, 5)), minutesOf(span.slice(6))]);
}

/**
 * Finds a bank's market by its time zone, since it may be listed abroad, and else by its country. A market that is not
 * in the table is taken to trade at least through the late morning, or all day if its zone is unknown too.
 */
export function usualHours(country: string | undefined, zone: string): MarketHours {
  const code = country?.toUpperCase() ?? '';
  const ofCountry = ROWS.find(([countries]) => countries.split(' ').includes(code));
  const row = ofCountry?.[1] === zone ? ofCountry : (ROWS.find(([, rowZone]) => rowZone === zone) ?? ofCountry);
  const [, timeZone, sessions, holidaysIn] = row ?? ['', zone, zone === 'UTC' ? '00:00-24:00' : '10:30-12:00', newYear];
  const weekend = SUNDAY_TO_THURSDAY.includes(code) ? [FRIDAY, SATURDAY] : [SATURDAY, SUNDAY];
  const hasCalendar = holidaysIn === american || holidaysIn === british;
  return { timeZone, sessions: parseSessions(sessions), weekend, holidaysIn, hasCalendar };
}

export function isTradingDay(hours: MarketHours, day: Day): boolean {
  return !hours.weekend.includes(weekdayOf(day)) && !hours.holidaysIn(yearOf(day)).includes(day);
}
