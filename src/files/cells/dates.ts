import { dayOf, MS_PER_DAY, parseDay, type Day } from '../../core/dates.js';
import { DATE_ORDERS, type DateOrder } from '../options.js';
import { isWeekdayWord, monthOfWord } from './calendar-words.js';
import { folded } from './text.js';

/** The day that a spreadsheet's serial number 0 stands for. */
export const EXCEL_EPOCH = -25_569;

/** A time of day that names its zone. */
export interface ZonedTime {
  /** Milliseconds from the midnight, in UTC, that begins the date written. */
  sinceMidnight: number;
  isUtc: boolean;
}

/** A date as written. `day` is undefined where it is well formed but does not exist. */
export type WrittenDate = { time?: ZonedTime } & (
  | {
      day: Day | undefined;
      /** Set where it names a whole month or quarter; `day` is then its last. */
      isPeriod?: true;
    }
  | { byOrder: Record<DateOrder, Day | undefined>; isDotted: boolean }
);

const TIME =
  /(?:t|,? +|:)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(z|utc|gmt)?(?:([-+]\d\d):?(\d\d)?)? ?(?:[a-z]{2,4}|\(.*\))?$/;
/** Words and endings that carry nothing: 3rd of May, 3 de mayo, 3 мая 2020 г., 2020年5月3日. */
const FILLER = /^(st|nd|rd|th|er|of|de|del|г|r|民國|[年月日년월일])$/;
const LONGEST = 80;
/** What to add to a year of Taiwan's calendar, and to one of Thailand's. */
const ROC_EPOCH = 1911;
const BUDDHIST_EPOCH = -543;

function fullYear(digits: string): number {
  if (digits.length === 2) return Number(digits) + (Number(digits) < 50 ? 2000 : 1900);
  if (/^2[56]\d\d$/.test(digits)) return Number(digits) + BUDDHIST_EPOCH;
  return digits.length === 4 && digits >= '1800' ? Number(digits) : NaN;
}

function dayFrom(year: string, month: string | number, dayOfMonth: string): Day | undefined {
  return dayOfMonth.length > 2 ? undefined : dayOf(fullYear(year), Number(month), Number(dayOfMonth));
}

function endOfMonth(year: string, month: number): WrittenDate {
  const first = dayOf(fullYear(year), month, 1);
  return { day: first === undefined ? undefined : Date.UTC(fullYear(year), month, 0) / MS_PER_DAY, isPeriod: true };
}

/** A date of Taiwan's calendar. Only years from 1961 count, so that few other dates can be taken for one. */
function rocDay(year: string, month: string, dayOfMonth: string): Day | undefined {
  return /^(0?[5-9]|1\d)\d$/.test(year) ? dayFrom(String(Number(year) + ROC_EPOCH), month, dayOfMonth) : undefined;
}

export function fromInstant(instant: number): WrittenDate {
  const day = Math.floor(instant / MS_PER_DAY);
  return { day, time: { sinceMidnight: instant - day * MS_PER_DAY, isUtc: true } };
}

/** 20200131, a spreadsheet's serial number, or Unix time in seconds or milliseconds. */
function fromOneNumber(digits: string): WrittenDate | undefined {
  if (digits.length === 8) return { day: dayFrom(digits.slice(0, 4), digits.slice(4, 6), digits.slice(6)) };
  if (digits.length === 5) return digits < '73051' ? { day: Number(digits) + EXCEL_EPOCH } : undefined;
  if (![9, 10, 12, 13].includes(digits.length)) return undefined;
  return fromInstant(Number(digits) * (digits.length > 10 ? 1 : 1000));
}

function fromNumbers(numbers: string[], isDotted: boolean): WrittenDate | undefined {
  const [first, second, third] = numbers;
  if (numbers.length === 2 && first.length === 4) return endOfMonth(first, Number(second));
  if (numbers.length === 2 && second.length === 4 && first.length <= 2) return endOfMonth(second, Number(first));
  if (numbers.length !== 3 || second.length > 2) return undefined;
  if (first.length === 4) return { day: dayFrom(first, second, third) };
  const byOrder = {
    dmy: dayFrom(third, second, first),
    mdy: dayFrom(third, first, second),
    ymd: dayFrom(first, second, third),
    roc: rocDay(first, second, third),
  };
  return DATE_ORDERS.some((order) => byOrder[order] !== undefined) ? { byOrder, isDotted } : { day: undefined };
}

function fromWords(words: string[], numbers: string[]): WrittenDate | undefined {
  const [first, second] = numbers;
  if (words.join() === 'q' && numbers.length === 2) {
    return first.length === 1 ? endOfMonth(second, 3 * Number(first)) : endOfMonth(first, 3 * Number(second));
  }
  // A weekday comes before the month, and "mar" may be either.
  const month = monthOfWord(words[words.length - 1]);
  if (month === undefined || !words.slice(0, -1).every(isWeekdayWord)) return undefined;
  if (numbers.length === 1) return endOfMonth(first, month);
  if (numbers.length !== 2) return undefined;
  return { day: first.length === 4 ? dayFrom(first, month, second) : dayFrom(second, month, first) };
}

function dissectDatePart(text: string): WrittenDate | undefined {
  const oneNumber = /^(\d+)$|^(\d{5})[.,]\d+$|^(\d{8})\.0$/.exec(text);
  if (oneNumber) return fromOneNumber(oneNumber[1] ?? oneNumber[2] ?? oneNumber[3]);
  if (!/^'?[\p{L}\d][\p{L}\d ,./'()–-]*$/u.test(text)) return undefined;
  const numbers = text.match(/\d+/g) ?? [];
  if (numbers.length === 0) return undefined;
  const words = (text.match(/\p{L}+/gu) ?? []).filter((word) => !FILLER.test(word));
  const isNumeric = words.length === 0 || (numbers.length === 3 && words.every(isWeekdayWord));
  // Two numbers around a point or a comma are a decimal, not a month.
  if (isNumeric) return /^\d+[., ]\d+$/.test(text) ? undefined : fromNumbers(numbers, /\d\. ?\d+\./.test(text));
  return fromWords(words, numbers);
}

/** Of a match of `TIME`. Undefined where it names no zone. */
function zonedTime(match: RegExpExecArray): ZonedTime | undefined {
  const [, clockHours, minutes, seconds = '0', halfOfDay, utcWord, zoneHours = '', zoneMinutes = '0'] = match;
  if (!utcWord && !zoneHours) return undefined;
  const hours = halfOfDay ? (Number(clockHours) % 12) + (halfOfDay === 'p' ? 12 : 0) : Number(clockHours);
  const offset = Number(zoneHours) * 60 + (zoneHours.startsWith('-') ? -1 : 1) * Number(zoneMinutes);
  const sinceMidnight = ((hours * 60 + Number(minutes) - offset) * 60 + Number(seconds)) * 1000;
  return { sinceMidnight, isUtc: offset === 0 };
}

/** Undefined where the text is no kind of date. A time of day is set aside: the date is the one written. */
export function dissectDate(text: string): WrittenDate | undefined {
  const iso = parseDay(text);
  if (iso !== undefined) return { day: iso };
  if (text.length > LONGEST) return undefined;
  const plain = folded(text);
  const time = TIME.exec(plain);
  const date = dissectDatePart(time ? plain.slice(0, time.index) : plain);
  const zoned = time && zonedTime(time);
  return date && zoned ? { ...date, time: zoned } : date;
}
