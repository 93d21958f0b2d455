import { describe, expect, test } from 'vitest';
import { toDay } from '../../src/core/dates.js';
import { orNull } from '../../src/core/numbers.js';
import { indicators } from '../../src/library.js';
import { networkDays } from '../../src/methods/network/days.js';
import { History } from '../../src/methods/network/history.js';
import { simulateDataset } from '../../src/studies/simulation/simulate.js';
import { datasetOf, pushAll, settingsWith, weekdays } from './simulated.js';

const newHistory = (returns = 'plain') => new History(settingsWith({ returns }).network, Infinity);

/** Bank A, with a holiday where a price is null, beside a bank that always closes. */
const marketOfPrices = (prices) =>
  weekdays(prices.length).map((day, at) => ({
    day,
    splits: [] as object[],
    closes: [
      { id: 'A', close: prices[at], marketCapUsd: NaN },
      { id: '__proto__', close: 1, marketCapUsd: NaN },
    ].filter(({ close }) => close !== null),
  }));

const returnsOf = (history) => [...history.series('A', history.days.length)];
const holidays = (count) => Array(count).fill(null);

describe('returns', () => {
  test('are logs, by default averaged over two dates', () => {
    const market = marketOfPrices([1, 2, 8, 4]);
    expect(returnsOf(pushAll(newHistory(), market))).toEqual([2, 4, 0.5].map(Math.log));
    expect(returnsOf(pushAll(newHistory('two-day'), market))).toEqual(
      [8, 2].map((growth) => expect.closeTo(Math.log(growth) / 2, 14)),
    );
  });

  test('carry a price over five dates, and no more', () => {
    expect(returnsOf(pushAll(newHistory(), marketOfPrices([1, ...holidays(5), 2])))).toEqual([0, 0, 0, 0, 0, Math.LN2]);
    expect(returnsOf(pushAll(newHistory(), marketOfPrices([1, ...holidays(6), 2, 4])))).toEqual([
      ...[0, 0, 0, 0, 0],
      ...[NaN, NaN, Math.LN2],
    ]);
  });

  test('are missing before a late listing', () => {
    expect(returnsOf(pushAll(newHistory(), marketOfPrices([null, null, 1, 2])))).toEqual([NaN, NaN, Math.LN2]);
  });

  test('do not move on a declared split', () => {
    const market = marketOfPrices([100, 101, 50.5, 51]);
    market[2].splits.push({ id: 'A', ratio: 2 }, { id: 'an index', ratio: 3 });
    expect(returnsOf(pushAll(newHistory(), market))[1]).toBe(0);
  });

  test('take a split from a date without closes, which stays out of the calendar', () => {
    const [thursday, friday, monday] = marketOfPrices([100, 100, 50]);
    const saturday = { day: friday.day + 1, closes: [], splits: [{ id: 'A', ratio: 2 }] };
    expect(returnsOf(pushAll(newHistory(), [thursday, friday, saturday, monday]))).toEqual([0, 0]);
  });
});

describe('size', () => {
  const sizesAfter = (caps) => {
    const history = newHistory();
    return Object.entries<number>(caps).map(([date, marketCapUsd]) => {
      history.push(toDay(date), [{ id: 'A', close: 1, marketCapUsd }], []);
      return history.size('A');
    });
  };

  test('rests on the first full year, and never on the future', () => {
    const caps = { '2003-09-11': 7, '2004-01-05': 10, '2004-12-30': 30, '2005-01-03': 50, '2006-06-01': 10 };
    expect(sizesAfter(caps)).toEqual([1, 1, 1.5, 2.5, 0.5]);
  });

  test('counts a year as full when the history starts with it', () => {
    expect(sizesAfter({ '2004-01-05': 10, '2005-01-03': 50 })).toEqual([1, 5]);
  });

  test('is 1 without market caps', () => {
    expect(sizesAfter({ '2004-01-05': NaN, '2005-01-03': NaN })).toEqual([1, 1]);
  });

  test('is in USD, from a market cap that is carried by the price through a split', () => {
    const market = marketOfPrices([100, 110, 55]);
    market[0].closes[0].marketCapUsd = 1000;
    market[2].splits.push({ id: 'A', day: market[2].day, ratio: 2 });
    const data = datasetOf(market);
    data.banks[0].currency = 'EUR';
    data.fx.push(...[1.5, 2].map((usdPerUnit, at) => ({ currency: 'EUR', day: market[at].day, usdPerUnit })));
    expect([...networkDays(data)].map(({ closes }) => closes[0].marketCapUsd)).toEqual([1500, 2200, 2200]);
  });

  test("rests on the monitor's own market caps, to the last digit", () => {
    const data = simulateDataset({ banks: 8, years: 1, seed: 1 });
    data.prices.marketCap = data.prices.marketCap.map((cap, row) => (row % 211 === 100 ? cap : NaN));
    expect(data.splits).not.toEqual([]);

    const ours = [...networkDays(data)].flatMap(({ closes }) => closes.map(({ marketCapUsd }) => orNull(marketCapUsd)));
    expect(ours).toEqual(Array.from(indicators(data), (row) => row.indicators.MktCap));
    expect([ours.includes(null), ours.filter(Boolean).length > ours.length / 2]).toEqual([true, true]);
  });
});
