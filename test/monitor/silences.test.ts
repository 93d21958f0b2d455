// Halts, a dead feed, and dates that wait: all that the monitor must notice without being told.
import { describe, expect, test } from 'vitest';
import { formatDay, toDay } from '../../src/core/dates.js';
import { feedRulesSchema } from '../../src/core/feed-rules.js';
import { takeJournal } from '../../src/monitor/intake/intake.js';
import {
  FRI,
  FRIDAY,
  MON,
  newWorld,
  quoteAt,
  THU,
  timeOf,
  told,
  troubled,
  TUE,
  twoQuotes,
  WED,
  weekdaysAfter,
} from './world.js';

const MINUTE = 60_000;
const newYork = (date, clock) => timeOf('US', date, clock);
const sealedDate = ({ monitor }) => formatDay(monitor.lastSealed);

describe('missed closes', () => {
  test('are a halt after one for a bank in trouble, and after three for another', () => {
    const { seal, bank, changes } = troubled();
    const halts = [TUE, WED, THU].map((date) => told(seal(date, { US1: null, US2: null }), 'halt'));
    expect(halts).toEqual([['halt US1 halted critical!'], [], ['halt US2 halted info']]);
    expect([bank('US1').halted, bank('US3').halted]).toEqual([true, false]);
    expect(told(seal(FRI), 'halt')).toEqual(['halt US1 resumed info', 'halt US2 resumed info']);
    expect(changes.filter((change) => change.includes('halt'))).toEqual(['raised halt:US1', 'resolved halt:US1']);
  });

  test('must be more than a thin bank is known for', () => {
    const { seal } = troubled({ skips: (id, age) => id === 'US1' && [1, 2].includes(age % 30) });
    expect([TUE, WED, THU].map((date) => told(seal(date, { US1: null }), 'halt').length)).toEqual([0, 0, 1]);
  });

  test('are none on a holiday', () => {
    const { seal, ids } = troubled({ sizes: { US: 4, GB: 4 } });
    const shut = Object.fromEntries(ids.filter((id) => id.startsWith('US')).map((id) => [id, null]));
    expect([TUE, WED, THU].flatMap((date) => told(seal(date, shut), 'halt', 'feed', 'stale'))).toEqual([]);
  });

  test('of many banks at once are one fault of the feed', () => {
    const { seal } = troubled();
    const many = { US1: null, US2: null, US3: null };
    const events = seal(TUE, many);
    expect(told(events, 'halt', 'feed')).toEqual(['feed - silent critical!']);
    expect(events.find(({ type }) => type === 'feed').waiting_for).toEqual(Object.keys(many));
    expect(told(seal(WED, many), 'halt', 'feed')).toEqual([]);
    expect(told(seal(THU, { US1: null }), 'halt', 'feed')).toEqual(['feed - recovered info']);
    expect(told(seal(FRI, { US1: null }), 'halt', 'feed')).toEqual(['halt US1 halted critical!']);
  });

  test('that are back-filled give a recovery', () => {
    const { seal, send, bank } = troubled();
    for (const date of [TUE, WED]) seal(date, { US1: null });
    const { events } = send([TUE, WED].map((date) => ({ type: 'close', id: 'US1', date, close: 70 })));
    expect(told(events, 'halt', 'stale')).toEqual(['halt US1 resumed info', 'stale US1 recovered info']);
    expect(bank('US1')).toMatchObject({ halted: false, stale: false });
  });

  test('after one last quote past the shock price are a halt', () => {
    const { seal, send } = newWorld();
    send([quoteAt('US1', newYork(MON, '10:00'), 60), quoteAt('US2', newYork(MON, '10:00'), 99)]);
    expect(told(seal(MON, { US1: null, US2: null }), 'halt')).toEqual(['halt US1 halted critical!']);
  });
});

