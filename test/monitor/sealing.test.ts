import { describe, expect, test } from 'vitest';
import { emptyDataset } from '../../src/core/data.js';
import { formatDay, toDay } from '../../src/core/dates.js';
import { Random } from '../../src/core/random.js';
import { takeJournal } from '../../src/monitor/intake/intake.js';
import { replay } from '../../src/library.js';
import { eventsOfSeals, replaySeals } from '../../src/monitor/replay.js';
import { eventSchema } from '../../src/protocol/event-schema.js';
import { simulateDataset } from '../../src/studies/simulation/simulate.js';
import { encodeCheckpoint } from '../../src/store/checkpoint-format.js';
import { sealedEvents } from '../support/feed.js';
import {
  checkpointOf,
  quote,
  closeOf,
  clusterMoves,
  data,
  days,
  fit,
  model,
  monitorFrom,
  SAFE,
  WARM,
  withClose,
} from './harness.js';

const replayed = [...replay(data, model, { from: days[0].date })];
const reasons = (outcome) => outcome.rejected.map(({ reason }) => reason);

describe('replay', () => {
  test('announces every kind of daily event, each with an id of its own and in the stated shape', () => {
    for (const event of replayed) expect(eventSchema.parse(event)).toEqual(event);
    expect(new Set(replayed.map(({ id }) => id)).size).toBe(replayed.length);
    expect(replayed.map(({ type }) => type)).toEqual(expect.arrayContaining(['hit', 'transition', 'watchlist']));
  });

  test("sorts a date's events by type and bank", () => {
    const keys = replayed.map(({ date, type, bank = '' }) => `${date} ${type} ${bank}`);
    expect(keys).toEqual(keys.toSorted());
  });

  test('each transition starts where the one before ended, and only a move of the market has drivers', () => {
    const levels = new Map();
    for (const event of replayed.filter(({ type }) => type === 'transition')) {
      const key = `${event.scheme} ${event.bank}`;
      expect(event.from).toBe(levels.get(key) ?? event.from);
      levels.set(key, event.to);
      if (event.cause !== 'market') expect(event.drivers).toEqual([]);
      if (event.cause === 'refit') expect(event).toMatchObject({ scheme: 'art', severity: 'info' });
    }
  });

  test('gives the same events, to the bit, with the indicators in a second thread', () => {
    const wider = simulateDataset({ banks: 24, years: 2, seed: 4 });
    const eventsWith = (options) => [...eventsOfSeals(replaySeals(wider, model, options))];
    const plain = eventsWith({});
    expect(eventsWith({ inThread: true })).toEqual(plain);
    expect(eventsWith({ inThread: true, to: WARM })).toEqual(plain.filter(({ date }) => toDay(date) <= WARM));
  });

  test('a failure in the second thread stops the replay with its cause', () => {
    // Only that thread reads the figures of reports.
    const broken = { ...data, reports: data.reports.map((report) => ({ ...report, figures: null })) };
    expect(() => [...replaySeals(broken, model, { inThread: true })]).toThrow(
      /^The thread that computes the indicators failed: Cannot read properties of null \(reading '\w+'\)$/,
    );
  });

  test('no result for a date changes when later data is added', () => {
    const last = toDay('2025-10-15');
    const rows = data.prices.day.findIndex((day) => day > last);
    const columns = Object.entries(data.prices).map(([name, column]) => [
      name,
      name === 'ids' ? column : column.slice(0, rows),
    ]);
    const [reports, fx, splits] = [data.reports, data.fx, data.splits].map((all) =>
      all.filter(({ day }) => day <= last),
    );
    const shorter = { ...data, prices: Object.fromEntries(columns), reports, fx, splits };
    expect([...replay(shorter, model, { from: days[0].date })]).toEqual(
      replayed.filter(({ date }) => toDay(date) <= last),
    );
  });

  test('announces the network at each seal when asked, and a bank when it turns into a leading transmitter', () => {
    const settings = { ...data.settings, network: { ...data.settings.network, replicates: 100 } };
    const events = [...replay({ ...data, settings }, model, { from: days[0].date, network: true })];
    const [updates, leaders] = ['update', 'leader'].map((wanted) => events.filter(({ action }) => action === wanted));
    expect(sealedEvents(events)).toEqual(sealedEvents(replayed));
    expect(updates.map(({ date }) => date)).toEqual(days.map(({ date }) => date));
    expect(leaders).not.toEqual([]);
    for (const { bank, date } of leaders) {
      const strongest = updates.find((update) => update.date === date).banks.slice(0, 2);
      expect(strongest.map(({ id }) => id)).toContain(bank);
    }
  });

  test('refuses a model that was fitted under other constants', () => {
    const settings = { ...data.settings, method: { ...data.settings.method, lambda: 0.9 } };
    expect(() => [...replay({ ...data, settings }, model)]).toThrow(/lambda is 0.98 in the model and 0.9 here/);
  });
});

