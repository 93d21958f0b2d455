// How grave a halt is, and what shows that it is over.
import { describe, expect, test } from 'vitest';
import { takeJournal } from '../../src/monitor/intake/intake.js';
import { closeTo, MON, newWorld, quoteAt, THU, timeOf, told, troubled, TUE, twoQuotes, WED } from './world.js';

const status = (status, clock, date = TUE) => ({
  type: 'status',
  id: 'US1',
  status,
  time: new Date(timeOf('US', date, clock)).toISOString(),
});
const halts = (world, ...ticks) => told(world.send(ticks).events, 'halt');

test.each([
  ['had a shock', newWorld, 80, 'critical'],
  ['went to D with no shock', () => closeTo('D'), 93, 'critical'],
  ['only went to C', () => closeTo('C'), 93, 'warning'],
])('the reported halt of a bank that %s earlier that day', (_, makeWorld, low, severity) => {
  const world = makeWorld();
  expect(world.send(twoQuotes('US1', TUE, low)).events).not.toEqual([]);
  world.send(twoQuotes('US1', TUE, 100, '11:00'));
  expect(halts(world, status('halted', '12:00'))).toEqual([`halt US1 halted ${severity}!`]);
});

test('a reported halt pages again once the bank is in trouble, and only once', () => {
  const world = newWorld();
  expect(halts(world, status('resumed', '09:00'), status('halted', '10:00'))).toEqual(['halt US1 halted warning!']);
  world.send(twoQuotes('US1', TUE, 60, '09:58'));
  expect(world.send([status('halted', '10:00'), status('halted', '10:00')]).events).toMatchObject([
    { severity: 'critical', price: 60 },
  ]);
  expect(halts(world, status('resumed', '10:00'))).toEqual(['halt US1 resumed info']);
});

test('a report of a halt that silence has shown already is logged, and is no second page', () => {
  const world = troubled();
  world.trade(TUE, '09:30', 7, ['US1']);
  expect(halts(world, status('halted', '09:40'))).toEqual(['halt US1 halted critical!']);
  expect(world.changes.filter((change) => change.includes('halt'))).toEqual(['raised halt:US1', 'confirmed halt:US1']);
  // The same price would have ended the silence, but not the reported halt.
  expect(halts(world, quoteAt('US1', timeOf('US', TUE, '09:45'), 70))).toEqual([]);
  expect(halts(world, quoteAt('US1', timeOf('US', TUE, '09:46'), 69))).toEqual(['halt US1 resumed info']);
});

test('a halt is not ended by a quote of its own instant, or by the price at which it began', () => {
  const world = newWorld();
  world.send([quoteAt('US1', timeOf('US', TUE, '09:59'), 95), status('halted', '10:00')]);
  const quotes = [
    ['10:00', 94],
    ['10:01', 95],
    ['10:02', 100],
  ];
  expect(quotes.map(([clock, price]) => halts(world, quoteAt('US1', timeOf('US', TUE, clock), price)).length)).toEqual([
    0, 0, 1,
  ]);
});

test.each([
  // A halted bank's last price is given as its close, and a vendor may repeat it for days.
  ['silence', TUE, 70, true],
  ['silence', TUE, 65, false],
  ['silence', WED, 70, false],
  ['report', TUE, 65, true],
  ['report', WED, 70, true],
  ['report', WED, 65, false],
])('a halt at 70 that %s showed on Tuesday, after a close on %s at %d, stands: %s', (evidence, date, close, stands) => {
  const world = troubled();
  if (evidence === 'report') world.send([status('halted', '10:00')]);
  else world.trade(TUE, '09:30', 7, ['US1']);
  if (date === WED) world.seal(TUE);
  const resumed = world.seal(date, { US1: close }).filter(({ type }) => type === 'halt');
  expect(resumed).toMatchObject(stands ? [] : [{ status: 'resumed', price: close, grade: expect.any(String) }]);
  expect(world.bank('US1').halted).toBe(stands);
});

test("an earlier date's close does not end a halt", () => {
  const world = troubled();
  world.send([status('halted', '10:00', THU)]);
  world.seal(TUE, { US1: 65 });
  expect(world.bank('US1').halted).toBe(true);
});

