import { describe, expect, test } from 'vitest';
import { toDay } from '../../src/core/dates.js';
import { until } from '../support/server.js';
import { describeWithRealData } from '../support/shared-data.js';
import { KEYS, recorded } from '../support/vendors.js';
import { rowsOf, useScenes } from './harness.js';

const scene = useScenes();
const ALPACA = { alpaca: {} };
const body = (name) => ({ body: recorded(`alpaca/${name}.json`) });

describeWithRealData("Alpaca's recorded replies", () => {
  test('pages are followed to their end, and bars are dated in New York', async () => {
    const { vendors, history } = await scene(ALPACA);
    const pages = { null: body('bars-daily-page-1'), TUVUQXxEfDIwMjItMDYtMDlU: body('bars-daily-page-2') };
    vendors.answer(
      /bars/,
      (url) => pages[String(url.searchParams.get('page_token')).slice(0, 24)] ?? { body: { bars: {} } },
    );
    expect((await history('META')).closes.map(({ date, close }) => [date, close])).toEqual([
      ['2022-06-08', 196.64],
      ['2022-06-09', 184],
      ['2022-06-10', 175.57],
      ['2022-06-13', 164.26],
    ]);
  });

  test('corporate actions give splits, and say why a symbol has stopped', async () => {
    const { vendors, history } = await scene(ALPACA, { at: '2024-03-15T16:00:00Z' });
    vendors.answer(/corporate-actions/, body('corporate-actions'));
    vendors.lastDay = toDay('2024-03-08');
    expect((await history('FBL')).ofType('split')).toEqual([
      { type: 'split', id: 'FBL', date: '2024-03-13', ratio: 5 },
    ]);
    for (const [id, reason] of Object.entries({ RIDEQ: /now NRDE/, FAZE: /taken over/, ZSANQ: /worthless/ }))
      await expect(history(id)).rejects.toMatchObject({
        name: 'UnknownSymbolError',
        message: expect.stringMatching(reason),
      });
  });

  test('the calendar gives the hours, and a date that it lacks is a holiday', async () => {
    const { vendors, history, update, watch, clock } = await scene(ALPACA, { at: '2019-06-14T12:00:00Z' });
    vendors.answer(/calendar/, body('calendar-2019'));
    expect((await history('JPM')).callsBack).toEqual(['2019-06-14T13:20:00.000Z', '2019-06-14T20:30:00.000Z']);
    await update('JPM');
    clock.set('2019-06-15T12:00:00Z');
    const live = await watch();
    expect(await until(() => live.ticks[0])).toEqual({ type: 'holiday', date: '2019-06-15', index: 'SPY' });
  });
});

test.each([
  ['last week', '2025-10-22'],
  ['this morning', '2025-10-29'],
])('a split of %s that the corporate actions lack is found in the adjusted closes', async (_, date) => {
  const { vendors, history } = await scene(ALPACA, { at: '2025-10-29T13:20:00Z' });
  vendors.split('JPM', toDay(date), 2, { isListed: false });
  expect((await history('JPM')).ofType('split')).toEqual([{ type: 'split', id: 'JPM', date, ratio: 2 }]);
});

test('a new bank has its name, and SPY for an index', async () => {
  const { update, dir, closesOf } = await scene(ALPACA);
  await update('JPM');
  expect(rowsOf(dir, 'banks')).toMatchObject([{ name: 'JPM Bancorp', index: 'SPY', timezone: 'America/New_York' }]);
  expect(closesOf('SPY')).toHaveLength(closesOf('JPM').length);
});

test('a key that is missing, malformed or wrong is named, and never shown', async () => {
  await expect(scene(ALPACA, { env: { APCA_API_KEY_ID: '' } })).rejects.toThrow(/APCA_API_KEY_ID is not set/);
  await expect(scene(ALPACA, { env: { APCA_API_SECRET_KEY: 'two\nlines' } })).rejects.toThrow(
    /^(?!.*lines).*no key has/s,
  );
  const { update, vendors } = await scene(ALPACA, { env: { APCA_API_SECRET_KEY: 'wrong-secret-0123' } });
  const failures = await update(...'ABCDEFGHIJ');
  expect(failures.J).toBe('Alpaca answered 403 "Forbidden: ***": check APCA_API_KEY_ID and APCA_API_SECRET_KEY');
  expect(vendors.requests.length).toBeLessThanOrEqual(4);
});

describe('the stream', () => {
  async function streaming(ids = ['JPM']) {
    const banks = ids.map((id) => `${id},SPY,America/New_York`).join('\n');
    const files = {
      'banks.csv': `id,index,timezone\n${banks}`,
      'prices.csv': `date,id,close\n2025-10-28,${ids[0]},100`,
    };
    const setting = await scene(ALPACA, { files });
    const live = await setting.watch();
    await until(() => setting.vendors.sockets.size > 0);
    return { ...setting, live };
  }

  test('gives halts and resumptions, and no quote for an odd lot or a trade after hours', async () => {
    const { vendors, live } = await streaming();
    const t = '2025-10-29T16:00:00.123456789Z';
    vendors.trade('JPM', 1, [' ', 'I']);
    vendors.trade('JPM', 2, ['@', 'T']);
    vendors.stream({ T: 't', S: 'JPM', p: 'free' }, { T: 'x', S: 'JPM', i: 1, p: 2 });
    vendors.stream(...['H', 'Q', 'T'].map((sc) => ({ T: 's', S: 'JPM', sc, rm: sc === 'H' ? 'News Pending' : '', t })));
    await until(() => live.ticks.length >= 2);
    expect(live.ticks).toEqual([
      { type: 'status', id: 'JPM', time: t, status: 'halted', reason: 'News Pending' },
      { type: 'status', id: 'JPM', time: t, status: 'resumed' },
    ]);
  });

  test("polls the symbols beyond the plan's thirty", async () => {
    const ids = [...'ABCDEFGHIJKLMNOP'].flatMap((letter) => [`${letter}A`, `${letter}B`]);
    const { vendors, live, clock, notes } = await streaming([...ids, 'HSBA.L1']);
    expect([...vendors.sockets][0].trades).toEqual(['SPY', ...ids.slice(0, 29)]);
    await until(() => notes.join().includes('OB, PA and PB will be polled'));
    vendors.trade('PB', 50);
    await clock.next();
    await clock.next();
    expect(live.ticks).toMatchObject([{ type: 'quote', id: 'PB', price: 50 }]);
  });

  test('says why it was refused or has ended', async () => {
    const { vendors, live, watch } = await streaming();
    const second = await watch();
    expect((await until(() => second.error)).message).toMatch(/406.*another program/);
    for (const socket of vendors.sockets) socket.terminate();
    expect((await until(() => live.error)).message).toMatch(/cut off/);
    expect(JSON.stringify(vendors.requests.map(({ url }) => url))).not.toContain(KEYS.APCA_API_SECRET_KEY);
  });
});
