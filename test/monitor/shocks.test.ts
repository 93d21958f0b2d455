import { describe, expect, test, vi } from 'vitest';
import { toDay } from '../../src/core/dates.js';
import { takeJournal } from '../../src/monitor/intake/intake.js';
import { whatIf } from '../../src/monitor/intraday/what-if.js';
import { describeEvent } from '../../src/protocol/events.js';
import { FRI, MON, newWorld, quoteAt, THU, timeOf, told, TUE, twoQuotes, WED, weekdaysAfter } from './world.js';

const everyBank = (price, except = {}) => ({
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8].map((n) => [`US${n}`, price])),
  ...except,
});

describe('a shock', () => {
  test('pages again as the loss passes 25, 40, 60 and 80%, and its seal is no further page', () => {
    const { send, seal, changes } = newWorld();
    const pagesAt = (price, at) => told(send(twoQuotes('US1', TUE, price, `10:${10 + at}`)).events, 'shock').length;
    expect([91, 89, 80, 75, 70, 60, 95, 60, 40, 20, 5].map(pagesAt)).toEqual([0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 0]);
    changes.length = 0;
    expect(told(seal(TUE, { US1: 5 }), 'shock')).toEqual(['shock US1 confirmed critical!']);
    expect(changes).toEqual(['confirmed grade:US1', 'confirmed shock:US1']);
  });

  test('is withdrawn with its own figures when its close is corrected days later', () => {
    const { send, seal } = newWorld();
    [70, 71, 72].forEach((close, at) => seal([MON, TUE, WED][at], { US1: close }));
    const { events } = send([{ type: 'close', id: 'US1', date: MON, close: 100 }]);
    const withdrawn = events.filter(({ type, status }) => type === 'shock' && status === 'withdrawn');
    expect(withdrawn).toMatchObject([{ date: MON, price: 70, return: expect.closeTo(-0.3) }]);
  });

  test('takes the milder of two quotes, so one bad print does not deepen it', () => {
    const { send } = newWorld();
    const { events } = send([85, 1].map((price, at) => quoteAt('US1', timeOf('US1', TUE, `10:0${at}`), price)));
    expect(events.filter(({ type }) => type === 'shock')).toMatchObject([{ price: 85, severity: 'warning' }]);
  });

  test.each([
    [100, ['withdrawn shock:US1']],
    [85, ['eased shock:US1']],
    [50, ['raised shock:US1']],
  ])('that was 30 per cent during the day and closes at %d is %s', (close, expected) => {
    const { send, seal, changes } = newWorld();
    send(twoQuotes('US1', TUE, 70));
    changes.length = 0;
    seal(TUE, { US1: close });
    expect(changes.filter((change) => change.includes('shock'))).toEqual(expected);
  });

  test('is not called a possible split where the price got there in steps', () => {
    const splitOf = (...prices) => {
      const { send } = newWorld();
      const shocks = prices.flatMap((price, at) => send(twoQuotes('US1', TUE, price, `1${at}:00`)).events);
      return shocks.findLast(({ type }) => type === 'shock').possible_split;
    };
    expect([splitOf(50), splitOf(80, 50)]).toEqual([2, null]);
  });

  test('says that it may be a split, and pages all the same', () => {
    const [near, far] = [50.2, 47].map((close) =>
      newWorld()
        .seal(TUE, { US1: close })
        .find(({ type }) => type === 'shock'),
    );
    expect(near).toMatchObject({ page: true, possible_split: 2 });
    expect(describeEvent(near)).toMatch(
      /^US1 down 50% at 50.20; grade D; riskiest of 8; the market is flat; this may be a 2-for-1 split/,
    );
    expect(far.possible_split).toBeNull();
  });

  test('stands until ten closes have passed with no new low', () => {
    const { seal, bank } = newWorld();
    seal(MON, { US1: 85 });
    const stands = weekdaysAfter(MON, 10).map((date) => (seal(date), bank('US1').shock !== null));
    expect(stands).toEqual([...new Array(9).fill(true), false]);
  });

  test.each([
    [85, /for 10 closes$/],
    [20, /for 10 closes, but is still at grade [DE]$/],
  ])('to %d ends with words that say whether the bank is still in danger', (price, words) => {
    const { seal, monitor } = newWorld();
    const put = vi.spyOn(monitor.ledger, 'put');
    seal(MON, { US1: price });
    for (const date of weekdaysAfter(MON, 10)) seal(date);
    expect(put.mock.calls.findLast(([{ scheme }]) => scheme === 'shock')[0].ending).toMatch(words);
  });

  test('comes of a late close, and is taken back by a corrected one', () => {
    const { send, seal, changes, bank } = newWorld();
    seal(MON, { US1: null });
    const close = (price) => send([{ type: 'close', id: 'US1', date: MON, close: price }]).events;
    expect(close(40).filter(({ page }) => page)).toMatchObject([
      { type: 'grade', cause: 'correction', from: 'A' },
      { type: 'shock', cause: 'correction', date: MON, severity: 'critical' },
    ]);
    expect(told(close(39), 'shock')).toEqual([]);
    expect(told(close(99), 'shock', 'grade')).toEqual(['grade US1 confirmed info', 'shock US1 withdrawn critical']);
    expect(changes.slice(-2)).toEqual(['resolved grade:US1', 'withdrawn shock:US1']);
    expect(bank('US1')).toMatchObject({ grade: 'A', shock: null });
  });

  test('is not raised again after a restart, by checkpoint or by journal', () => {
    const first = newWorld();
    first.send(twoQuotes('US1', TUE, 50));
    const byJournal = newWorld();
    for (const items of first.journal) takeJournal(byJournal.monitor, items);
    for (const world of [first.restarted(), byJournal]) {
      expect(world.send(twoQuotes('US1', TUE, 50, '11:00')).events).toEqual([]);
      expect(world.bank('US1')).toMatchObject({ shock: { provisional: true }, provisional: { grade: 'D' } });
    }
  });
});

