import { expect, test } from 'vitest';
import { mergeEvents, storiesOf, withoutSettled } from '../../src/wallboard/logic/stories.js';

const move = (seq, bank, more = {}) => ({
  ...{
    seq,
    bank,
    type: 'transition',
    date: '2023-03-09',
    scheme: 'cluster',
    direction: 'downgrade',
    from: 3,
    to: 2,
    drivers: [],
  },
  ...{ status: 'confirmed', cause: 'market', severity: 'warning', ...more },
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

test("a bank's grades and shocks of one date are one story, with its latest price", () => {
  const news = {
    ...{ bank: 'SIVB', name: 'SVB', date: '2023-03-09', status: 'provisional', cause: 'market', severity: 'warning' },
    ...{
      direction: 'downgrade',
      grade_rank: null,
      market_return: null,
      possible_split: null,
      systemic: [],
      drivers: [],
    },
  };
  const stories = storiesOf([
    { ...news, seq: 4, type: 'grade', from: 'D', to: 'E', price: 150, return: -0.44, severity: 'critical' },
    { ...news, seq: 3, type: 'shock', bank: 'FRC', name: 'FRC', price: 96, return: -0.17, grade: 'C' },
    { ...news, seq: 2, type: 'shock', price: 230, return: -0.14 },
    { ...news, seq: 1, type: 'grade', from: 'C', to: 'D', price: 230, return: -0.14 },
  ]);
  expect(stories.map(({ severity, text }) => [severity, text])).toEqual([
    ['critical', 'SVB (SIVB) down 44% at 150.00; grade C to E; provisional until the close'],
    ['warning', 'FRC down 17% at 96.00; grade C; provisional until the close'],
  ]);
});

test('stories go by date, then gravity; an upgrade is no alarm, and a correction is news when it comes', () => {
  const events = [
    { seq: 5, type: 'correction', date: '2023-03-01', severity: 'info' },
    move(4, 'D', { date: '2023-03-10', direction: 'upgrade' }),
    move(3, 'C', { date: '2023-03-10' }),
    move(2, 'B'),
    move(1, 'A', { severity: 'critical' }),
  ];
  expect(seqs(storiesOf(events).map(({ lead }) => lead))).toEqual([3, 5, 4, 1, 2]);
});
