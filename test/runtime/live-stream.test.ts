import { describe, expect, test, vi } from 'vitest';
import { SealedDates } from '../../src/monitor/intake/sealed-dates.js';
import { bankDetail } from '../../src/monitor/views/bank-detail.js';
import { DurableMonitor } from '../../src/runtime/durable-monitor.js';
import {
  FRIDAY,
  MON,
  newWorld,
  quoteAt,
  THU,
  timeOf,
  told,
  TUE,
  twoQuotes,
  WED,
  weekdaysAfter,
  worldCheckpoint,
  worldData,
} from '../monitor/world.js';
import { loadingFrom, newStores, openEngine, VirtualClock } from './virtual.js';

const checkpoint = worldCheckpoint(worldData());
const sealedView = (monitor) =>
  Array.from(monitor.state.standings.values(), (standing) => ({
    ...bankDetail(monitor, standing),
    live: null,
    path: [],
  }));
const correction = (id, close, date = FRIDAY) => ({ type: 'close', id, date, close });

async function start(options, time = timeOf('US', TUE, '10:00')) {
  const clock = new VirtualClock(time);
  const stores = await newStores(checkpoint);
  const { closes } = newWorld();
  const day = (date, prices) => [...closes(date, prices), { type: 'seal', date }];
  return { clock, stores, closes, day, ...(await openEngine(stores, clock, options)) };
}

/** Makes each call of a store's method wait until it is let through. */
function gate(store, method) {
  const real = store[method].bind(store);
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  const spy = vi.spyOn(store, method).mockImplementation(async (...args) => (await opened, real(...args)));
  return { spy, open };
}

describe('a turn', () => {
  test('pages for a crash while a long read is under way', async () => {
    const { clock, ingest, engine, log } = await start();
    let time = 0;
    const slowClock = vi.spyOn(performance, 'now').mockImplementation(() => (time += 1000));
    const eventsAtEachStep = engine.readInSlices(function* () {
      const seen = [];
      void ingest(twoQuotes('US1', TUE, 50));
      for (let step = 0; step < 3; step++) yield void seen.push(log.length);
      return seen;
    });
    const [first, , last] = await clock.finish(eventsAtEachStep).finally(() => slowClock.mockRestore());
    expect([first, last > 0]).toEqual([0, true]);
  });

  test('gives all that arrives during a write one write, and shows nobody what is not on disk', async () => {
    const { clock, stores, ingest, engine, log } = await start();
    const { spy, open } = gate(stores.state, 'commit');
    const replies = [ingest(twoQuotes('US1', TUE, 50))];
    await clock.settle();
    replies.push(...['US2', 'US3', 'US4'].map((id) => ingest(twoQuotes(id, TUE, 50))));
    const seen = vi.fn();
    void engine.snapshot().then(seen);
    await clock.advance(500);
    expect([log.length, seen.mock.calls.length, engine.ledger.entries.length]).toEqual([0, 0, 0]);
    open();
    await clock.finish(Promise.all(replies));
    expect(spy).toHaveBeenCalledTimes(2);
    expect(told(log, 'shock')).toHaveLength(4);
  });

  test('refuses what the inbox has no room for, and the clock does not pile up behind a store that hangs', async () => {
    const { clock, stores, ingest, engine } = await start({ queuedMessages: 4 });
    const { open } = gate(stores.state, 'commit');
    const taken = [ingest(twoQuotes('US1', TUE, 50))];
    await clock.advance(60_000);
    expect(engine.queuedMessages).toBe(1);
    taken.push(ingest(twoQuotes('US2', TUE, 99)), ingest(twoQuotes('US3', TUE, 99)));
    await expect(ingest(twoQuotes('US4', TUE, 99))).rejects.toThrow(/slow down/);
    open();
    expect(await clock.finish(Promise.all(taken))).toMatchObject([{ accepted: 2 }, { accepted: 2 }, { accepted: 2 }]);
  });

  test('that cannot be written is refused and forgotten, and the store is tried each second', async () => {
    const { clock, stores, send, engine, log } = await start();
    vi.spyOn(stores.state, 'commit').mockRejectedValueOnce(new Error('disk full'));
    await expect(send(twoQuotes('US1', TUE, 50))).rejects.toThrow(/send it again.*disk full/);
    await clock.advance(999);
    expect([engine.problems(), log]).toEqual([['the store failed: disk full'], []]);
    await clock.advance(1);
    expect(engine.problems()).toEqual([]);
    await send(twoQuotes('US1', TUE, 50));
    expect(told(log, 'shock')).toEqual(['shock US1 provisional critical!']);
  });
});

