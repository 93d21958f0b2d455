// What every store must do. Each implementation's test file calls these with its own way to open one.
import { beforeEach, describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { toDay } from '../../src/core/dates.js';
import { INDICATORS, READING_WIDTH } from '../../src/methods/indicators/catalogue.js';
import { indicatorValues } from '../../src/monitor/views/banks.js';

const AWKWARD_IDS = ['A', 'A1', 'A"', "O'Brien", 'a,b=c d', '__proto__', 'Crédit 銀行 🏦', 'back\\', '[x', '+'];
const bytesOf = (text) => [Buffer.from(text)];
const joined = ({ entry, seq, parts }) => [entry, seq, Buffer.concat([...parts]).toString('latin1')];

export function eventOf(seq, { bank = 'A', date = '2025-01-02', severity = 'info' } = {}) {
  const common = { seq, id: `event:${seq}`, date, time: '2026-01-02T03:04:05.678Z', severity };
  if (bank === null) return { type: 'model', ...common, action: 'drift', model: 'm', message: 'line\nbreak' };
  const about = { bank, name: bank, country: null, region: null };
  return { type: 'hit', ...common, ...about, measure: 'VaR', return: -(0.1 + 0.2), var: 5e-324, count: 1, window: 250 };
}

const eventsOf = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => eventOf(first + at));