describe('the silence of a bank in trouble', () => {
  const clockAt = (minute) => `${10 + Math.floor(minute / 60)}:${minute % 60}`;

  /** From ten o'clock, US1 is quoted once before each of its silences, and the others each minute. */
  function withSilences(world, date, silences) {
    let minute = 0;
    return silences.flatMap((length) => {
      const events = [
        ...world.trade(date, clockAt(minute), 1),
        ...world.trade(date, clockAt(minute + 1), length, ['US1']),
      ];
      minute += length + 1;
      return events.filter(({ type, status }) => type === 'halt' && status === 'halted').map(({ reason }) => reason);
    });
  }
  const after = (minutes) => [`no quote for ${minutes} min, though its market trades`];

  test('must be twice as long as its longest of that day', () => {
    expect(withSilences(troubled(), TUE, [4, 12])).toEqual(after(9));
  });

  test.each([
    ['once that date is sealed', true],
    ['while that date is still open', false],
  ])('must be twice its second longest of the day before, %s', (_, isSealed) => {
    const world = troubled();
    withSilences(world, TUE, [3, 20, 6, 0]);
    if (isSealed) world.seal(TUE);
    expect(withSilences(world, WED, [16])).toEqual(after(13));
  });

  test.each([
    ['was quoted', [], 1],
    ['closed without a quote', ['US1'], 0],
  ])('after a restart goes by the journal, which says that it %s the day before', (_, unquoted, count) => {
    const [first, restarted] = [troubled(), newWorld()];
    first.trade(TUE, '10:00', 3, unquoted);
    first.seal(TUE);
    for (const items of first.journal) takeJournal(restarted.monitor, items);
    expect(told(restarted.trade(WED, '09:30', 8, ['US1']), 'halt')).toHaveLength(count);
  });

  test('is not hidden by a last quote that is stamped hours ahead', () => {
    const world = troubled();
    world.trade(TUE, '10:00', 2);
    world.send([quoteAt('US1', timeOf('US', TUE, '15:00'), 70)]);
    expect(told(world.trade(TUE, '10:02', 12, ['US1']), 'halt')).toEqual(['halt US1 halted critical!']);
  });

  test.each([
    ['its close has come', { type: 'close', id: 'US1', date: TUE, close: 70 }],
    ['it is retired', { type: 'bank', id: 'US1', until: MON }],
  ])('is no halt once %s', (_, tick) => {
    const world = troubled();
    world.send([tick]);
    expect(told(world.trade(TUE, '09:30', 8, ['US1']), 'halt', 'stale')).toEqual([]);
  });

  test('is no halt while its market is quoted too seldom to tell, or after the close', () => {
    const [seldom, late] = [troubled(), troubled()];
    const events = [seldom.trade(TUE, '10:00', 1), seldom.trade(TUE, '10:30', 1, ['US1'])];
    events.push(late.trade(TUE, '15:57', 1), late.trade(TUE, '15:58', 10, ['US1']));
    expect(told(events.flat(), 'halt')).toEqual([]);
    expect(told(seldom.trade(TUE, '11:00', 2, ['US1']), 'halt')).toHaveLength(1);
  });

  test('stays stale after a late quote from before it, and a new bank does not make the monitor forget it', () => {
    const world = troubled();
    world.trade(TUE, '10:00', 2);
    world.trade(TUE, '10:02', 3, ['US1']);
    world.send([{ type: 'bank', id: 'NEW', index: 'US', timezone: 'America/New_York' }]);
    const stale = world.trade(TUE, '10:05', 7, ['US1']).find(({ type, bank }) => type === 'stale' && bank === 'US1');
    expect(stale.since).toBe(new Date(timeOf('US', TUE, '10:01')).toISOString());
    expect(world.send([quoteAt('US1', timeOf('US', TUE, '10:01'), 70)]).events).toEqual([]);
  });
});

test('banks that have never been quoted are no fault of the feed, until it has quoted them', () => {
  const world = newWorld();
  const unquoted = ['US1', 'US2', 'US3'];
  expect(told(world.trade(TUE, '09:30', 12, unquoted), 'feed')).toEqual([]);
  world.trade(TUE, '09:42', 6);
  world.seal(TUE);
  expect(told(world.trade(WED, '09:30', 30, unquoted), 'feed')).toEqual(['feed - silent critical!']);
});
