import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { closesContract, historyContract, liveContract } from './contract.js';
import { until } from '../support/server.js';
import { useScenes } from './harness.js';

const scene = useScenes();
const manual = readFileSync(new URL('../../docs/reference/sources.md', import.meta.url), 'utf8');
const example = /```js\n(.*?)```/s.exec(manual)[1];

const OF_CLOSES = {
  yahoo: [() => scene({ yahoo: {} }), /chart/],
  alpaca: [() => scene({ alpaca: {} }), /bars/],
  "the manual's own source": [
    () => scene((url) => ({ desk: { module: 'desk.mjs', url: `${url}/desk` } }), { files: { 'desk.mjs': example } }),
    /closes/,
  ],
};

describe.each(Object.entries(OF_CLOSES))('%s', (name, [open, requests]) => {
  historyContract(open, { requests, table: 'prices.csv', bank: 'JPM' });
  closesContract(open);
  liveContract(async () => {
    const { update, watch, vendors, clock } = await open();
    await update('JPM');
    const live = await watch();
    if (name === 'alpaca') await until(() => vendors.sockets.size > 0);
    const trade = (id, price) => (vendors.trade(id, price), clock.next());
    return { live, trade, isQuiet: () => clock.sleepers.size + vendors.sockets.size === 0 };
  });
});

describe('sec', () => {
  const open = () => scene({ yahoo: {}, sec: { contact: 'risk@example.com' } });
  historyContract(open, { requests: /companyfacts/, table: 'fundamentals.csv', bank: 'JPM' });
});

describe('ecb', () => {
  historyContract(() => scene({ yahoo: {}, ecb: {} }), { requests: /eurofxref/, table: 'fx.csv', bank: 'HSBA.L' });
});

test("the manual's own source is under 40 lines", () => {
  expect(example.split('\n').length).toBeLessThan(40);
});

test.each([
  ['yahoo', '^GSPC'],
  ['alpaca', 'SPY'],
])('%s tells of an early close when it has come, and of no usual one', async (name, index) => {
  const holidaysAt = async (closingHour, ...times) => {
    const { vendors, update, watch, clock } = await scene({ [name]: {} });
    vendors.closingHour = closingHour;
    await update('JPM');
    vendors.trade('JPM', vendors.lastClose('JPM'));
    const live = await watch();
    const sleepers = name === 'alpaca' ? 2 : 1;
    const found = [];
    for (const time of times) {
      await until(() => clock.sleepers.size === sleepers);
      clock.set(`2025-10-29T${time}:00Z`);
      await until(() => clock.sleepers.size === sleepers);
      found.push(live.ticks.filter(({ type }) => type === 'holiday'));
    }
    live.stop();
    return found;
  };
  expect(await holidaysAt(13, '16:59', '17:01')).toEqual([[], [{ type: 'holiday', date: '2025-10-29', index }]]);
  expect(await holidaysAt(16, '20:01')).toEqual([[]]);
});
