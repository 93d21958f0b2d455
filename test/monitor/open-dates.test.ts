// Prices of dates that are not sealed: what they are measured against, and which of them is today's.
import { describe, expect, test } from 'vitest';
import { formatDay } from '../../src/core/dates.js';
import { whatIf } from '../../src/monitor/intraday/what-if.js';
import { FRI, MON, newWorld, quoteAt, THU, timeOf, told, TUE, twoQuotes, WED, weekdaysAfter } from './world.js';

const close = (date, price, id = 'US1') => ({ type: 'close', id, date, close: price });
const shocks = (world, ...ticks) => told(world.send(ticks.flat()).events, 'shock');

describe('a price', () => {
  test('that waits for its seal is judged again when the close before it is corrected, or arrives', () => {
    const [corrected, late] = [newWorld(), newWorld()];
    corrected.seal(MON);
    for (const world of [corrected, late]) {
      expect(shocks(world, close(TUE, 95))).toEqual([]);
      expect(shocks(world, close(MON, 140))).toEqual(['shock US1 provisional critical!']);
    }
  });

  test('is measured in the new shares as soon as a split of that date is declared', () => {
    const world = newWorld();
    world.send(twoQuotes('US1', TUE, 100));
    expect(
      shocks(world, { type: 'split', id: 'US1', date: TUE, ratio: 2 }, twoQuotes('US1', TUE, 49, '11:00')),
    ).toEqual([]);
    expect(
      world.send(twoQuotes('US1', TUE, 40, '12:00')).events.find(({ type }) => type === 'shock').return,
    ).toBeCloseTo(-0.2);
  });

  test("that is quoted after the bank's close raises nothing", () => {
    expect(shocks(newWorld(), close(TUE, 100), twoQuotes('US1', TUE, 50, '17:00'))).toEqual([]);
  });

  test.each([
    [0, 1],
    [500, 0],
  ])('that dips and recovers within one batch, among %d other quotes, gives %d shock', (others, count) => {
    const flood = Array.from({ length: others }, (_, at) => quoteAt('US2', timeOf('US', TUE, '10:00') + at, 100));
    expect(shocks(newWorld(), twoQuotes('US1', TUE, 70), flood, twoQuotes('US1', TUE, 100, '10:01'))).toHaveLength(
      count,
    );
  });
});

describe("the market's move that a shock names", () => {
  const marketOf = (world, ...ticks) => world.send(ticks.flat()).events.findLast(({ type }) => type === 'shock');
  const quoted = (market, prices, clock) =>
    prices.flatMap((price, at) => twoQuotes(`${market}${at + 1}`, TUE, price, clock));

  test("is the median of its own index's banks that have a price, as they stand now", () => {
    const world = newWorld({ sizes: { US: 12, GB: 8 } });
    world.send(quoted('GB', Array(8).fill(105)));
    expect(marketOf(world, quoted('US', [70, 99, 98, 97, 96])).market_return).toBeCloseTo(-0.03);
    expect(marketOf(world, quoted('US', [50, 95, 94, 93, 92], '11:00')).market_return).toBeCloseTo(-0.07);
  });

  test("is otherwise the index's, from its close of the day before, sealed or not, and after its split", () => {
    const world = newWorld();
    const split = (id, date, ratio) => ({ type: 'split', id, date, ratio });
    world.send([close(MON, 110, 'US'), split('US', TUE, 10), split('US', WED, 3), split('US2', TUE, 7)]);
    world.send([close(TUE, 9.9, 'US'), close(WED, 1, 'US')]);
    const [fall] = world.send(twoQuotes('US1', TUE, 85)).events.filter(({ type }) => type === 'market');
    expect(fall.return).toBeCloseTo(-0.1);
    // The split is no slide.
    expect(fall.slide).toBeGreaterThan(0);
    expect(fall.slide).toBeLessThan(0.11);
  });
});

test("a bank's own shock does not repeat the news of its market", () => {
  const { send, ids } = newWorld();
  expect(told(send(ids.flatMap((id) => twoQuotes(id, TUE, 88))).events, 'market')).toHaveLength(1);
  expect(told(send(twoQuotes('US1', TUE, 50, '11:00')).events, 'market', 'shock')).toEqual([
    'shock US1 provisional critical!',
  ]);
});

test("an index's quote moves the live values of its own banks alone", () => {
  const { send, monitor } = newWorld({ sizes: { US: 2, GB: 2, JP: 1 } });
  send(['US', 'JP', 'GB2'].flatMap((id) => twoQuotes(id, TUE, 99)));
  expect(monitor.intraday.takeMovedBanks().map(({ bank }) => bank.id)).toEqual(['US1', 'US2', 'GB2', 'JP1']);
  expect(monitor.intraday.takeMovedBanks()).toEqual([]);
});

test("a sealed close ends the staleness of its bank's quotes", () => {
  const world = newWorld();
  world.trade(TUE, '10:00', 2);
  expect(told(world.trade(TUE, '10:02', 7, ['US1', 'US2']), 'stale')).toHaveLength(2);
  const ofQuotes = (events) => events.filter(({ feed }) => feed === 'quotes');
  expect(ofQuotes(world.seal(MON))).toEqual([]);
  expect(told(ofQuotes(world.seal(TUE, { US2: null })), 'stale')).toEqual(['stale US1 recovered info']);
});

describe('a date far ahead', () => {
  const [, far, further] = weekdaysAfter(FRI, 3);
  const banks = (count) => Array.from({ length: count }, (_, at) => `US${at + 1}`);

  test.each([
    ['half the banks have closed', banks(4).map((id) => close(far, 100, id)), []],
    ['most have closed', banks(5).map((id) => close(far, 100, id)), [far]],
    ['most are quoted', banks(5).flatMap((id) => twoQuotes(id, far, 100)), [far]],
    ['the feed says to jump', [{ ...close(far, 100), jump: true }], [far]],
    [
      'the dates before it lead up to it',
      [far, FRI, TUE].flatMap((date) => twoQuotes('US1', date, 100)),
      [TUE, FRI, far],
    ],
    ['only another far date leads up to it', [close(far, 100), close(further, 100)], []],
  ])('where %s', (_, ticks, believed) => {
    const { send, monitor } = newWorld();
    expect(send(ticks).rejected).toEqual([]);
    expect(monitor.intraday.credibleDays().map(formatDay)).toEqual(believed);
  });
});

test("what-if shocks a bank on its own date, else on its index's, else on the first that is open", () => {
  const { send, seal, monitor } = newWorld({ sizes: { US: 2, GB: 1 } });
  const dateOf = (id) => whatIf(monitor, new Map([[id, -0.1]]), true).date;
  seal(MON);
  expect(dateOf('US1')).toBe(TUE);
  send([twoQuotes('US1', WED, 100), twoQuotes('US', THU, 100)].flat());
  expect(['US1', 'US2', 'GB1'].map(dateOf)).toEqual([WED, THU, WED]);
});
