import { formatDay, toDay, weekdayOf } from '../../src/core/dates.js';
import { Random } from '../../src/core/random.js';
import { settingsSchema } from '../../src/core/settings.js';
import { scratchFolder } from '../support/scratch.js';

export const settingsWith = (network = {}) => settingsSchema.parse({ network });

export function weekdays(count, first = '2020-01-02') {
  const days: number[] = [];
  for (let day = toDay(first); days.length < count; day++) if (weekdayOf(day) < 5) days.push(day);
  return days;
}

/** Independent log returns for banks B0, B1 and so on. */
export function independentReturns(banks, dates, seed = 1): Record<string, number[]> {
  const random = new Random(seed);
  const series = () => Array.from({ length: dates }, () => 0.02 * random.normal());
  return Object.fromEntries(Array.from({ length: banks }, (_, bank) => [`B${bank}`, series()]));
}

/** Makes the followers repeat the leader's returns a date late, with a little of their own. */
export function plantLeader(returns, leader, followers) {
  for (const id of followers) returns[id] = returns[id].map((own, at) => 0.3 * own + (returns[leader][at - 1] ?? 0));
  return returns;
}

/** Each date's closes. Banks later in the list start larger. */
export function marketOf(returns: Record<string, number[]>, first?) {
  const ids = Object.keys(returns);
  const prices = ids.map(() => 100);
  return weekdays(returns[ids[0]].length, first).map((day, at) => ({
    day,
    splits: [] as { id: string; day: number; ratio: number }[],
    closes: ids.map((id, bank) => {
      prices[bank] *= Math.exp(returns[id][at]);
      return { id, close: prices[bank], marketCapUsd: prices[bank] * 10 ** bank };
    }),
  }));
}

export function withoutCloses(market, id, start, end = market.length) {
  for (const date of market.slice(start, end)) date.closes = date.closes.filter((close) => close.id !== id);
  return market;
}

export function pushAll(target, market) {
  for (const { day, closes, splits } of market) target.push(day, closes, splits);
  return target;
}

const idsOf = (market) => [...new Set<string>(market.flatMap(({ closes }) => closes.map(({ id }) => id)))];

export function datasetOf(market, network = {}) {
  const ids = idsOf(market);
  const rows = market.flatMap(({ day, closes }) => closes.map((close) => ({ day, ...close })));
  const missing = new Float64Array(rows.length).fill(NaN);
  return {
    banks: ids.map((id) => ({ id, name: id, currency: 'USD', timezone: 'UTC' })),
    prices: {
      ids,
      instrument: Int32Array.from(rows, ({ id }) => ids.indexOf(id)),
      day: Int32Array.from(rows, ({ day }) => day),
      close: Float64Array.from(rows, ({ close }) => close),
      marketCap: Float64Array.from(rows, ({ marketCapUsd }) => marketCapUsd),
      volume: missing,
      bid: missing,
      ask: missing,
    },
    reports: [],
    fx: [] as { currency: string; day: number; usdPerUnit: number }[],
    splits: market.flatMap(({ splits }) => splits),
    settings: settingsWith(network),
  };
}

export function folderOf(market, files = {}) {
  const rows = market.flatMap(({ day, closes }) => closes.map(({ id, close }) => `${formatDay(day)},${id},${close}`));
  return scratchFolder({
    'banks.csv': ['id', ...idsOf(market), ''].join('\n'),
    'prices.csv': ['date,id,close', ...rows, ''].join('\n'),
    ...files,
  });
}