describe('quotes that stop', () => {
  test('flag a bank that was halted before the open, after five minutes', () => {
    const { trade, changes } = troubled();
    expect(told(trade(TUE, '09:30', 5, ['US1', 'US2']), 'halt')).toEqual([]);
    const events = trade(TUE, '09:35', 2, ['US1', 'US2']);
    expect(told(events, 'halt', 'stale')).toEqual([
      'stale US1 stale info',
      'stale US2 stale info',
      'halt US1 halted critical!',
    ]);
    expect(events.at(-1).reason).toBe('no quote since the open, though its market trades');
    expect(told(trade(TUE, '09:37', 10, ['US1', 'US2']), 'halt')).toEqual([]);
    trade(TUE, '09:47', 1);
    expect(changes.at(-1)).toBe('resolved halt:US1');
  });

  test('flag a bank whose single last quote was past its shock price, and its close at that price is no all-clear', () => {
    const { trade, send, seal, bank } = newWorld();
    trade(TUE, '10:00', 3);
    send([quoteAt('US1', newYork(TUE, '10:02:30'), 60)]);
    const halt = trade(TUE, '10:03', 7, ['US1']).find(({ type }) => type === 'halt');
    expect(halt).toMatchObject({ bank: 'US1', severity: 'critical', price: 60, grade: 'C' });
    seal(TUE, { US1: 60 });
    expect(bank('US1').halted).toBe(true);
    expect(told(seal(WED, { US1: 55 }), 'halt')).toEqual(['halt US1 resumed info']);
  });

  test('page once, although the seal then finds the close missing too', () => {
    const { trade, seal, changes } = troubled();
    trade(TUE, '09:30', 7, ['US1']);
    seal(TUE, { US1: null });
    expect(changes.filter((change) => change.includes('halt'))).toEqual(['raised halt:US1', 'confirmed halt:US1']);
  });

  test('are not made good by a late quote from before the halt', () => {
    const { trade, send, bank } = troubled();
    trade(TUE, '10:00', 3);
    send([{ type: 'status', id: 'US1', status: 'halted', time: new Date(newYork(TUE, '10:05')).toISOString() }]);
    send(twoQuotes('US1', TUE, 69, '10:04'));
    expect(bank('US1').halted).toBe(true);
    expect(told(send(twoQuotes('US1', TUE, 68, '10:06')).events, 'halt')).toEqual(['halt US1 resumed info']);
  });

  test('do not flag a bank that trades as thinly as it did, or is never quoted, also after a restart', () => {
    const first = troubled();
    first.seal(TUE, { US2: 70 });
    const thinly = (world, date) =>
      ['10', '11', '12'].flatMap((hour) => [
        ...world.trade(date, `${hour}:00`, 1, ['US2']),
        ...world.trade(date, `${hour}:01`, 59, ['US1', 'US2']),
      ]);
    thinly(first, WED);
    first.seal(WED);
    expect(told(thinly(first.restarted(), THU), 'halt')).toEqual([]);
  });

  test.each([[['US1', 'US2', 'US3']], [['US1', 'US2', 'US3', 'US4', 'US5', 'US6']]])(
    'for %s at once are one fault of the feed',
    (lost) => {
      const { trade } = troubled();
      trade(TUE, '10:00', 15);
      const events = trade(TUE, '10:15', 15, lost);
      expect(told(events, 'halt', 'feed')).toEqual(['feed - silent critical!']);
      expect(events.find(({ type }) => type === 'feed').waiting_for).toEqual(lost);
      expect(told(trade(TUE, '10:30', 2), 'feed')).toEqual(['feed - recovered info']);
    },
  );

  test('for most banks at the close, while a few go on, are no fault', () => {
    const { trade } = troubled();
    trade(TUE, '15:45', 15);
    expect(told(trade(TUE, '16:00', 30, ['US', 'US1', 'US2', 'US3', 'US4', 'US5']), 'halt', 'feed')).toEqual([]);
  });
});

