// What two quotes raise, and that it is what a close at that price would.
import { describe, expect, test } from 'vitest';
import { checkpointOf, data, days, monitorFrom, quote, SAFE } from './harness.js';
import { closeTo, MON, newWorld, quoteAt, timeOf, told, TUE, twoQuotes, WED } from './world.js';

const pair = (...prices) => prices.map((price, at) => quoteAt('US1', timeOf('US', TUE, '10:00') + 1000 * at, price));
const moves = (events) =>
  events.filter(({ type }) => type === 'grade' || type === 'shock').map(({ type, price }) => `${type} ${price}`);

const neverDowngraded = () => newWorld({ settings: { grade: { thresholds: [0.6, 0.7, 0.8, 0.9] } } });

test.each([
  ['a downgrade with no shock', () => closeTo('D'), [94, 93], ['grade 93']],
  ['a shock with no downgrade, from exactly its limit', neverDowngraded, [90, 90], ['shock 90']],
  ['the milder price, where the newest alone is a shock', () => closeTo('D'), [93, 89], ['grade 93']],
  ['the milder price, where the newest alone has a worse grade', newWorld, [89, 76], ['shock 89', 'grade 89']],
  ['the milder price, where the newest alone is deeper', neverDowngraded, [76, 74], ['shock 76']],
])('two quotes give %s', (_, makeWorld, prices, expected) => {
  expect(moves(makeWorld().send(pair(...prices)).events)).toEqual(expected);
});

test('a split is still named where an earlier shock was of another date, or at the same ratio', () => {
  const [yesterday, deepened] = [newWorld(), newWorld({ settings: { grade: { critical_loss: 0.5 } } })];
  yesterday.seal(MON, { US1: 80 });
  deepened.send(twoQuotes('US1', TUE, 50.2));
  const splits = [yesterday.send(twoQuotes('US1', TUE, 40)), deepened.send(twoQuotes('US1', TUE, 49.9, '11:00'))];
  expect(splits.map(({ events }) => events.find(({ type }) => type === 'shock').possible_split)).toEqual([2, 2]);
});

describe("a market's news", () => {
  const fall = (world, ids, date, price, clock) =>
    world.send(ids.flatMap((id) => twoQuotes(id, date, price, clock))).events.filter(({ type }) => type === 'market');
  const banks = (from, to, market = 'US') => Array.from({ length: to - from + 1 }, (_, at) => `${market}${from + at}`);

  test('lists the banks of its own index and date that fell with it', () => {
    const world = newWorld({ sizes: { US: 8, GB: 5 } });
    fall(world, banks(1, 5, 'GB'), TUE, 88);
    fall(world, ['US8'], TUE, 50);
    const [tuesday] = fall(world, banks(1, 6), TUE, 88);
    const [wednesday] = fall(world, banks(2, 7), WED, 87);
    expect([tuesday, wednesday].map((event) => [event.page, ...event.banks.map(({ id }) => id)])).toEqual([
      [true, ...banks(1, 6)],
      [true, ...banks(2, 7)],
    ]);
    expect(told(world.send(twoQuotes('US2', WED, 86, '11:00')).events, 'shock', 'market')).toEqual([]);
  });

  test('is repeated for each new faller up to fifty, and then when they have grown by a quarter', () => {
    const world = newWorld({ sizes: { US: 66 }, closes: 140 });
    fall(world, banks(1, 48), TUE, 88);
    const sizes = banks(49, 66).flatMap((id) => fall(world, [id], TUE, 88).map((event) => event.banks.length));
    expect(sizes).toEqual([49, 50, 63]);
  });
});

describe('a provisional change of class', () => {
  const checkpoint = checkpointOf(data);
  const transitions = (events) => events.filter(({ type }) => type === 'transition');

  test('has the level, the drivers and the page that a close at that price gives', () => {
    const seen = new Set();
    const start = monitorFrom(checkpoint);
    start.play(days.slice(0, 2));
    const { date, seal } = days[2];
    for (const { id, close } of start.banks().filter(({ rating }) => rating !== null)) {
      for (const price of [0.94 * close, 0.78 * close, 0.2 * close]) {
        const { send } = start.restarted();
        const essence = ({ events }) =>
          transitions(events)
            .filter(({ bank, direction }) => bank === id && direction === 'downgrade')
            .map(({ scheme, from, to, page, move, drivers }) => ({ scheme, from, to, page, move, drivers }))
            .sort((one, other) => one.scheme.localeCompare(other.scheme));
        const provisional = essence(send([1, 2].map((second) => quote(second, price, { id, date }))));
        expect(provisional).toEqual(essence(send([{ type: 'close', id, date, close: price }, seal])));
        for (const { scheme, page } of provisional) seen.add(`${scheme} ${page}`);
      }
    }
    expect([...seen].sort()).toEqual(['art false', 'cluster false', 'cluster true']);
  });

  test.each([
    ['quotes', 1],
    ['a close', 0],
  ])('that %s raised on one open date is raised %d times on the next', (cause, count) => {
    const { send } = monitorFrom(checkpoint);
    const [price, [first, next]] = [0.1 * SAFE.close, days.map(({ date }) => date)];
    const quotes = (date) => [1, 2].map((second) => quote(second, price, { date }));
    const ratings = (ticks) => transitions(send(ticks).events).filter(({ scheme }) => scheme === 'cluster');
    expect(
      ratings(cause === 'quotes' ? quotes(first) : [{ type: 'close', id: SAFE.id, date: first, close: price }]),
    ).toHaveLength(1);
    expect(ratings(quotes(next))).toHaveLength(count);
  });
});

test("a seal forgets its own date's quotes, and keeps the next date's", () => {
  const { send, seal, monitor } = newWorld();
  send([MON, TUE].flatMap((date) => twoQuotes('US1', date, 99)));
  seal(MON);
  expect([...monitor.intraday.quotes.byDay.keys()]).toEqual([monitor.lastSealed + 1]);
});