describe('live dates', () => {
  test('give the events of a replay, with three dates mixed up at a time, repeats, and seals on holidays', () => {
    const { send, log } = monitorFrom();
    const random = new Random(11);
    for (let first = 0; first < days.length; first += 3) {
      const some = days.slice(first, first + 3);
      const ticks = some.flatMap((day) => day.ticks);
      const mixed = random.shuffle([...ticks, ...ticks.slice(0, 5)]);
      while (mixed.length > 0) expect(send(mixed.splice(0, 1 + random.below(40))).rejected).toEqual([]);
      const dayBeforeNext = days[first + 3] ? toDay(days[first + 3].date) - 1 : toDay(some.at(-1).date);
      send([{ type: 'seal', date: formatDay(dayBeforeNext) }]);
    }
    expect(sealedEvents(log)).toEqual(sealedEvents(replayed));
  });

  test('are sealed unasked once every bank, index and currency has reported', () => {
    const { send, monitor } = monitorFrom();
    const most = Math.max(...days.slice(0, 8).map(({ ticks }) => ticks.length));
    const { ticks, date } = days.find((day) => day.ticks.length === most);
    for (const lacking of [ticks[0], ticks.at(-1), closeOf({ ticks }, SAFE.index)]) {
      const other = monitorFrom();
      other.send(
        ticks.filter((tick) => tick !== lacking),
        { auto: true },
      );
      expect(other.monitor.lastSealed).toBe(WARM);
    }
    expect(send(ticks, { auto: true }).journal.find(({ type }) => type === 'seal')).toMatchObject({ date });
    expect(formatDay(monitor.lastSealed)).toBe(date);
  });

  test('a checkpoint on any date, with the journal after it, gives the monitor back', () => {
    const unbroken = monitorFrom();
    let broken = monitorFrom();
    const events = days.slice(0, 35).flatMap(({ ticks, seal }, at) => {
      unbroken.play([{ ticks, seal }]);
      if (at % 4 !== 0) return broken.play([{ ticks, seal }]);
      const recovered = broken.restarted();
      const before = broken.send(ticks.slice(0, 9));
      takeJournal(recovered.monitor, broken.journal.at(-1));
      broken = recovered;
      return [...before.events, ...broken.play([{ ticks, seal }])];
    });
    expect(sealedEvents(events)).toEqual(sealedEvents(unbroken.log));
    expect(broken.banks()).toEqual(unbroken.banks());
  });

  test('a checkpoint that is read between quotes is that of the moment when it was begun', () => {
    const [quoted, still] = [monitorFrom(), monitorFrom()];
    for (const each of [quoted, still]) each.play(days.slice(0, 12));
    const parts = [];
    for (const part of encodeCheckpoint(quoted.monitor.checkpoint())) {
      const second = parts.push(part);
      expect(quoted.send([quote(second, SAFE.close / (1 + second), { date: days[12].date })]).rejected).toEqual([]);
    }
    const bytes = Buffer.concat(parts);
    const recovered = monitorFrom([bytes.subarray(0, 2), bytes.subarray(2, 5001), bytes.subarray(5001)]);
    const correction = [{ ...closeOf(days[4]), close: closeOf(days[4]).close * 0.9 }];
    expect(recovered.send(correction).events).toEqual(still.send(correction).events);
    expect(recovered.play(days.slice(12, 15))).toEqual(still.play(days.slice(12, 15)));
    expect(recovered.banks()).toEqual(still.banks());
    expect(() => monitorFrom(parts.slice(0, -1))).toThrow('ends too soon');
  });

  test('a declared split raises no alert', () => {
    const [plain, split] = [monitorFrom(), monitorFrom()];
    const halved = ({ close, bid, ask, volume }) => ({
      close: close / 2,
      bid: bid && bid / 2,
      ask: ask && ask / 2,
      volume: volume && volume * 2,
    });
    split.send([{ type: 'split', id: SAFE.id, date: days[0].date, ratio: 2 }]);
    for (const day of days.slice(0, 3)) {
      for (const [each, { ticks, seal }] of [
        [plain, day],
        [split, withClose(day, halved(closeOf(day)))],
      ]) {
        each.send(ticks);
        each.send([seal]);
      }
    }
    expect(sealedEvents(split.log)).toEqual(sealedEvents(plain.log));
    expect(split.log.map(({ id }) => id)).toEqual(plain.log.map(({ id }) => id));
    expect(split.bank(SAFE.id).indicators).toEqual(plain.bank(SAFE.id).indicators);
  });
});

