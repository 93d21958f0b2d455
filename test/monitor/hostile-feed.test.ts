import { expect, test } from 'vitest';
import { Random } from '../../src/core/random.js';
import { whatIf } from '../../src/monitor/intraday/what-if.js';
import { bankDetailSchema } from '../../src/protocol/banks.js';
import { eventSchema } from '../../src/protocol/event-schema.js';
import { days, monitorFrom, quote, SAFE } from './harness.js';

const NUMBERS = [1e-12, 1e-6, 1, 1e9, 1e15];
const DATES = ['0001-01-01', '1000-01-01', '9999-12-31', '2025-08-28'];

test.each([1, 2, 3])('absurd but well-formed messages never throw, nor put NaN in a figure (seed %d)', (seed) => {
  const random = new Random(seed);
  const any = (list) => list[random.below(list.length)];
  const { send, log, banks, monitor, restarted } = monitorFrom();
  for (const { date, ticks, seal } of days.slice(0, 48)) {
    const { id } = any(ticks.filter(({ type }) => type === 'close'));
    const figures = { total_assets: any(NUMBERS), total_equity: -any(NUMBERS), total_debt: any(NUMBERS) };
    const absurd = [
      { ...any(ticks.filter(({ type }) => type === 'close')), close: any(NUMBERS), market_cap: any([0, ...NUMBERS]) },
      { type: 'fx', date, currency: any(['EUR', 'GBP', 'JPY']), usd_per_unit: any(NUMBERS) },
      { type: 'split', date, id, ratio: any(NUMBERS) },
      { type: 'report', id, period_end: any(DATES), available_on: any([null, ...DATES]), ...figures },
      { type: 'close', id, date: any(DATES), close: 1 },
      { type: 'bank', id: 'ODD', until: any(DATES) },
    ];
    send([1, 2].map((second) => quote(second, any(NUMBERS), { id, date })));
    send([...ticks, any(absurd), any(absurd)]);
    send([seal]);
  }

  const overTheWire = (value) => JSON.parse(JSON.stringify(value));
  for (const event of log) eventSchema.parse({ ...overTheWire(event), seq: 1, time: '2025-01-01T00:00:00Z' });
  for (const bank of banks()) bankDetailSchema.parse(overTheWire(bank));
  expect(monitor.state.ranked.map(({ assessment }) => Number.isFinite(assessment.score))).not.toContain(false);
  expect(whatIf(monitor, new Map([[SAFE.index, -0.5]]), true).banks).not.toEqual([]);
  expect(restarted().banks()).toEqual(banks());
});
