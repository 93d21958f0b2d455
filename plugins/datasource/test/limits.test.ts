// What takes more data, or worse timing, than a small monitor gives.
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Trails } from '../src/live/trails.js';
import { EventWindow } from '../src/views/event-window.js';
import { lacks, sealedView } from '../src/views/view.js';
import './support/browser.js';

// The code under test imports it and never calls it.
vi.mock('@grafana/data', () => ({}));

const ALL_TIME = () => ({ from: 0, to: Infinity });

afterEach(() => {
  vi.useRealTimers();
  sessionStorage.clear();
});

describe('a long log', () => {
  /** Every `gap`th of its events is critical. */
  function criticalWindow(gap, limit) {
    const pages = [];
    const eventLog = async ({ after, before, limit }) => {
      pages.push(before);
      const seqs = Array.from({ length: Math.min(limit, before - after - 1) }, (_, at) => before - 1 - at);
      return { events: seqs.map((seq) => ({ seq, type: 'hit', severity: seq % gap === 0 ? 'critical' : 'info' })) };
    };
    const window = new EventWindow({ query: { severity: 'critical' }, client: { eventLog }, span: ALL_TIME }, limit);
    async function read(seq) {
      const { events, isCut } = await window.read({ epoch: 'one', seq });
      return { seqs: events.map((event) => event.seq), isCut };
    }
    return { pages, read };
  }

  test('is paged back to its start, and from then on only its new end is read', async () => {
    const { pages, read } = criticalWindow(500, 6);
    expect(await read(2999)).toEqual({ seqs: [2500, 2000, 1500, 1000, 500], isCut: false });
    expect(await read(4000)).toEqual({ seqs: [4000, 3500, 3000, 2500, 2000, 1500], isCut: true });
    expect(await read(3999)).toMatchObject({ isCut: true });
    expect(pages).toEqual([3000, 2000, 1000, 4001, 3001]);
  });

  test('is not searched without end, and the result says so', async () => {
    const { pages, read } = criticalWindow(1e9, 6);
    expect(await read(1e6)).toEqual({ seqs: [], isCut: true });
    expect(pages).toHaveLength(50);
  });
});

test('history that lags behind a seal is asked for again, until it has caught up', async () => {
  vi.useFakeTimers();
  const stored = [{ date: '2025-09-01' }];
  const fetch = vi.fn(async ({ date }, dates) => ({ frames: [...stored], isBehind: lacks(stored, date, dates) }));
  const view = sealedView({ span: ALL_TIME }, fetch);
  const readLater = () => (vi.advanceTimersByTime(5000), view.read({ epoch: 'one', seq: 1, date: '2025-09-02' }));

  expect(await readLater()).toHaveLength(1);
  stored.push({ date: '2025-09-02' });
  expect(await readLater()).toHaveLength(2);
  await readLater();
  expect(fetch).toHaveBeenCalledTimes(2);
  expect(lacks([], '2025-09-02', { to: '2025-09-01' })).toBe(false);
});

describe('a trail', () => {
  function fill(trails, key, count) {
    for (let at = 0; at < count; at++) trails.add(key, String(at).padStart(6, '0'), [at, at, [at / 7]]);
  }

  test('stays bounded, and keeps its start and its recent detail', () => {
    const trails = new Trails('thinned');
    fill(trails, 'bank', 10_000);
    const times = trails.points('bank').map(([time]) => time);
    expect(times.length).toBeLessThanOrEqual(2000);
    expect([times[0], times.at(-1000), times.at(-1)]).toEqual([0, 9000, 9999]);
  });

  test('passes over repeats and late readings, and takes a revision', () => {
    const trails = new Trails('ordered');
    const readings = [
      ['09:01', 1],
      ['09:01', 1],
      ['09:00', 2],
      ['09:01', null],
    ];
    for (const [position, value] of readings) trails.add('bank', position, [0, 0, [value]]);
    expect(trails.points('bank').map(([, , [value]]) => value)).toEqual([1, null]);
  });

  test('is stored only while there is room, the newest first, and damaged storage is ignored', () => {
    sessionStorage.setItem('stored', '[["cut sho');
    const trails = new Trails('stored');
    for (let bank = 0; bank < 40; bank++) fill(trails, `bank ${bank}`, 2000);
    window.dispatchEvent(new window.Event('pagehide'));
    expect(sessionStorage.getItem('stored').length).toBeLessThan(1_001_000);
    const reloaded = new Trails('stored');
    expect(reloaded.points('bank 39')).toEqual(trails.points('bank 39'));
    expect(reloaded.points('bank 0')).toEqual([]);
  });
});
