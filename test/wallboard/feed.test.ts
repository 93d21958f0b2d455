import { expect, test } from 'vitest';
import { arrangeFeed, mergeEvents, withoutSettled } from '../../src/wallboard/logic/feed.js';

const move = (seq, bank, more = {}) => ({
  ...{ seq, bank, type: 'transition', date: '2023-03-09', scheme: 'cluster', direction: 'downgrade' },
  ...{ status: 'confirmed', cause: 'market', severity: 'warning', ...more },
});
const alert = (bank, more = {}) => ({
  ...{ id: `cluster:${bank}`, severity: 'warning', acknowledged: null, silenced: false, cause: 'market', ...more },
});
const seqs = (events) => events.map(({ seq }) => seq);

test('hits, refits and moves among the low ART classes are left out, and nothing comes twice', () => {
  const noise = [
    { seq: 2, type: 'hit' },
    move(3, 'A', { cause: 'refit' }),
    move(4, 'A', { scheme: 'art', severity: 'info' }),
  ];
  const merged = mergeEvents([move(5, 'B')], [move(1, 'A'), ...noise, move(5, 'B'), move(6, 'C', { scheme: 'art' })]);
  expect(seqs(merged)).toEqual([6, 5, 1]);
});

test('a screen that runs for months keeps only the newest events', () => {
  const merged = mergeEvents(
    [],
    Array.from({ length: 5000 }, (_, seq) => move(seq, 'A')),
  );
  expect([merged.length, merged[0].seq]).toEqual([400, 4999]);
});

test('a provisional downgrade shows until its date is sealed', () => {
  const events = [move(1, 'A', { status: 'provisional' })];
  expect(withoutSettled(events, '2023-03-08')).toEqual(events);
  expect(withoutSettled(events, '2023-03-09')).toEqual([]);
});

test("yesterday's critical alert stays on top until someone takes it up", () => {
  const events = [move(3, 'C', { date: '2023-03-10' }), move(2, 'B'), move(1, 'A', { severity: 'critical' })];
  const pinnedWith = (state) =>
    seqs(arrangeFeed(events, [alert('A', { severity: 'critical', ...state }), alert('B'), alert('C')], 2).pinned);
  expect(pinnedWith({})).toEqual([1, 3]);
  expect(pinnedWith({ acknowledged: { by: null } })).toEqual([3, 2]);
  expect(pinnedWith({ silenced: true })).toEqual([3, 2]);
});

test('the rest go by date, then gravity; an upgrade is no alarm, and a correction is news when it comes', () => {
  const events = [
    { seq: 5, type: 'correction', date: '2023-03-01', severity: 'info' },
    move(4, 'D', { date: '2023-03-10', direction: 'upgrade' }),
    move(3, 'C', { date: '2023-03-10' }),
    move(2, 'B'),
    move(1, 'A', { severity: 'critical' }),
  ];
  expect(seqs(arrangeFeed(events, [], 3).latest)).toEqual([3, 5, 4, 1, 2]);
});
