// How grave a halt is, and what shows that it is over.
import { expect, test } from 'vitest';
import { newWorld, quoteAt, THU, timeOf, told, troubled, TUE, twoQuotes, WED } from './world.js';

const status = (status, clock, date = TUE) => ({
  type: 'status',
  id: 'US1',
  status,
  time: new Date(timeOf('US', date, clock)).toISOString(),
});
const halts = (world, ...ticks) => told(world.send(ticks).events, 'halt');

/** Puts the start of a grade just above US1's probability, so that a small fall takes it there. */
function closeTo(grade) {
  const { z } = newWorld().monitor.state.standings.get('US1').grader.last;
  const limit = 1.2 / (1 + Math.exp(-z));
  const thresholds = grade === 'D' ? [limit / 4, limit / 2, limit, 0.9] : [limit / 2, limit, 0.8, 0.9];
  return newWorld({ settings: { grade: { thresholds } } });
}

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