describe('the clock', () => {
  test('pages for a dead feed to the second, and the status says so', async () => {
    const { clock, send, engine, log } = await start();
    await send([quoteAt('US1', clock.now(), 100)]);
    await clock.advance(301_000 - 2000);
    expect(log).toEqual([]);
    await clock.advance(2000);
    expect(told(log, 'feed')).toEqual(['feed - silent critical!']);
    expect(engine.status().feed_problems).toEqual([expect.stringContaining('No quote has come for the banks of US')]);
  });

  test("shows a source's problem at once, and pages when its patience is over", async () => {
    const { clock, engine, log } = await start();
    engine.reportSource('filings', 'it answers 503', 30);
    await clock.advance(29_000);
    expect([engine.status().feed_problems, log]).toEqual([['The source filings is failing: it answers 503'], []]);
    await clock.advance(1000);
    engine.reportSource('filings', undefined);
    await clock.advance(1000);
    expect(told(log, 'feed')).toEqual(['feed - silent critical!', 'feed - recovered info']);
  });

  test('seals at the daily cut-off, once', async () => {
    const dailyCutoff = { time: '17:00', timeZone: 'America/New_York' };
    const { clock, send, closes, engine } = await start(
      { sealing: 'none', dailyCutoff },
      timeOf('US', TUE, '16:59:50'),
    );
    await send(closes(MON, { US1: null }));
    await clock.advance(9000);
    expect(engine.status().date).toBe(FRIDAY);
    await clock.advance(1000);
    await send(closes(TUE));
    await clock.advance(10_000);
    expect(engine.status().date).toBe(MON);
  });
});

describe('corrections', () => {
  test('that come one by one share a rebuild, after a pause or at most two seconds', async () => {
    const { clock, send, log } = await start();
    const rebuilds = vi.spyOn(SealedDates.prototype, 'rebuilt');
    for (let sent = 0; sent < 30; sent++) {
      await send([correction('US1', 50 + sent / 100)]);
      expect(rebuilds).toHaveBeenCalledTimes(sent < 23 ? 0 : 1);
      await clock.advance(90);
    }
    await clock.advance(10);
    expect(rebuilds).toHaveBeenCalledTimes(2);
    expect(told(log, 'shock')).toEqual(['shock US1 confirmed critical!']);
    rebuilds.mockRestore();
  });

  test('are applied at once for a reader', async () => {
    const { clock, send, engine, read } = await start();
    await send([correction('US1', 50)]);
    await clock.finish(engine.corrected());
    expect((await read(sealedView))[0].close).toBe(50);
  });

  test('let quotes page while they are rebuilt, and hold a seal until they are done', async () => {
    const { clock, stores, send, ingest, day, engine, log } = await start({ sealing: 'none' });
    await send([correction('US1', 99)]);
    const { spy, open } = gate(stores.history, 'write');
    // A rebuild writes history alone, and a turn its events too.
    spy.mockImplementation(
      ((slow) => (days, events) => (events.length === 0 && days.length > 0 ? slow(days, events) : Promise.resolve()))(
        spy.getMockImplementation(),
      ),
    );
    const sealed = ingest(day(MON));
    const corrected = ingest([correction('US2', 98)]);
    await clock.advance(5000);
    await send(twoQuotes('US3', TUE, 50));
    expect([told(log, 'shock'), engine.status().date]).toEqual([['shock US3 provisional critical!'], FRIDAY]);
    open();
    expect(await clock.finish(Promise.all([sealed, corrected]))).toEqual([
      { accepted: 10, rejected: [] },
      { accepted: 1, rejected: [] },
    ]);
    expect(engine.status().date).toBe(MON);
  });

  test('that a crash came before are applied, and page, at the next start', async () => {
    const { stores, send, day, clock } = await start();
    await send(day(MON));
    await send([correction('US1', 40, MON)]);
    const next = new VirtualClock(clock.now());
    await openEngine(stores, next);
    await openEngine(stores, next);
    expect(told(await stores.state.readEvents({ limit: 100 }), 'shock')).toEqual(['shock US1 confirmed critical!']);
  });
});

describe('a checkpoint', () => {
  test('waits for a lull after a seal, but not past ten dates', async () => {
    const { clock, stores, send, day } = await start();
    const saves = vi.spyOn(stores.state, 'saveCheckpoint');
    const dates = weekdaysAfter(FRIDAY, 11);
    await send(day(dates[0]));
    await clock.advance(2999);
    expect(saves).toHaveBeenCalledTimes(0);
    await clock.advance(1);
    await clock.finish(saves.mock.results[0].value);
    for (const date of dates.slice(1)) {
      expect(saves).toHaveBeenCalledTimes(1);
      await send(day(date));
      await clock.advance(1000);
    }
    expect(saves).toHaveBeenCalledTimes(2);
    await clock.finish(saves.mock.results[1].value);
  });

  test('holds nothing up, and is whole although quotes, seals, a new bank and a correction pass it', async () => {
    const { clock, stores, send, day, engine, read } = await start();
    const { spy, open } = gate(stores.state, 'saveCheckpoint');
    await send(day(MON, { US1: 80 }));
    await clock.advance(3000);
    await send(twoQuotes('US2', TUE, 50));
    await send([
      ...day(TUE, { US2: 55 }),
      { type: 'bank', id: 'NEW' },
      ...day(WED),
      correction('US3', 60, TUE),
      ...twoQuotes('US4', THU, 50),
    ]);
    await clock.finish(engine.corrected());
    open();
    await clock.finish(spy.mock.results[0].value);

    const { monitor } = await DurableMonitor.load(loadingFrom(stores));
    expect(sealedView(monitor)).toEqual(await read(sealedView));
    const alertsOf = ({ ledger }) => new Set(JSON.parse(JSON.stringify(ledger.entries())));
    expect(alertsOf(monitor)).toEqual(await read(alertsOf));
  });
});