/** `openEmpty` resolves to `{ store, reopen }`, where `reopen` gives the store as the next process would find it. */
export function describeStateStore(name, openEmpty) {
  describe(`${name} as a state store`, () => {
    let store, reopen;
    beforeEach(async () => void ({ store, reopen } = await openEmpty()));
    const seqsOf = async (query) => (await store.readEvents({ limit: 100, ...query })).map((event) => event.seq);

    it('holds nothing until it is created, and is created once', async () => {
      expect(await store.readCheckpoint()).toBeUndefined();
      await store.create(bytesOf('first'));
      const head = await store.head();
      expect(head).toEqual({ epoch: expect.any(String), seq: 0, oldestSeq: 1 });
      await expect(store.create(bytesOf('second'))).rejects.toThrow('has a log already');

      store = await reopen();
      expect(await store.head()).toEqual(head);
      expect(joined(await store.readCheckpoint())).toEqual([0, 0, 'first']);
      expect(await store.readJournal(0, 10)).toEqual([]);
      expect(await seqsOf({})).toEqual([]);
    });

    it('keeps each entry with its events', async () => {
      await store.create(bytesOf('first'));
      const texts = ['["one"]', '["Crédit 🏦"]', '[]'];
      await store.commit({ entry: 1, text: texts[0] }, eventsOf(1, 2));
      await store.commit({ entry: 2, text: texts[1] }, []);
      await store.commit({ entry: 3, text: texts[2] }, eventsOf(3, 3));

      store = await reopen();
      expect(await store.head()).toMatchObject({ seq: 3, oldestSeq: 1 });
      expect(await store.readEvents({ limit: 10 })).toEqual(eventsOf(1, 3));
      expect(await store.readJournal(0, 10)).toEqual(texts.map((text, at) => ({ entry: at + 1, text })));
      expect(await store.readJournal(1, 1)).toEqual([{ entry: 2, text: texts[1] }]);
      expect(await store.readJournal(3, 10)).toEqual([]);
    });

    it('writes nothing of a commit that clashes, and never doubles one that is sent again', async () => {
      await store.create(bytesOf('first'));
      await store.commit({ entry: 1, text: 'one' }, eventsOf(1, 2));
      await expect(store.commit({ entry: 1, text: 'other' }, eventsOf(3, 3))).rejects.toThrow();
      await expect(store.commit({ entry: 2, text: 'two' }, eventsOf(2, 3))).rejects.toThrow();
      await store.commit({ entry: 1, text: 'one' }, eventsOf(1, 2)).catch(() => undefined);
      expect(await store.readJournal(0, 10)).toEqual([{ entry: 1, text: 'one' }]);
      expect(await seqsOf({})).toEqual([1, 2]);
      expect((await store.head()).seq).toBe(2);
    });

    it('answers any query as a filter over the whole log would', async () => {
      const random = new Random(5);
      const pick = (list) => list[random.below(list.length)];
      const perhaps = (value) => (random.below(2) === 0 ? value : undefined);
      const dates = ['2024-12-31', '2025-01-02', '2025-01-03'];
      const bank = () => (random.below(2) === 0 ? 'A' : pick([...AWKWARD_IDS, null]));
      const all = Array.from({ length: 2600 }, (_, at) =>
        eventOf(at + 1, { bank: bank(), date: pick(dates), severity: pick(['info', 'info', 'warning', 'critical']) }),
      );
      await store.create(bytesOf('first'));
      await store.commit({ entry: 1, text: 'many' }, all);

      for (let round = 0; round < 120; round++) {
        const query = {
          after: perhaps(pick([0, random.below(2700)])),
          before: perhaps(pick([0, random.below(2700), 9999])),
          bank: perhaps(pick([...AWKWARD_IDS, 'A', 'A', 'nobody', ''])),
          types: perhaps(pick([['hit'], ['model'], ['model', 'hit'], ['stale'], []])),
          severities: perhaps(pick([['critical'], ['warning', 'critical']])),
          from: perhaps(pick(dates)),
          to: perhaps(pick(dates)),
          newestFirst: perhaps(true),
          limit: pick([1, 7, 1000, 1500, 10_000]),
        };
        const matches = all.filter(
          (event) =>
            event.seq > (query.after ?? 0) &&
            event.seq < (query.before ?? Infinity) &&
            (query.bank === undefined || event.bank === query.bank) &&
            (query.types?.includes(event.type) ?? true) &&
            (query.severities?.includes(event.severity) ?? true) &&
            event.date >= (query.from ?? '') &&
            event.date <= (query.to ?? 'z'),
        );
        const expected = (query.newestFirst ? matches.reverse() : matches).slice(0, query.limit);
        expect(await seqsOf(query), JSON.stringify(query)).toEqual(expected.map((event) => event.seq));
      }
      for (const newestFirst of [false, true]) {
        expect(await seqsOf({ newestFirst, limit: 9999 })).toHaveLength(all.length);
        const ofA = await seqsOf({ newestFirst, bank: 'A', limit: 9999 });
        expect(ofA).toHaveLength(all.filter((event) => event.bank === 'A').length);
      }
    });

    it('keeps the old checkpoint when a new one is given up, and commits while one is written', async () => {
      function* givenUp() {
        yield* ['a', 'b', 'c', 'd'].flatMap(bytesOf);
        throw new Error('given up');
      }
      await store.create(['fi', 'r', 'st'].flatMap(bytesOf));
      await store.commit({ entry: 1, text: '1' }, []);
      await expect(store.saveCheckpoint({ entry: 1, seq: 0, parts: givenUp() })).rejects.toThrow('given up');
      store = await reopen();
      expect(joined(await store.readCheckpoint())).toEqual([0, 0, 'first']);

      const saving = store.saveCheckpoint({ entry: 1, seq: 0, parts: ['x', 'y'].flatMap(bytesOf) });
      await Promise.all([saving, store.commit({ entry: 2, text: '2' }, [])]);
      expect(joined(await store.readCheckpoint())).toEqual([1, 0, 'xy']);
      expect(await store.readJournal(0, 10)).toEqual([{ entry: 2, text: '2' }]);
    });

    it('replaces the checkpoint whole, and drops only the entries that it holds', async () => {
      const random = new Random(2);
      const large = Uint8Array.from({ length: 2.5 * 2 ** 20 }, () => random.below(256)).subarray(3);
      await store.create(bytesOf('first'));
      for (const entry of [1, 2, 3]) await store.commit({ entry, text: `${entry}` }, eventsOf(entry, entry));
      await store.saveCheckpoint({ entry: 2, seq: 2, parts: [large.subarray(0, 7), large.subarray(7)] });

      store = await reopen();
      const stored = await store.readCheckpoint();
      expect([stored.entry, stored.seq, Buffer.compare(Buffer.concat([...stored.parts]), large)]).toEqual([2, 2, 0]);
      expect(await store.readJournal(0, 10)).toEqual([{ entry: 3, text: '3' }]);
      expect(await seqsOf({})).toEqual([1, 2, 3]);

      await store.saveCheckpoint({ entry: 3, seq: 3, parts: bytesOf('small') });
      expect(joined(await store.readCheckpoint())).toEqual([3, 3, 'small']);
      expect(await store.readJournal(0, 10)).toEqual([]);
      await store.commit({ entry: 4, text: '4' }, []);
      expect(await store.readJournal(3, 10)).toEqual([{ entry: 4, text: '4' }]);
    });

    it('drops old events, and goes on counting when none is left', async () => {
      await store.create(bytesOf('first'));
      await store.commit({ entry: 1, text: 'many' }, eventsOf(1, 2500));
      await store.dropEventsBefore(1);
      expect(await store.head()).toMatchObject({ seq: 2500, oldestSeq: 1 });
      await store.dropEventsBefore(2499);
      expect(await store.head()).toMatchObject({ seq: 2500, oldestSeq: 2499 });
      expect([await seqsOf({}), await seqsOf({ bank: 'A' })]).toEqual(Array(2).fill([2499, 2500]));

      await store.dropEventsBefore(2501);
      expect(await store.head()).toMatchObject({ seq: 2500, oldestSeq: 2501 });
      await store.commit({ entry: 2, text: 'more' }, eventsOf(2501, 2501));
      expect(await seqsOf({})).toEqual([2501]);
    });

    it('keeps documents, from before the log on', async () => {
      expect(await store.getDocument('__proto__')).toBeUndefined();
      await store.putDocument('__proto__', 'old');
      await store.putDocument('empty', '');
      await store.create(bytesOf('first'));
      expect(await store.getDocument('__proto__')).toBe('old');
      await store.putDocument('__proto__', 'neu: ü');

      store = await reopen();
      expect([await store.getDocument('__proto__'), await store.getDocument('empty')]).toEqual(['neu: ü', '']);
    });
  });
}