describe('bad messages', () => {
  test('are refused one by one, with the cause, and leave the results of the clean series', () => {
    const [clean, dirty] = [monitorFrom(), monitorFrom()];
    const good = closeOf(days[0]);
    const bad = [
      ...[null, '', '12', 0, -1, undefined].map((close) => ({ ...good, close })),
      { ...good, date: '2025-02-30' },
      { ...good, marketcap: 5 },
      { ...good, id: 'NOPE' },
      { ...good, date: '2052-09-01' },
      { type: 'seal', date: '2052-09-01' },
      { type: 'report', id: SAFE.index, period_end: '2025-06-30' },
      { type: 'trade' },
    ];
    const outcome = dirty.send([...days[0].ticks, ...bad, days[0].seal]);
    expect(outcome.rejected.map(({ index }) => index - days[0].ticks.length)).toEqual([...bad.keys()]);
    expect(reasons(outcome)).toEqual(
      [
        ...[/close: must be a number above 0, not null/, /close: .* not ""/, /close: .* not "12"/],
        ...[/close: must be a number above 0, not 0/, /close: .* not -1/, /close: is missing/],
        ...[/date: must be a real date/, /marketcap/, /"NOPE" is neither/, /over 14 days past/, /over 14 days past/],
        ...[/is not a bank/, /type: must be one of quote, close/],
      ].map((pattern) => expect.stringMatching(pattern)),
    );
    clean.play([days[0]]);
    expect(dirty.banks()).toEqual(clean.banks());
  });

  test('a far date is taken where the feed says to jump', () => {
    const { send, monitor } = monitorFrom();
    const { ticks, seal } = days[30];
    expect(send([{ ...ticks[0], jump: true }, ...ticks.slice(1), seal]).rejected).toEqual([]);
    expect(formatDay(monitor.lastSealed)).toBe(seal.date);
  });
});

