// Calm simulated banks in three time zones, whose prices a test then moves by hand.
import { emptyPrices } from '../../src/core/data.js';
import { formatDay, toDay, weekdayOf } from '../../src/core/dates.js';
import { Random } from '../../src/core/random.js';
import { settingsSchema } from '../../src/core/settings.js';
import { instantOf } from '../../src/core/time-zones.js';
import { noModel } from '../../src/methods/clusters/no-model.js';
import { drive, warmCheckpoint } from './driver.js';

/** A Friday. The Monday after it is a holiday in the US. */
export const FRIDAY = '2025-08-29';
export const [MON, TUE, WED, THU, FRI] = [3, 4, 5, 6, 7].map((days) => formatDay(toDay(FRIDAY) + days));

const MARKETS = {
  US: { region: 'Americas', timezone: 'America/New_York' },
  GB: { region: 'Europe', timezone: 'Europe/London' },
  JP: { region: 'Asia', timezone: 'Asia/Tokyo' },
};

/** The weekdays after a date. */
export function weekdaysAfter(date, count) {
  const dates = [];
  for (let day = toDay(date) + 1; dates.length < count; day++) if (weekdayOf(day) < 5) dates.push(formatDay(day));
  return dates;
}

/** Banks are US1, US2… with the index US, and so on. Every price ends at 100. `skips` leaves closes out. */
export function worldData({ sizes = { US: 8 }, settings = {}, closes = 300, skips = () => false } = {}) {
  const random = new Random(5);
  const banks = Object.entries(sizes).flatMap(([country, size]) =>
    Array.from({ length: size }, (_, at) => {
      const id = `${country}${at + 1}`;
      return { id, name: id, country, currency: 'USD', index: country, ...MARKETS[country] };
    }),
  );
  const ids = [...Object.keys(sizes), ...banks.map(({ id }) => id)];
  const rows = [];
  const prices = ids.map(() => 100);
  for (let day = toDay(FRIDAY), age = 0; age < closes; day--) {
    if (weekdayOf(day) >= 5) continue;
    ids.forEach((id, at) => skips(id, age) || rows.push([day, at, prices[at]]));
    const common = 0.02 * (random.uniform() - 0.5);
    ids.forEach((_, at) => (prices[at] /= 1.001 + common + 0.01 * (1 + (at % 3)) * (random.uniform() - 0.5)));
    age++;
  }
  const table = emptyPrices(ids, rows.length);
  for (const column of ['volume', 'marketCap', 'bid', 'ask']) table[column].fill(NaN);
  rows.reverse().forEach((row, at) => ([table.day[at], table.instrument[at], table.close[at]] = row));
  const parsed = settingsSchema.parse({ simulated: true, ...settings });
  return { banks, prices: table, reports: [], fx: [], splits: [], settings: parsed };
}

export const zoneOf = (id) => MARKETS[id.slice(0, 2)].timezone;

/** At a local time of day, such as 10:30 or 10:30:15. */
export function timeOf(id, date, clock) {
  const [hour, minute, second = 0] = clock.split(':').map(Number);
  return instantOf(toDay(date), 60 * hour + minute, zoneOf(id)) + 1000 * second;
}

export const quoteAt = (id, time, price) => ({ type: 'quote', id, time: new Date(time).toISOString(), price });

/** Two quotes, which is what an alert takes. */
export const twoQuotes = (id, date, price, clock = '10:00') =>
  [0, 1000].map((ms) => quoteAt(id, timeOf(id, date, clock) + ms, price));

export function worldCheckpoint(data) {
  return warmCheckpoint(data, noModel(data.settings, 'None was fitted.'), toDay(FRIDAY));
}

/** The warm-up is most of a test's time, so worlds with the same options share one. */
const warmed = new Map();

export function newWorld(options = {}) {
  const key = options.skips ? options : JSON.stringify(options);
  if (!warmed.has(key)) {
    const data = worldData(options);
    warmed.set(key, { checkpoint: worldCheckpoint(data), ids: data.prices.ids });
  }
  const { checkpoint, ids } = warmed.get(key);
  return worldAround(drive(checkpoint), ids);
}

/** US1 has had a shock on Monday. */
export function troubled(options) {
  const world = newWorld(options);
  world.clock.now = timeOf('US', MON, '16:30');
  world.seal(MON, { US1: 70 });
  return world;
}

/** Puts the start of a grade just above US1's probability, so that a small fall takes it there. */
export function closeTo(grade) {
  const { z } = newWorld().monitor.state.standings.get('US1').grader.last;
  const limit = 1.2 / (1 + Math.exp(-z));
  const thresholds = grade === 'D' ? [limit / 4, limit / 2, limit, 0.9] : [limit / 2, limit, 0.8, 0.9];
  return newWorld({ settings: { grade: { thresholds } } });
}

function worldAround(driver, ids, last = Object.fromEntries(ids.map((id) => [id, 100]))) {
  /** Each as on the date before, but for `prices`, in which null leaves a close out. */
  const closes = (date, prices = {}) =>
    ids.flatMap((id) =>
      prices[id] === null ? [] : { type: 'close', id, date, close: (last[id] = prices[id] ?? last[id]) },
    );
  return {
    ...driver,
    ids,
    closes,
    seal: (date, prices) => driver.send([...closes(date, prices), { type: 'seal', date }]).events,
    /** Quotes all but `except` each minute, with the clock in step. */
    trade(date, clock, minutes, except = []) {
      const quoted = ids.filter((id) => !except.includes(id));
      return Array.from({ length: minutes }, (_, minute) => {
        const time = (driver.clock.now = timeOf(quoted[0], date, clock) + 60_000 * minute);
        return driver.send(quoted.map((id) => quoteAt(id, time, last[id]))).events;
      }).flat();
    },
    /** Lets the clock run to `time`, looking each minute. */
    waitUntil(time, { sealing = 'auto', sources = [] } = {}) {
      const events = [];
      do {
        driver.clock.now = Math.min(time, driver.clock.now + 60_000);
        events.push(...driver.send([{ type: 'clock', sources, cutoffMs: 0 }], { sealing }).events);
      } while (driver.clock.now < time);
      return events;
    },
    restarted() {
      const next = driver.restarted();
      next.clock.now = driver.clock.now;
      return worldAround(next, ids, last);
    },
  };
}

/** In short, the events of these types. */
export const told = (events, ...types) =>
  events
    .filter(({ type }) => types.includes(type))
    .map(
      ({ type, bank, index, status, severity, page }) =>
        `${type} ${bank ?? index ?? '-'} ${status} ${severity}${page ? '!' : ''}`,
    );