test('a halt that the feed reports is a warning, or critical in trouble, and outlasts a repeated price', () => {
  const world = troubled();
  const status = (id, status, clock) => ({
    type: 'status',
    id,
    status,
    time: new Date(newYork(TUE, clock)).toISOString(),
  });
  const halts = (...ticks) => told(world.send(ticks).events, 'halt');
  expect(halts(status('US1', 'halted', '10:00'), status('US2', 'halted', '10:00'))).toEqual([
    'halt US1 halted critical!',
    'halt US2 halted warning!',
  ]);
  expect(
    halts(status('US1', 'halted', '10:00'), status('US2', 'resumed', '09:50'), ...twoQuotes('US1', TUE, 70, '10:05')),
  ).toEqual([]);
  expect(world.restarted().bank('US2').halted).toBe(true);
  expect(halts(status('US2', 'resumed', '10:10'), ...twoQuotes('US1', TUE, 71, '10:10'))).toEqual([
    'halt US2 resumed info',
    'halt US1 resumed info',
  ]);
  expect(world.send([status('US', 'halted', '10:00')]).rejected).toHaveLength(1);
});

describe('a dead feed', () => {
  const feedNews = (world, time, options) => told(world.waitUntil(time, options), 'feed');

  /** It has quoted through the end of a session, and sent the closes. */
  function fed(date, options) {
    const world = newWorld(options);
    world.clock.now = newYork(date, '15:49');
    world.waitUntil(newYork(date, '15:50'));
    world.trade(date, '15:50', 10);
    world.clock.now = newYork(date, '16:10');
    world.seal(date);
    return world;
  }

  test('pages five minutes after its last quote, once, and recovers with the next', () => {
    const world = fed(TUE);
    world.trade(WED, '09:30', 30);
    expect(feedNews(world, newYork(WED, '10:03'))).toEqual([]);
    expect(feedNews(world, newYork(WED, '10:04'))).toEqual(['feed - silent critical!']);
    expect(feedNews(world, newYork(WED, '12:00'))).toEqual([]);
    world.trade(WED, '12:00', 1);
    expect(feedNews(world, newYork(WED, '12:01'))).toEqual(['feed - recovered info']);
    expect(world.changes).toEqual(['raised feed', 'resolved feed']);
  });

  test('pages after a restart, by checkpoint or by journal', () => {
    const first = newWorld();
    first.trade(TUE, '10:00', 2);
    const byJournal = newWorld();
    for (const items of first.journal) takeJournal(byJournal.monitor, items);
    for (const world of [first.restarted(), byJournal]) {
      world.clock.now = newYork(TUE, '11:00');
      expect(feedNews(world, newYork(TUE, '11:05'))).toEqual([]);
      expect(feedNews(world, newYork(TUE, '11:07'))).toEqual(['feed - silent critical!']);
    }
  });

  test('pages when it never starts in the morning, but not at night or on a weekend', () => {
    const world = fed(FRI);
    expect(feedNews(world, newYork('2025-09-08', '09:34'))).toEqual([]);
    expect(feedNews(world, newYork('2025-09-08', '09:37'))).toEqual(['feed - silent critical!']);
  });

  test.each([
    ['the calendar has', '2025-11-26', '2025-11-27', () => {}],
    ['the feed has named', TUE, WED, (world) => world.send([{ type: 'holiday', date: WED, index: 'US' }])],
    [
      'the configuration has',
      TUE,
      WED,
      (world) => (world.monitor.timetable.rules = feedRulesSchema.parse({ markets: { US: { holidays: [WED] } } })),
    ],
  ])('does not page on a holiday that %s', (_, date, holiday, declare) => {
    const world = fed(date, { settings: { alerts: { max_days_ahead: 100 } } });
    declare(world);
    const next = formatDay(toDay(holiday) + 1);
    expect(feedNews(world, newYork(next, '09:30'))).toEqual([]);
    expect(feedNews(world, newYork(next, '09:40'))).toEqual(['feed - silent critical!']);
  });

  test("does not page in Tokyo's break for lunch, or for a delayed feed's last quarter of an hour", () => {
    const tokyo = newWorld({ sizes: { JP: 3 } });
    tokyo.trade(TUE, '11:20', 10);
    expect(feedNews(tokyo, timeOf('JP', TUE, '12:33'))).toEqual([]);
    expect(feedNews(tokyo, timeOf('JP', TUE, '12:37'))).toEqual(['feed - silent critical!']);

    const delayed = newWorld();
    delayed.clock.now = newYork(TUE, '16:14');
    delayed.send(delayed.ids.map((id) => quoteAt(id, newYork(TUE, '15:59'), 100)));
    delayed.seal(TUE);
    expect(feedNews(delayed, newYork(WED, '09:49'))).toEqual([]);
    expect(feedNews(delayed, newYork(WED, '09:52'))).toEqual(['feed - silent critical!']);
  });

  test('is judged by its own hours in a replay of the past, whatever one stray stamp says', () => {
    const world = newWorld();
    world.clock.now = Date.parse('2027-01-03T03:00:00Z');
    world.send([
      ...world.ids.map((id) => quoteAt(id, newYork(TUE, '11:00'), 100)),
      quoteAt('US1', newYork(TUE, '19:00'), 100),
    ]);
    expect(feedNews(world, world.clock.now + 7 * MINUTE)).toEqual(['feed - silent critical!']);
  });

  test('of closes alone pages three hours after they are due', () => {
    const world = newWorld();
    world.clock.now = newYork(TUE, '18:00');
    world.seal(TUE);
    expect(feedNews(world, newYork(WED, '20:59'))).toEqual([]);
    expect(feedNews(world, newYork(WED, '21:01'))).toEqual(['feed - silent critical!']);
    world.seal(WED);
    expect(feedNews(world, newYork(WED, '21:03'))).toEqual(['feed - recovered info']);
  });

  test('is a source that keeps failing, until it says that it is well', () => {
    const world = newWorld();
    const since = world.clock.now;
    const sources = [{ name: 'vendor', problem: 'it answers 429', since }];
    expect(feedNews(world, since + 4 * MINUTE, { sources })).toEqual([]);
    expect(world.waitUntil(since + 9 * MINUTE, { sources })).toMatchObject([{ source: 'vendor', page: true }]);
    const restarted = world.restarted();
    expect(feedNews(restarted, since + 20 * MINUTE)).toEqual([]);
    expect(feedNews(restarted, since + 21 * MINUTE, { sources: [{ name: 'vendor' }] })).toEqual([
      'feed - recovered info',
    ]);
  });
});

