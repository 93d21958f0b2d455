// A feed of several markets: which silence is a fault, whose it is, and when it is over.
import { describe, expect, test } from 'vitest';
import { FRIDAY, MON, newWorld, quoteAt, THU, timeOf, TUE, WED, weekdaysAfter } from './world.js';

const MINUTE = 60_000;
const faults = (events) =>
  events.filter(({ type }) => type === 'feed').map(({ status, waiting_for }) => [status, ...waiting_for].join(' '));

/** Quotes these markets each minute from `start`, and lets the monitor look at the clock after each round. */
function run(world, markets, start, minutes) {
  const ids = world.ids.filter((id) => markets.includes(id.slice(0, 2)));
  return Array.from({ length: minutes }, (_, minute) => {
    const time = (world.clock.now = start + MINUTE * minute);
    const { events } = world.send(ids.map((id) => quoteAt(id, time, 100)));
    return [...events, ...world.waitUntil(time + 1000, { sealing: 'none' })];
  }).flat();
}

describe('quotes', () => {
  const both = () => {
    const world = newWorld({ sizes: { US: 3, GB: 3 } });
    run(world, ['US', 'GB'], timeOf('US', TUE, '10:00'), 3);
    return world;
  };

  test('that stop in one market page for it alone, and say since when', () => {
    const world = both();
    expect(run(world, ['US'], timeOf('US', TUE, '10:03'), 8)).toMatchObject([
      { waiting_for: ['GB'], message: expect.stringContaining('GB since 2025-09-02 14:02 UTC, in trading hours') },
    ]);
    expect(faults(run(world, ['US'], timeOf('US', TUE, '10:11'), 2))).toEqual([]);
    expect(faults(run(world, ['GB'], timeOf('US', TUE, '10:13'), 1))).toEqual(['recovered']);
  });

  test('that stop in two at about the same time are one page, which ends when both are back', () => {
    const world = both();
    run(world, ['GB'], timeOf('US', TUE, '10:02:30'), 1);
    expect(faults(run(world, [], timeOf('US', TUE, '10:03'), 8))).toEqual(['silent US GB']);
    expect(faults(run(world, ['US'], timeOf('US', TUE, '10:11'), 2))).toEqual([]);
    expect(faults(run(world, ['US', 'GB'], timeOf('US', TUE, '10:13'), 1))).toEqual(['recovered']);
  });

  test.each([
    ['its closes have come', (world) => world.send(world.closes(TUE).filter(({ id }) => id.startsWith('GB')))],
    ['the feed calls the day a holiday', (world) => world.send([{ type: 'holiday', date: TUE, index: 'GB' }])],
    [
      'its banks are retired',
      (world) => world.send([1, 2, 3].map((n) => ({ type: 'bank', id: `GB${n}`, until: FRIDAY }))),
    ],
  ])('are not missed once %s', (_, end) => {
    const world = both();
    expect(end(world).rejected).toEqual([]);
    expect(faults(run(world, ['US'], timeOf('US', TUE, '10:03'), 8))).toEqual([]);
  });

  test('are not missed once the date is sealed, and are missed while one bank is left', () => {
    const [sealed, reduced] = [both(), both()];
    sealed.seal(TUE);
    reduced.send([1, 2].map((n) => ({ type: 'bank', id: `GB${n}`, until: FRIDAY })));
    expect(faults(run(sealed, [], timeOf('US', TUE, '10:03'), 8))).toEqual([]);
    expect(faults(run(reduced, [], timeOf('US', TUE, '10:03'), 8))).toEqual(['silent US GB']);
  });

  // London's banks are quoted through the night here, to show that the feed is alive.
  test.each([
    ['never opens while another is quoted keeps a holiday, where its calendar is not known', 'JP', ['GB'], 0, []],
    ['never opens while none is quoted pages', 'JP', [], 0, ['silent JP']],
    ['opens and then stops pages, even so', 'JP', ['GB'], 2, ['silent JP']],
    ['never opens on a trading day of its calendar pages, even so', 'US', ['GB'], 0, ['silent US']],
  ])('a market that %s', (_, market, others, minutesOpen, expected) => {
    const world = newWorld({ sizes: { [market]: 3, GB: 3 } });
    run(world, [market], timeOf(market, TUE, '14:00'), 1);
    world.seal(TUE);
    const open = timeOf(market, WED, market === 'JP' ? '09:00' : '09:30');
    run(world, [market, ...others], open, minutesOpen);
    expect(faults(run(world, others, open + MINUTE * minutesOpen, 10))).toEqual(expected);
  });

  test('are no longer expected of a feed that has given closes alone for over a week', () => {
    const missedAfter = (dates) => {
      const world = newWorld();
      run(world, ['US'], timeOf('US', TUE, '15:59'), 1);
      const sealed = [TUE, ...weekdaysAfter(TUE, dates)];
      for (const date of sealed) {
        world.clock.now = timeOf('US', date, '16:10');
        world.seal(date);
      }
      return faults(run(world, [], timeOf('US', weekdaysAfter(sealed.at(-1), 1)[0], '10:00'), 1));
    };
    expect([missedAfter(5), missedAfter(6)]).toEqual([['silent US'], []]);
  });

  test.each([
    ['two hours behind is live, and is missed until half an hour after the close', TUE, '16:20', ['silent US']],
    ['two hours behind is not missed after that', TUE, '16:31', []],
    ['a day behind replays the past, and is missed by its own hours', WED, '16:31', ['silent US']],
  ])('a feed that is %s', (_, date, clock, expected) => {
    const world = newWorld();
    const arrival = timeOf('US', date, clock);
    world.waitUntil((world.clock.now = arrival));
    world.send(world.ids.map((id) => quoteAt(id, timeOf('US', TUE, '14:20'), 100)));
    expect(faults(world.waitUntil(arrival + 7 * MINUTE))).toEqual(expected);
  });

  test("are timed by the market's newest stamps, and not by its first or by one stray", () => {
    const world = newWorld();
    run(world, ['US'], timeOf('US', TUE, '10:00'), 1);
    // A fast replay gets to the close in a minute. One bank is left behind, and one has a wrong stamp.
    const stamps = { US1: '10:01', US2: '10:01', US3: '23:00' };
    world.send(world.ids.map((id) => quoteAt(id, timeOf('US', TUE, stamps[id] ?? '15:59'), 100)));
    expect(faults(world.waitUntil(world.clock.now + 10 * MINUTE))).toEqual([]);
  });

  test('are journaled once a date, however many come', () => {
    const world = newWorld();
    for (const date of [TUE, WED]) run(world, ['US'], timeOf('US', date, '10:00'), 2);
    expect(world.journal.flat().filter(({ type }) => type === 'arrival')).toMatchObject(
      [TUE, WED].map((date) => ({ kind: 'quotes', stamp: timeOf('US', date, '10:00') })),
    );
  });
});

