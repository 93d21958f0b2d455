// Closes that are missing where the market traded, and closes that are there where it did not.
import type { Dataset } from '../../core/data.js';
import { formatDay, weekdayOf, type Day } from '../../core/dates.js';
import { counted } from '../../core/text.js';
import { closingDates } from '../../core/trading-days.js';
import { countUpTo, info, signedPercent, warning, type Finding, type Histories, type History } from './finding.js';
import { datesOff } from './market.js';

/** Missed dates that make a gap. Against other markets' dates it takes more, since holidays differ by up to a week. */
const GAP_IN_OWN_MARKET = 3;
const GAP_IN_ANY_MARKET = 8;
const GAPS_SHOWN = 3;
/** Calendar days with no close of any instrument. */
const SILENCE_DAYS = 12;
const FLAT_RUN = 5;
/** Closes to either side in which to see whether a market trades on a day of the weekend. */
const NEARBY = 20;
const LATE_START_DATES = 252;

interface Calendar {
  dates: Int32Array;
  gap: number;
}

/** The dates on which any of a national index and its banks closed, since these share their holidays. */
function calendarOf(members: History[], everyDate: Int32Array): Calendar {
  if (members.length < 2) return { dates: everyDate, gap: GAP_IN_ANY_MARKET };
  const dates = new Set<Day>();
  for (const { day } of members) for (const date of day) dates.add(date);
  return { dates: Int32Array.from(dates).sort(), gap: GAP_IN_OWN_MARKET };
}

function gaps({ id, day, returns }: History, market: Calendar): Finding[] {
  const found: (Finding & { missed: number })[] = [];
  for (let at = 1; at < day.length; at++) {
    if (day[at] - day[at - 1] <= market.gap || Number.isNaN(returns[at])) continue;
    const [first, end] = [countUpTo(market.dates, day[at - 1]), countUpTo(market.dates, day[at] - 1)];
    if (end - first < market.gap) continue;
    const move = signedPercent(Math.exp(returns[at]));
    const detail =
      `No close between ${formatDay(day[at - 1])} and ${formatDay(day[at])}, while others traded on ` +
      `${counted(end - first, 'date')}: a halt, or a gap in the data. The return across it is ${move}.`;
    found.push({
      ...warning('gap', id, detail, market.dates[first], market.dates[end - 1]),
      missed: end - first,
    });
  }
  const longest = found.sort((one, other) => other.missed - one.missed).slice(0, GAPS_SHOWN);
  const rest = found.length - longest.length;
  return rest > 0 ? [...longest, warning('gap', id, `And ${counted(rest, 'shorter gap')}.`)] : longest;
}

function ends(data: Dataset, { id, bank, day }: History, market: Calendar, everyDate: Int32Array): Finding[] {
  const [first, last] = [day[0], day[day.length - 1]];
  const missed = (dates: Int32Array): number => countUpTo(dates, bank?.until ?? Infinity) - countUpTo(dates, last);
  const found: Finding[] = [];
  if (missed(market.dates) >= market.gap || missed(everyDate) >= GAP_IN_ANY_MARKET) {
    const advice = bank
      ? 'If the bank is gone, give it an until in banks.csv.'
      : 'Indicators against this index lapse.';
    const detail = `Its closes stop: the last is ${counted(missed(everyDate), 'date')} before ${bank?.until ? 'its until' : 'the end'}. ${advice}`;
    found.push(warning('stops', id, detail, last));
  }
  if (!bank && countUpTo(everyDate, first) > LATE_START_DATES) {
    found.push(info('starts late', id, 'Before this, indicators against this index are missing.', first));
  }
  const needed = data.settings.method.min_returns + 1;
  const detail = `Only ${counted(day.length, 'close')}; market indicators need ${needed}.`;
  return day.length < needed ? [...found, warning('short', id, detail, first, last)] : found;
}

/** Some markets trade on Sundays or Saturdays, and some have changed their week. Prices that move on the day show it. */
function isDayOff({ day, returns }: History, at: number): boolean {
  const from = Math.max(at - NEARBY, 0);
  const isTraded = (date: Day, place: number): boolean =>
    (date - day[at]) % 7 === 0 && Math.abs(returns[from + place]) > 0;
  return weekdayOf(day[at]) >= 5 && !day.subarray(from, at + NEARBY).some(isTraded);
}

/** A repeat of the last close with no volume, in a long flat run, or on a day off. */
function padding({ prices: { close, volume } }: Dataset, history: History): Finding[] {
  const { id, day, rows } = history;
  const hasVolume = rows.some((row) => volume[row] > 0);
  const padded = new Set<Day>();
  for (let at = 1, repeats = 0; at < rows.length; at++) {
    const isRepeat =
      close[rows[at]] === close[rows[at - 1]] && !(volume[rows[at]] > 0 && volume[rows[at]] !== volume[rows[at - 1]]);
    repeats = isRepeat ? repeats + 1 : 0;
    if (!isRepeat) continue;
    if (repeats >= FLAT_RUN) for (const date of day.subarray(at + 1 - FLAT_RUN, at + 1)) padded.add(date);
    if ((hasVolume && volume[rows[at]] >= 0) || isDayOff(history, at)) padded.add(day[at]);
  }
  const days = [...padded].sort((one, other) => one - other);
  const detail = `The close before is repeated, with no sign of trading, in ${counted(days.length, 'row')}. Each counts as a return of zero; remove them.`;
  return days.length === 0 ? [] : [warning('padded', id, detail, days[0], days.at(-1))];
}

function silences(everyDate: Int32Array): Finding[] {
  const ends = [...everyDate.keys()].filter((at) => everyDate[at] - everyDate[at - 1] > SILENCE_DAYS);
  return ends.slice(0, GAPS_SHOWN).map((at) => {
    const detail = `Nothing closes for ${counted(everyDate[at] - everyDate[at - 1] - 1, 'day')}${ends.length > 1 ? ` (one of ${ends.length} such gaps)` : ''}.`;
    return warning('gap', undefined, detail, everyDate[at - 1] + 1, everyDate[at] - 1);
  });
}

export function auditCalendar(data: Dataset, histories: Histories): Finding[] {
  const everyDate = Int32Array.from(closingDates(data.prices));
  const present = [...histories.values()].filter(({ day }) => day.length > 0);
  const marketOf = ({ id, bank }: History): string => bank?.index ?? id;
  const own = [...new Set(present.map(marketOf))].flatMap((name) => {
    const members = present.filter((history) => marketOf(history) === name);
    const [market, index] = [calendarOf(members, everyDate), histories.get(name)];
    return members.flatMap((history) => [
      ...gaps(history, market),
      ...ends(data, history, market, everyDate),
      ...padding(data, history),
      ...(index && index !== history ? datesOff(history, index) : []),
    ]);
  });
  return [...silences(everyDate), ...own];
}
