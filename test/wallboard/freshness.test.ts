import { expect, test } from 'vitest';
import { freshnessOf } from '../../src/wallboard/logic/freshness.js';

// 10 March 2023 was a Friday.
const sealed = (date) => ({ date, open_dates: [], last_tick: `${date}T21:30:00Z`, last_tick_type: 'seal' });
const quoted = {
  date: '2023-03-09',
  open_dates: ['2023-03-10'],
  last_tick: '2023-03-10T15:00:00Z',
  last_tick_type: 'quote',
};
const at = (status, time, quiet?) => freshnessOf(status, Date.parse(`2023-03-${time}:00Z`), quiet);

test.each([
  ['the night', '2023-03-09', '10T07:00'],
  ['the next day of a feed of closes', '2023-03-09', '10T23:00'],
  ['the weekend', '2023-03-10', '12T23:00'],
  ['Monday, before its closes', '2023-03-10', '13T22:00'],
])('%s raises no warning', (_, date, time) => {
  expect(at(sealed(date), time)).toEqual({ state: 'idle', label: 'Idle' });
});

test('one weekday with no prices may be a holiday, and two are stale', () => {
  expect(at(sealed('2023-03-10'), '14T07:00')).toMatchObject({
    state: 'late',
    warning: expect.stringContaining('holiday'),
  });
  expect(at(sealed('2023-03-10'), '15T07:00')).toMatchObject({
    state: 'stale',
    warning: expect.stringContaining('10 Mar 2023'),
  });
});

test('quotes that stop with no close are stale after the quiet time', () => {
  expect(at(quoted, '10T15:00').state).toBe('live');
  expect(at(quoted, '10T15:09').warning).toBeUndefined();
  expect(at(quoted, '10T15:11').warning).toBe(
    'Quotes stopped 11 min ago, and the closes of 10 Mar 2023 have not come.',
  );
  expect(at(quoted, '10T16:00', 90).warning).toBeUndefined();
});

test("the hours between Tokyo's closes and London's raise no warning", () => {
  const tokyo = { ...quoted, last_tick: '2023-03-10T06:10:00Z', last_tick_type: 'close' };
  expect(at(tokyo, '10T16:00').state).toBe('idle');
});

test('after a restart the date of the data decides', () => {
  const restarted = { ...sealed('2023-03-10'), last_tick: null, last_tick_type: null };
  expect(at(restarted, '12T12:00').state).toBe('idle');
  expect(at(restarted, '20T12:00').state).toBe('stale');
  expect(at({ ...restarted, date: null }, '20T12:00').state).toBe('waiting');
});

test('ticks of long ago are a replay, and never called live', () => {
  expect(at({ ...sealed('2008-09-09'), last_tick: '2023-03-10T15:00:00Z' }, '10T15:00').state).toBe('replay');
});

test('dates that are never sealed are stale, though ticks flow', () => {
  const unsealed = {
    ...quoted,
    date: '2023-03-06',
    open_dates: ['07', '08', '09', '10'].map((day) => `2023-03-${day}`),
  };
  expect(at(unsealed, '10T15:00').warning).toBe(
    'Ratings and ranks are still those of 6 Mar 2023: 4 dates wait for a seal.',
  );
});
