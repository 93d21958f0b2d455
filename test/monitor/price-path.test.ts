import { expect, test } from 'vitest';
import { PricePath } from '../../src/monitor/intraday/price-path.js';
import { QuoteBook } from '../../src/monitor/intraday/quote-book.js';

const quote = (seconds, price) => ({ id: 'A', day: 0, time: 1000 * seconds, price, delaySeconds: 0 });

test("a day's path stays small, spans the day, and keeps its lowest quote", () => {
  const book = new QuoteBook();
  for (let second = 0; second < 23_400; second++) book.add(quote(second, second === 9001 ? 40 : 100 + (second % 7)));
  const { times, prices } = book.on(0, 'A').path;
  expect(times.length).toBeGreaterThan(80);
  expect(times.length).toBeLessThanOrEqual(160);
  expect([times[0], times[prices.indexOf(40)]]).toEqual([0, 9_001_000]);
  expect(times.at(-1)).toBeGreaterThan(23_000_000);
});

test('a stray stamp leaves the path once it is outvoted', () => {
  const book = new QuoteBook();
  for (const [second, price] of [
    [10, 100],
    [20_000, 5],
    [20, 99],
    [30, 98],
    [40, 97],
  ])
    book.add(quote(second, price));
  expect(book.on(0, 'A').path).toMatchObject({ times: [10_000, 30_000, 40_000], prices: [100, 98, 97] });
});

test('each ten seconds keep their lowest quote', () => {
  const path = new PricePath();
  [5, 3, 4, 9, 8, 8, 7].forEach((price, at) => path.add(at * 3400, price));
  expect([path.times, path.prices]).toEqual([
    [3400, 13_600, 20_400],
    [3, 8, 7],
  ]);
});