describe('a date seals without its stragglers', () => {
  const auto = { sealing: 'auto' };

  test('when most banks have moved on, so that a halt freezes nothing and no close is refused', () => {
    const world = troubled();
    const dates = weekdaysAfter(MON, 20);
    const { rejected } = world.send(
      dates.flatMap((date) => world.closes(date, { US1: null })),
      auto,
    );
    expect([rejected, sealedDate(world)]).toEqual([[], dates[18]]);
    expect(told(world.log, 'halt')).toEqual(['halt US1 halted critical!']);
  });

  test("when the next date's quotes have begun, but not while its own closes are still coming", () => {
    const world = newWorld();
    const [first, second, ...rest] = world.closes(TUE, { US8: null });
    world.trade(WED, '09:30', 1);
    world.send([first, second], auto);
    expect(sealedDate(world)).toBe(FRIDAY);
    world.send(rest, auto);
    expect(sealedDate(world)).toBe(TUE);
  });

  test('when its markets have long closed and its closes have stopped, after which a late one is a correction', () => {
    const world = newWorld({ sizes: { US: 4, JP: 4 } });
    world.clock.now = timeOf('JP', TUE, '16:00');
    const closes = world.closes(TUE, { US4: null });
    world.send(
      closes.filter(({ id }) => id.startsWith('JP')),
      auto,
    );
    world.waitUntil(newYork(TUE, '16:30'));
    world.send(
      closes.filter(({ id }) => id.startsWith('US')),
      auto,
    );
    world.waitUntil(newYork(TUE, '16:39'));
    expect(sealedDate(world)).toBe(FRIDAY);
    world.waitUntil(newYork(TUE, '16:40'));
    expect(sealedDate(world)).toBe(TUE);
    expect(world.send([{ type: 'close', id: 'US4', date: TUE, close: 100 }], auto).events).toMatchObject([
      { type: 'correction', late: true },
    ]);
  });

  test.each([
    ['a holiday in its calendar', MON, '10:11'],
    ['a market that sends nothing, an hour after its close', TUE, '17:00'],
  ])('despite %s', (_, date, clock) => {
    const world = newWorld({ sizes: { US: 4, JP: 2 } });
    world.clock.now = newYork(date, '10:01');
    world.send(
      world.closes(date).filter(({ id }) => id.startsWith('JP')),
      auto,
    );
    world.waitUntil(newYork(date, clock) - MINUTE);
    expect(sealedDate(world)).toBe(FRIDAY);
    world.waitUntil(newYork(date, clock));
    expect(sealedDate(world)).toBe(date);
  });

  test('within a minute where only a halted bank lacks its close', () => {
    const world = troubled();
    world.seal(TUE, { US1: null });
    world.send(world.closes(WED, { US1: null }), auto);
    world.waitUntil(world.clock.now + MINUTE);
    expect(sealedDate(world)).toBe(WED);
  });
});