describe('a fall of the whole market', () => {
  test('pages once, and later fallers update it', () => {
    const { send, seal, log, changes } = newWorld();
    const quoteAll = (prices, clock) =>
      send(Object.entries(prices).flatMap(([id, price]) => twoQuotes(id, TUE, price, clock))).events;
    expect(told(quoteAll(everyBank(92, { US1: 88 }), '10:00'), 'shock', 'market')).toEqual([
      'shock US1 provisional warning',
      'market US provisional warning!',
    ]);
    expect(told(quoteAll({ US2: 86 }, '10:05'), 'market')).toEqual(['market US provisional warning']);
    expect(log.at(-1).banks.map(({ id }) => id)).toEqual(['US2', 'US1']);
    seal(TUE, everyBank(92, { US1: 88, US2: 86 }));
    expect(changes.filter((change) => change.includes('market'))).toEqual(
      ['raised', 'updated', 'confirmed'].map((each) => `${each} market:US`),
    );
  });

  test("does not hide a bank that goes on to fall twice as far, or one whose market's close recovers", () => {
    const { send, seal, changes } = newWorld();
    send(Object.entries(everyBank(92, { US1: 88, US2: 88 })).flatMap(([id, price]) => twoQuotes(id, TUE, price)));
    expect(told(send(twoQuotes('US1', TUE, 80, '11:00')).events, 'shock')).toEqual(['shock US1 provisional warning!']);
    changes.length = 0;
    seal(TUE, { US1: 80, US2: 88 });
    expect(changes.filter((change) => !change.includes('grade'))).toEqual([
      'withdrawn market:US',
      'confirmed shock:US1',
      'raised shock:US2',
    ]);
  });

  test('is judged by the index where few banks have a price', () => {
    const { send } = newWorld({ sizes: { US: 3 } });
    const { events } = send([...twoQuotes('US', TUE, 92), ...twoQuotes('US1', TUE, 88)]);
    expect(events.find(({ type }) => type === 'shock')).toMatchObject({ market_wide: true, market_basis: 'index' });
  });
});

