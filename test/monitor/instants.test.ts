import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseInstant } from '../../src/core/instants.js';
import { BadTick, parseTick } from '../../src/protocol/ticks.js';

test('a time is read as Date.parse reads it, in every form', () => {
  const dates = fc.date({ min: new Date('1900-01-01'), max: new Date('2200-01-01'), noInvalidDate: true });
  const forms = [fc.constantFrom(16, 19, 21, 23), fc.constantFrom('Z', '+05:30', '-08:00', '-00:45')];
  const agrees = (date, length, zone) => {
    const text = date.toISOString().slice(0, length) + zone;
    expect(parseInstant(text)).toBe(Date.parse(text));
  };
  fc.assert(fc.property(dates, ...forms, agrees), { seed: 1, numRuns: 500 });
});

test('microseconds tell two quotes apart', () => {
  expect(parseInstant('2023-03-09T15:00:00.000002Z')).toBeGreaterThan(parseInstant('2023-03-09T15:00:00.000001Z'));
});

test.each([
  { time: '2023-02-30T15:00:00Z' },
  { time: '2023-03-09T15:00:00' },
  { time: '2023-03-09T24:00:00Z' },
  { time: '' },
  { time: 1678374000000 },
  { price: '9' },
  { price: 0 },
  { price: 1e300 },
  { id: '' },
  { id: 7 },
  { jump: 'yes' },
])('a quote with %j is refused, and the field is named', (change) => {
  const tick = parseTick({ type: 'quote', id: 'A', time: '2023-03-09T15:00:00Z', price: 9, ...change });
  expect(tick).toBeInstanceOf(BadTick);
  expect(tick.reason).toMatch(new RegExp(`^${Object.keys(change)[0]}: `));
});