describe('a date that stays unsealed', () => {
  test('pages, names what it waits for, and recovers with its seal', () => {
    const world = newWorld();
    world.clock.now = newYork(TUE, '16:30');
    const strict = { sealing: 'complete' };
    world.send(world.closes(TUE, { US1: null, US: null }), strict);
    expect(world.waitUntil(newYork(TUE, '19:29'), strict)).toEqual([]);
    expect(world.waitUntil(newYork(TUE, '23:00'), strict)).toMatchObject([
      {
        status: 'stuck',
        date: TUE,
        waiting_for: ['US1', 'US'],
        page: true,
        message: expect.stringContaining('waits for US1 and US'),
      },
    ]);
    world.send([{ type: 'seal', date: TUE }]);
    expect(told(world.waitUntil(newYork(TUE, '23:01'), strict), 'feed')).toEqual(['feed - recovered info']);
  });

  test('pages at once when two later dates have come', () => {
    const world = newWorld();
    for (const date of [TUE, WED, THU]) world.send(world.closes(date));
    expect(world.waitUntil(world.clock.now + 2 * MINUTE, { sealing: 'none' })).toMatchObject([
      { status: 'stuck', date: TUE, message: expect.stringContaining('waits for a seal message') },
    ]);
  });
});

describe('a close of a hundred times the last, or a hundredth of it', () => {
  test('is suspect and names the likely cause, and a fall still pages', () => {
    const { seal, send } = newWorld();
    const events = seal(MON, { US1: 0.95, US2: 10_400, US3: 0.2 });
    expect(events.filter(({ type }) => type === 'feed')).toMatchObject([
      { status: 'suspect', instrument: 'US1', severity: 'warning', message: expect.stringContaining('a hundredth') },
      { status: 'suspect', instrument: 'US2', message: expect.stringContaining('pence or cents in place of') },
    ]);
    expect(told(events, 'shock')).toEqual(['shock US1 confirmed critical!', 'shock US3 confirmed critical!']);
    expect(told(send([{ type: 'close', id: 'US1', date: MON, close: 95 }]).events, 'feed')).toEqual([
      'feed US1 recovered info',
    ]);
  });

  test('is not suspect after a declared split', () => {
    const { send, seal } = newWorld();
    send([{ type: 'split', id: 'US1', date: MON, ratio: 100 }]);
    expect(told(seal(MON, { US1: 1 }), 'feed', 'shock')).toEqual([]);
  });
});