export function dayOf(date, ids, close) {
  const reading = Float64Array.from({ length: READING_WIDTH }, (_, slot) =>
    slot % 5 === 0 ? NaN : close / (slot + 2),
  );
  const rated = { rank: 1, score: 0, cluster: 2, rating: 1, art_class: null, watchlist: true, hits: ['VaR', 'VaRHW'] };
  const others = { transmission: 0.25, reception: null, net: null, gsib_bucket: 0, gsib_to_next_bucket: null };
  const graded =
    close > 1
      ? { grade: 'D', probability: close / 100, shock: 'slide' }
      : { grade: null, probability: null, shock: null };
  const row = { date, close, return: null, peers: ids.length, ...rated, ...others, ...graded };
  const area = { date, banks: 1, mean_cluster: close, mean_rating: 1, weighting: 'equal', soundness: null };
  const system = { date, peers: ids.length, clusters: [0, ids.length], ratings: [ids.length, 0], mean_score: close };
  return {
    date,
    banks: ids.map((id) => ({ ...row, id, name: id, country: id, region: id, reading })),
    areas: ['country', 'region'].flatMap((kind) => ids.map((name) => ({ ...area, kind, name }))),
    system: {
      ...system,
      watchlist: 1,
      network_index: null,
      network_equal_index: 2.5,
      network_density: 0,
      srisk: close > 1 ? 1200.5 : null,
      srisk_banks: 3,
      grades: close > 1 ? [1, 0, 3, 2, 4] : null,
    },
    /** As `bankHistory` gives it back. */
    bankDay: { ...row, indicators: indicatorValues(reading, INDICATORS) },
  };
}

