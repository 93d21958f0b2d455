import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatDay, toDay, weekdayOf } from '../../src/core/dates.js';
import { Random } from '../../src/core/random.js';
import { scratchFolder } from '../support/scratch.js';
import { connect, startServer } from '../support/server.js';
import { describeWithRealData, sharedPath } from '../support/shared-data.js';

const DATE = '2021-04-12';
const read = (name) => readFileSync(sharedPath('data', `intraday-${DATE}`, name), 'utf8');

/** The day has no history of its own, so it gets a simulated one that ends at its opening prices. */
function simulatedHistory(opening) {
  const random = new Random(4);
  const prices = new Map(opening);
  const rows = [];
  for (let day = toDay(DATE) - 3; day > toDay(DATE) - 700; day--) {
    if (weekdayOf(day) > 4) continue;
    const market = 0.01 * (1 + Math.sin(day / 60) / 2) * random.normal();
    for (const [id, price] of prices) {
      rows.push(`${formatDay(day)},${id},${price}`);
      prices.set(id, price / (1 + market + 0.007 * random.normal()));
    }
  }
  return `date,id,close\n${rows.join('\n')}\n`;
}

describeWithRealData('a real day of quotes', () => {
  test('is taken whole, ends on the last arrival of each bank, and raises each downgrade once', async () => {
    const lines = read('ticks.csv').trim().split('\n').slice(1);
    const quotes = lines
      .map((line) => line.split(','))
      .map(([time, id, price]) => ({ type: 'quote', id, time, price: Number(price) }));
    const opening = new Map(quotes.toReversed().map(({ id, price }) => [id, price]));
    const folder = scratchFolder({
      'banks.csv': read('banks.csv'),
      'prices.csv': simulatedHistory(opening),
      'tailwatch.json': JSON.stringify({
        indexes: { sector: [...opening.keys()].find((id) => /BANK.*NIFTY|NIFTY.*BANK/.test(id)) },
      }),
    });
    const server = await startServer(['serve', folder]);
    const before = await server.get('/v1/banks');

    const feed = await connect(`${server.url}/v1/ticks`);
    const messages = Math.ceil(quotes.length / 400);
    for (let at = 0; at < messages; at++) feed.send(quotes.slice(400 * at, 400 * (at + 1)));
    await feed.next(({ message }) => message === messages - 1);

    expect(feed.messages.reduce((sum, { accepted }) => sum + accepted, 0)).toBe(quotes.length);
    for (const { id, score, date } of before.banks) {
      const { price } = quotes.findLast((quote) => quote.id === id);
      expect(await server.get(`/v1/banks/${id}`)).toMatchObject({ score, date, live: { date: DATE, price } });
    }
    const events = await server.events();
    expect(events).not.toEqual([]);
    expect(events).toMatchObject(events.map(() => ({ type: 'transition', status: 'provisional', date: DATE })));
    expect(new Set(events.map(({ id }) => id)).size).toBe(events.length);
  });
});