describe('closes', () => {
  function closedOnTuesday(sizes) {
    const world = newWorld({ sizes });
    world.waitUntil((world.clock.now = timeOf('US', TUE, '16:00')));
    world.seal(TUE);
    return world;
  }
  const lookAt = (world, time) => world.waitUntil((world.clock.now = time), { sealing: 'none' });

  test('that are overdue are not made good by quotes, and a restart gives the feed five minutes', () => {
    const world = closedOnTuesday({ US: 3 }).restarted();
    expect(faults(run(world, [], timeOf('US', WED, '20:00'), 5))).toEqual([]);
    expect(run(world, [], timeOf('US', WED, '20:05'), 1)).toMatchObject([
      { message: `No closes of ${WED} have come for the banks of US. A crash there would go unseen` },
    ]);
    expect(faults(run(world, ['US'], timeOf('US', THU, '10:00'), 2))).toEqual([]);
  });

  test('of which one has come are a stuck date, and not a silence too', () => {
    const world = closedOnTuesday({ US: 3 });
    world.send(world.closes(WED).filter(({ id }) => id === 'US1'));
    lookAt(world, timeOf('US', WED, '16:10'));
    expect(faults(lookAt(world, timeOf('US', WED, '22:00')))).toEqual(['stuck US2 US3 US']);
  });

  test.each([
    ['GB', 'has a known calendar', 0],
    ['JP', 'may be on holiday', 6],
  ])('of %s, which %s, are missed after %d dates that others have closed', (market, _, excused) => {
    const world = closedOnTuesday({ US: 3, [market]: 3 });
    const shut = Object.fromEntries(world.ids.filter((id) => id.startsWith(market)).map((id) => [id, null]));
    const missed = weekdaysAfter(TUE, 8).map((date) => {
      world.clock.now = timeOf('US', date, '16:00');
      world.seal(date, shut);
      return faults(lookAt(world, timeOf('US', date, '23:00'))).join();
    });
    expect(missed.findIndex(Boolean)).toBe(excused);
    expect(missed.filter(Boolean)).toEqual([`silent ${market}`]);
  });

  test('of an earlier date that come late do not make the later ones overdue', () => {
    const world = closedOnTuesday({ US: 3 });
    world.clock.now = timeOf('US', WED, '16:00');
    world.seal(WED);
    world.send(world.closes(TUE, { US1: 101, US2: 101, US3: 101 }));
    expect(faults(lookAt(world, timeOf('US', THU, '19:01')))).toEqual(['silent US']);
    expect(world.log.at(-1).date).toBe(THU);
  });
});

test('each source has its own page and its own patience, and one that is no longer followed is let go after a day', () => {
  const world = newWorld();
  const since = (world.clock.now = timeOf('US', MON, '12:00'));
  const look = (minutes, ...sources) =>
    world
      .waitUntil((world.clock.now = since + minutes * MINUTE), { sources })
      .map(({ source, status }) => `${source} ${status}`);
  const [quick, slow] = [
    { name: 'quick', problem: 'down', since },
    { name: 'slow', problem: 'down', since, patienceMs: 60 * MINUTE },
  ];
  expect(look(0, quick, slow)).toEqual([]);
  expect(look(5, quick, slow, { name: 'well', since })).toEqual(['quick silent']);
  expect(look(60, quick, slow)).toEqual(['slow silent']);
  expect(look(61, quick, { name: 'slow' })).toEqual(['slow recovered']);
  expect([look(24 * 60), look(24 * 60 + 1)]).toEqual([[], ['quick recovered']]);
});