/** `openEmpty` resolves to `{ store, reopen, settle }`, where `settle` waits until reads see what was written. */
export function describeHistoryStore(name, openEmpty) {
  describe(`${name} as a history store`, () => {
    let store, reopen, settle;
    beforeEach(async () => void ({ store, reopen, settle } = await openEmpty()));
    const dates = ['2024-12-30', '2024-12-31', '2025-01-02'];
    const days = dates.map((date, at) => dayOf(date, AWKWARD_IDS, 0.1 + at));
    const write = async (written) => (await store.write(written, []), settle());
    const datesOf = (rows) => rows.map((row) => row.date);

    it('gives back what was written, in order of date and to the last bit', async () => {
      await write([days[2]]);
      await write(days.slice(0, 2));
      expect([await store.isSafe(), await store.problems()]).toEqual([true, []]);

      store = await reopen();
      for (const [at, id] of AWKWARD_IDS.entries()) {
        expect(await store.bankHistory(id, {}, INDICATORS), id).toEqual(days.map((day) => day.bankDay));
        expect(await store.areaHistory('country', id, {}), id).toEqual(days.map((day) => day.areas[at]));
      }
      expect(await store.systemHistory({})).toEqual(days.map((day) => day.system));
      expect(await store.bankHistory('nobody', {}, [])).toEqual([]);
      const [{ indicators }] = await store.bankHistory('A', {}, [INDICATORS[1]]);
      expect(Object.keys(indicators)).toEqual([INDICATORS[1].name]);
    });

    it('counts both ends of a range', async () => {
      await write(days);
      const range = { from: dates[1], to: dates[1] };
      expect(datesOf(await store.bankHistory('A', range, []))).toEqual([dates[1]]);
      expect(datesOf(await store.areaHistory('region', 'A', { from: dates[1] }))).toEqual(dates.slice(1));
      expect(datesOf(await store.systemHistory({ to: dates[1] }))).toEqual(dates.slice(0, 2));

      const readings = [];
      for await (const batch of store.readings({ from: dates[1] })) readings.push(...batch);
      expect(readings).toHaveLength(2 * AWKWARD_IDS.length);
      expect(readings.filter(({ id }) => id === 'A')).toEqual(
        days.slice(1).map((day) => ({ id: 'A', day: toDay(day.date), reading: day.banks[0].reading })),
      );
    });

    it('bears a repeat, and replaces a date that is written again', async () => {
      await write(days);
      await write(days);
      const corrected = dayOf(dates[1], ['A'], 9);
      await write([corrected]);
      const closes = (await store.bankHistory('A', {}, [])).map((row) => row.close);
      expect(closes).toEqual([0.1, 9, 2.1]);
      expect(datesOf(await store.bankHistory('A1', {}, []))).toEqual([dates[0], dates[2]]);
      expect(datesOf(await store.areaHistory('country', 'A1', {}))).toEqual([dates[0], dates[2]]);
      expect(await store.systemHistory({})).toEqual([days[0].system, corrected.system, days[2].system]);
    });

    it('adds the past of a bank that joins later, and leaves the rest of those dates as it was', async () => {
      await write(days);
      await write(dates.slice(0, 2).map((date) => ({ ...dayOf(date, ['LATE'], 9), isAddition: true })));
      expect((await store.bankHistory('LATE', {}, [])).map((row) => row.close)).toEqual([9, 9]);
      expect(datesOf(await store.bankHistory('A', {}, []))).toEqual(dates);
      expect(await store.systemHistory({})).toEqual(days.map(({ system }) => system));
      expect(await store.areaHistory('country', 'LATE', {})).toEqual([]);
    });

    it("keeps a later bank's past when it is written again together with those dates, as after a restart", async () => {
      const withPast = [...days, { ...dayOf(dates[0], ['LATE'], 9), isAddition: true }];
      await write(withPast);
      await write(withPast);
      expect((await store.bankHistory('LATE', {}, [])).map((row) => row.close)).toEqual([9]);
    });

    it('drops the years before a date', async () => {
      await write(days);
      await store.dropBefore('2025-01-01');
      await settle();
      expect(datesOf(await store.bankHistory('A', {}, []))).toEqual([dates[2]]);
      expect(datesOf(await store.systemHistory({}))).toEqual([dates[2]]);
    });
  });
}