describe('corrections', () => {
  const crash = (day) => withClose(day, { close: closeOf(day).close * 0.3 });

  test('a wrong close that is corrected gives the state of a clean run, one correction and the net change', () => {
    const [clean, wrong] = [monitorFrom(), monitorFrom()];
    clean.play(days.slice(0, 12));
    wrong.play([...days.slice(0, 2), crash(days[2]), ...days.slice(3, 12)]);
    const told = wrong.bank(SAFE.id).rating;

    const { events, history } = wrong.send([closeOf(days[2])]);

    expect(wrong.banks()).toEqual(clean.banks());
    expect(events.filter(({ type }) => type === 'correction')).toMatchObject([
      { bank: SAFE.id, date: days[2].date, late: false },
    ]);
    expect(clusterMoves(events)).toMatchObject([{ from: told, to: clean.bank(SAFE.id).rating, cause: 'correction' }]);
    expect(history.map(({ date }) => date)).toEqual(days.slice(2, 12).map(({ date }) => date));
    expect(wrong.restarted().play(days.slice(12, 30))).toEqual(clean.play(days.slice(12, 30)));
  });

  test('a late close, rate and index give the state of a clean run', () => {
    const [clean, late] = [monitorFrom(), monitorFrom()];
    const held = [closeOf(days[1]), closeOf(days[1], SAFE.index), days[1].ticks[0]];
    clean.play(days.slice(0, 3));
    late.play([days[0], { ...days[1], ticks: days[1].ticks.filter((tick) => !held.includes(tick)) }, days[2]]);
    expect(late.send(held).events.slice(0, 3)).toMatchObject(held.map(() => ({ type: 'correction', late: true })));
    expect(late.banks()).toEqual(clean.banks());
  });

  test('give the state of a clean run however far back they reach, across restarts', () => {
    const clean = monitorFrom();
    let corrected = monitorFrom();
    let next = 0;
    for (const back of [0, 9, 3, 7, 1, 9, 5]) {
      const run = days.slice(next, (next += back + 1));
      const right = run[0].ticks.at(-1);
      clean.play(run);
      corrected.play([withClose(run[0], { close: right.close / 2 }, right.id), ...run.slice(1)]);
      if (back % 3 === 0) corrected = corrected.restarted();
      expect(corrected.send([right]).rejected).toEqual([]);
      expect(corrected.banks()).toEqual(clean.banks());
    }
  });

  test('reach ten dates back, on every date, and an older one is told how to rebuild', () => {
    const { send, play } = monitorFrom();
    play(days.slice(0, 10));
    for (let last = 10; last < 24; last++) {
      play([days[last]]);
      const changed = (back) => ({ ...days[last - back].ticks.at(-1), volume: last });
      expect(send([changed(9), changed(10)]).rejected).toEqual([
        { index: 1, reason: expect.stringMatching(/too old.*--state/) },
      ]);
    }
  });

  test('a repeat changes nothing, however old, and does not bring back a value that was corrected', () => {
    const { send, play, banks } = monitorFrom();
    play(days.slice(0, 20));
    send([closeOf(crash(days[19]))]);
    const before = banks();
    expect(send(days.slice(0, 20).flatMap(({ ticks, seal }) => [...ticks, seal]))).toMatchObject({
      rejected: [],
      journal: [],
      events: [],
    });
    expect(banks()).toEqual(before);
    expect(send([{ ...closeOf(days[19]), revision: 1 }]).events[0]).toMatchObject({ type: 'correction' });
  });

  test('going back and forth never repeats an id', () => {
    const { send, play, log } = monitorFrom();
    play([days[0]]);
    for (const revision of [1, 2]) for (const day of [crash(days[0]), days[0]]) send([{ ...closeOf(day), revision }]);
    expect(clusterMoves(log).map(({ direction }) => direction)).toEqual([
      'downgrade',
      'upgrade',
      'downgrade',
      'upgrade',
    ]);
    expect(new Set(log.map(({ id }) => id)).size).toBe(log.length);
  });

  test('a report with no date counts from the open one, and its repeat is no restatement', () => {
    const { send, play, bank } = monitorFrom();
    const report = { type: 'report', id: SAFE.id, period_end: '2025-08-29', total_assets: 1000, total_equity: 10 };
    send([report]);
    expect(bank(SAFE.id).indicators.ComEqy2Ast).not.toBe(0.01);
    play([days[0]]);
    expect(bank(SAFE.id).indicators.ComEqy2Ast).toBe(0.01);
    expect(send([report]).journal).toEqual([]);
  });
});