describe('each date has alerts of its own', () => {
  test('a dip on one does not mute a crash on the next, and its seal is no all-clear', () => {
    const { send, seal, changes, bank } = newWorld();
    send(twoQuotes('US1', MON, 15));
    expect(told(send(twoQuotes('US1', TUE, 15)).events, 'shock', 'grade')).toEqual([
      'shock US1 provisional critical!',
      'grade US1 provisional critical!',
    ]);
    changes.length = 0;
    expect(
      seal(MON)
        .filter(({ status }) => status === 'withdrawn')
        .map(({ date }) => date),
    ).toEqual([MON, MON]);
    expect(changes).toEqual([]);
    expect(bank('US1')).toMatchObject({ provisional: { grade: 'E' }, shock: { date: TUE } });
  });

  test('a close dated ten days ahead mutes nothing, is not the live price, seals nothing, and can be taken back', () => {
    const world = newWorld();
    const { send, bank, changes, monitor } = world;
    const stray = { id: 'US1', date: '2025-09-11' };
    send([{ type: 'close', ...stray, close: 15 }], { sealing: 'auto' });
    expect(told(send(twoQuotes('US1', TUE, 15)).events, 'shock')).toEqual(['shock US1 provisional critical!']);
    expect(bank('US1').live.date).toBe(TUE);
    world.waitUntil(world.clock.now + 3_600_000);
    expect(monitor.lastSealed).toBe(toDay('2025-08-29'));

    const { events } = send([{ type: 'retract', ...stray }]);
    expect(told(events, 'shock')).toEqual(['shock US1 withdrawn critical']);
    expect(changes.at(-1)).toBe('withdrawn shock:US1');
    expect(monitor.intraday.openDays()).toEqual([toDay(TUE)]);
    expect(bank('US1').shock.date).toBe(TUE);
    expect(send([{ type: 'retract', ...stray, revision: 1 }]).rejected).toMatchObject([
      { reason: expect.stringMatching(/no close of "US1"/) },
    ]);
  });

  test('a sealed close that is taken back is a correction', () => {
    const { send, seal, bank } = newWorld();
    seal(MON, { US1: 15 });
    expect(told(send([{ type: 'retract', id: 'US1', date: MON }]).events, 'shock')).toEqual([
      'shock US1 withdrawn critical',
    ]);
    expect(bank('US1')).toMatchObject({ grade: 'A', close: 100 });
  });

  test('with no close of its own, a crash stands until the bank has one', () => {
    const { send, seal, bank, changes } = newWorld();
    send(twoQuotes('US1', MON, 50));
    seal(MON, { US1: null });
    seal(TUE, { US1: null });
    expect(bank('US1').shock).toMatchObject({ date: MON, provisional: true });
    expect(changes.join()).not.toMatch(/withdrawn|resolved/);
    seal(WED, { US1: 99 });
    expect(changes).toContain('withdrawn shock:US1');
  });

  test("a quote of Tokyo's next date leaves what-if the other banks' live prices", () => {
    const { send, monitor } = newWorld({ sizes: { US: 3, JP: 2 } });
    send(
      [
        ...twoQuotes('US1', THU, 80, '15:00'),
        ...twoQuotes('US', THU, 97),
        quoteAt('JP1', timeOf('JP1', FRI, '09:00'), 101),
      ].map((each) => ({ ...each, jump: true })),
    );
    const priceOf = (id) => whatIf(monitor, new Map([[id, -0.5]]), false).banks[0].price;
    expect(['US1', 'JP1', 'US2'].map(priceOf)).toEqual([40, 50.5, 50]);
  });

  test("a quote's date is its bank's own, and not that of UTC", () => {
    const { send } = newWorld({ sizes: { US: 2, JP: 2 } });
    const { events } = send([...twoQuotes('JP1', TUE, 50, '08:30'), ...twoQuotes('US1', MON, 50, '21:00')]);
    expect(events.filter(({ type }) => type === 'shock').map(({ date }) => date)).toEqual([TUE, MON]);
  });

  test('a quote is measured from a close that arrives after it was first judged', () => {
    const { send } = newWorld();
    send(twoQuotes('US1', TUE, 95));
    send([{ type: 'close', id: 'US1', date: MON, close: 120 }]);
    expect(send(twoQuotes('US1', TUE, 95, '11:00')).events.find(({ type }) => type === 'shock').return).toBeCloseTo(
      95 / 120 - 1,
    );
  });
});

describe('a stray stamp', () => {
  const at = (clock, price) => quoteAt('US1', timeOf('US1', TUE, clock), price);
  const liveAfter = (...quotes) => {
    const { send, bank, log } = newWorld();
    for (const each of quotes) send([each]);
    return [bank('US1').live.price, told(log, 'shock').length];
  };

  test.each([
    [
      'hours ahead is outvoted by two quotes',
      [at('10:00', 100), at('15:00', 100), at('10:01', 50), at('10:02', 50)],
      [50, 1],
    ],
    ["that is the day's first is outvoted too", [at('15:00', 100), at('10:01', 50), at('10:02', 50)], [50, 1]],
    ['is not outvoted by one', [at('10:00', 100), at('15:00', 99), at('10:01', 50)], [99, 0]],
    [
      'twice over takes three',
      [at('15:00', 100), at('15:00:01', 100), at('10:01', 50), at('10:02', 50), at('10:03', 49)],
      [49, 1],
    ],
    [
      'is not claimed by old quotes that are sent again',
      [at('10:00', 100), at('10:30', 99), at('09:40', 50), at('09:41', 50)],
      [99, 0],
    ],
    [
      'is not claimed by quotes that were overtaken on the way',
      [at('10:00', 100), at('10:30', 99), at('10:29:10', 50), at('10:29:20', 50)],
      [99, 0],
    ],
  ])('%s', (_, quotes, expected) => expect(liveAfter(...quotes)).toEqual(expected));
});