describe('banks that come and go', () => {
  test('a feed that stops is announced once, leaves the ranks after 14 days, and is announced when back', () => {
    const { play, bank } = monitorFrom();
    const staleOf = (events) => events.filter((event) => event.type === 'stale' && event.instrument === SAFE.id);
    const silent = days.slice(0, 12).map((day) => withClose(day, undefined));
    expect(staleOf(play(silent.slice(0, 5)))).toMatchObject([
      { status: 'stale', since: SAFE.date, date: days[1].date },
    ]);
    expect(bank(SAFE.id)).toMatchObject({ status: 'rated', stale: true });
    expect(staleOf(play(silent.slice(5)))).toEqual([]);
    expect(bank(SAFE.id)).toMatchObject({ status: 'lapsed', rank: null });
    expect(staleOf(play([days[12]]))).toMatchObject([{ status: 'recovered' }]);
  });

  test('holidays raise no stale event', () => {
    expect(replayed.filter(({ type }) => type === 'stale')).toEqual([]);
  });

  test('a retired bank leaves the ranks, also with hindsight, and its later closes are refused', () => {
    const { send, play, bank, restarted } = monitorFrom();
    play(days.slice(0, 3));
    send([{ type: 'bank', id: SAFE.id, until: days[0].date }]);
    expect(bank(SAFE.id)).toMatchObject({
      name: SAFE.name,
      status: 'retired',
      rank: null,
      date: days[0].date,
      peers: 15,
    });
    expect(restarted().bank(SAFE.id)).toEqual(bank(SAFE.id));
    expect(reasons(send([closeOf(days[3])]))).toEqual([`${SAFE.id} was retired after ${days[0].date}`]);
  });

  test('what its history rests on cannot be changed', () => {
    const outcome = monitorFrom().send([
      { type: 'bank', id: SAFE.id, currency: 'XTS' },
      { type: 'bank', id: SAFE.index },
    ]);
    expect(reasons(outcome)).toEqual([expect.stringMatching(/history rests on/), expect.stringMatching(/is an index/)]);
  });

  test('a monitor can start with no banks, and a new one is unrated with the reason', () => {
    const { send, bank, restarted } = monitorFrom(checkpointOf(emptyDataset(data.settings)));
    const closes = [1, 2, 3].map((day) => ({
      type: 'close',
      id: '__proto__',
      date: `2030-01-0${day}`,
      close: 10 * day,
    }));
    const outcome = send([
      { type: 'bank', id: '__proto__', index: 'NEW' },
      ...closes,
      { type: 'seal', date: '2030-01-03' },
    ]);
    expect(outcome.rejected).toEqual([]);
    expect(bank('__proto__')).toMatchObject({
      close: 30,
      return: 0.5,
      score: null,
      reason: expect.stringMatching(/warming up/),
    });
    expect(restarted().bank('__proto__')).toEqual(bank('__proto__'));
  });
});

describe('a model swap', () => {
  const other = fit(2, WARM, [3]);

  test('re-rates at once, marks the changes as its own, and outlasts a correction and a restart', () => {
    const { send, play, banks, restarted } = monitorFrom();
    play(days.slice(0, 2));
    const before = banks();
    const { events } = send([{ type: 'model', model: other }]);

    const changed = banks().filter(({ rating }, at) => rating !== before[at].rating);
    expect(changed.length).toBeGreaterThan(0);
    expect(events[0]).toMatchObject({ type: 'model', action: 'swap', model: other.id });
    expect(
      events
        .filter(({ type }) => type === 'transition')
        .map(({ bank, to, cause }) => [bank, to, cause])
        .sort(),
    ).toEqual(changed.map(({ id, rating }) => [id, rating, 'model']).sort());

    play([days[2]]);
    const swapped = banks();
    expect(send([{ ...closeOf(days[0]), revision: 1 }]).events.map(({ type }) => type)).toEqual(['correction']);
    expect(banks()).toEqual(swapped);
    expect(restarted().banks()).toEqual(swapped);
  });
});

test('a market far from the fit is warned of once, and not for a wild day', () => {
  const { play } = monitorFrom();
  const wild = days.slice(0, 30).map((day, at) => ({
    ...day,
    ticks: day.ticks.map((tick) => (tick.type === 'close' && at % 2 ? { ...tick, close: tick.close * 0.6 } : tick)),
  }));
  const warnings = (events) => events.filter(({ type }) => type === 'model');
  expect(warnings(play(wild.slice(0, 5)))).toEqual([]);
  expect(warnings(play(wild.slice(5)))).toMatchObject([{ action: 'drift', severity: 'warning' }]);
});
