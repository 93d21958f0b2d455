// The state store, the lease and the tick stream on a real Redis, in this process.
import { randomUUID } from 'node:crypto';
import { statSync, truncateSync } from 'node:fs';
import { afterEach, beforeAll, describe, expect, it } from 'vitest';
import { TickConsumer } from '../../src/failover/tick-consumer.js';
import { Metrics } from '../../src/runtime/metrics.js';
import { redisAddress } from '../../src/store/redis/address.js';
import { CheckpointReader } from '../../src/store/redis/checkpoint-reader.js';
import { Lease } from '../../src/store/redis/lease.js';
import { readServerFacts, warningsAbout } from '../../src/store/redis/server-facts.js';
import { RedisSession } from '../../src/store/redis/session.js';
import { RedisStateStore } from '../../src/store/redis/state-store.js';
import { describeStateStore, eventOf } from '../store/contract.js';
import { startRedis } from '../support/redis.js';
import { until } from '../support/server.js';

let redis;
const sessions = [];
beforeAll(async () => void (redis = await startRedis()));
afterEach(async () => {
  for (const session of sessions.splice(0)) session.end('the test is over');
  await redis.client.flushall();
});

const newRequest = (leaseMs = 60_000) => ({ memory: { id: randomUUID(), entry: 0 }, leaseMs, canCreate: true });

async function connect(server = redis) {
  sessions.push(await RedisSession.open(redisAddress(server.url)));
  return sessions.at(-1);
}

async function takeOffice(server = redis, request = newRequest()) {
  const session = await connect(server);
  const lease = await until(async () => {
    const outcome = await Lease.tryAcquire(session, request);
    return outcome instanceof Lease && outcome;
  }, 'the lease');
  return { session, lease, request, store: new RedisStateStore(lease) };
}

async function withOneEntry(server = redis, request = undefined) {
  const term = await takeOffice(server, request);
  await term.store.create([Buffer.from('first')]);
  await term.store.commit({ entry: 1, text: 'one' }, [eventOf(1)]);
  return { ...term, epoch: (await term.store.head()).epoch };
}

describeStateStore('Redis', async () => {
  let term = await takeOffice();
  const reopen = async () => (term.session.end('crashed'), (term = await takeOffice()).store);
  return { store: term.store, reopen };
});

describe('the lease', () => {
  it('has one holder, however many ask at once', async () => {
    const rivals = [await connect(), await connect(), await connect(), await connect()];
    const outcomes = await Promise.all(rivals.map((session) => Lease.tryAcquire(session, newRequest())));
    expect(outcomes.filter((outcome) => outcome instanceof Lease)).toHaveLength(1);
    expect(await Lease.tryAcquire(await connect(), newRequest())).toBe('another engine holds the lease');
  });

  it.each([
    ['a commit', (store) => store.commit({ entry: 2, text: 'late' }, [eventOf(2)])],
    ['a checkpoint', (store) => store.saveCheckpoint({ entry: 1, seq: 1, parts: [Buffer.from('late')] })],
    ['a document', (store) => store.putDocument('late', 'late')],
    ['retention', (store) => store.dropEventsBefore(2)],
  ])('fences off %s of the engine that has lost it', async (_, write) => {
    const old = await withOneEntry();
    await redis.client.del('tailwatch:lease');
    const { store } = await takeOffice();
    await expect(write(old.store)).rejects.toThrow('another engine has taken the lease');
    expect(old.session.signal.aborted).toBe(true);
    expect(await store.head()).toEqual({ epoch: old.epoch, seq: 1, oldestSeq: 1 });
    expect([(await store.readCheckpoint()).entry, await store.getDocument('late')]).toEqual([0, undefined]);
  });

  it('stays with an engine that was slow while nobody else wanted it', async () => {
    const { lease } = await withOneEntry();
    await redis.client.del('tailwatch:lease');
    await lease.shorten();
    expect(await redis.client.get('tailwatch:lease')).toBe(lease.fence);
  });

  it('is given up when Redis stops answering', async () => {
    const { lease, session } = await withOneEntry(redis, newRequest(2000));
    await lease.shorten();
    redis.signal('SIGSTOP');
    const reason = await session.ended.finally(() => redis.signal('SIGCONT'));
    expect(reason.message).toBe('the lease could not be renewed');
  });

  it('is not taken by an engine with no data while there is no state, nor over a newer layout', async () => {
    const outcome = await Lease.tryAcquire(await connect(), { ...newRequest(), canCreate: false });
    expect(outcome).toMatch('holds no state yet');
    await redis.client.hset('tailwatch:log', 'format', 99);
    await expect(takeOffice()).rejects.toThrow('format version 99');
  });
});

it("gives a standby's prepared monitor out once, and only while its checkpoint is the newest", async () => {
  const { store, session } = await withOneEntry();
  const reader = new CheckpointReader();
  const prepare = async () => ((await reader.read(await connect())).monitor = 'prepared');
  await prepare();
  await store.saveCheckpoint({ entry: 1, seq: 1, parts: [Buffer.from('newer')] });
  expect(await reader.read(session)).toEqual({ entry: 1, seq: 1, parts: [Buffer.from('newer')] });

  await prepare();
  session.end('crashed');
  const next = new RedisStateStore((await takeOffice()).lease, reader);
  expect((await next.readCheckpoint()).monitor).toBe('prepared');
  await next.readJournal(1, 10);
  expect((await next.readCheckpoint()).monitor).toBeUndefined();
});

describe('a Redis that loses data', () => {
  it('keeps the epoch over a restart only while nothing can be missing', async () => {
    const server = await startRedis({ appendfsync: 'everysec' });
    const first = await withOneEntry(server);
    expect(warningsAbout(await readServerFacts(first.session))).toEqual([expect.stringContaining('two seconds')]);
    const restart = async (meanwhile = () => {}) => {
      // Under everysec, Redis may hold a write back while the disk is busy.
      await until(async () => /aof_buffer_length:0\b/.test(await server.client.info('persistence')));
      await server.kill();
      meanwhile();
      await server.start();
    };

    await restart();
    const second = await takeOffice(server, first.request);
    expect((await second.store.head()).epoch).toBe(first.epoch);

    await second.lease.settled;
    const size = statSync(server.appendOnlyFile()).size;
    await second.store.commit({ entry: 2, text: 'lost' }, [eventOf(2)]);
    await restart(() => truncateSync(server.appendOnlyFile(), size));
    const third = await takeOffice(server, first.request);
    const head = await third.store.head();
    expect([third.lease.possibleLoss, head.seq]).toEqual(['Redis has lost the journal entries 2 to 2', 1]);
    expect(head.epoch).not.toBe(first.epoch);

    await restart();
    const stranger = await takeOffice(server);
    expect([first.epoch, head.epoch]).not.toContain((await stranger.store.head()).epoch);
  });

  it('ends the term when it is emptied', async () => {
    const { store } = await withOneEntry();
    await redis.client.flushall();
    await expect(store.commit({ entry: 2, text: 'two' }, [])).rejects.toThrow('Redis was emptied');
    expect(await redis.client.keys('*')).toEqual([]);
  });

  it('is not taken for whole where a key was evicted', async () => {
    const { store } = await withOneEntry();
    await redis.client.del('tailwatch:journal');
    await expect(store.readJournal(0, 10)).rejects.toThrow('the journal has lost entries');
    await redis.client.del('tailwatch:checkpoint');
    await expect(store.readCheckpoint()).rejects.toThrow('lost its checkpoint');
  });
});

describe('the tick stream', () => {
  const dateOf = (number) => `2025-01-${String(number).padStart(2, '0')}`;
  const add = async (...numbers) => {
    const ids = [];
    for (const number of numbers) ids.push(await redis.feed().add({ type: 'seal', date: dateOf(number) }));
    return ids;
  };
  const never = () => new Promise(() => {});

  /** An engine that notes what it is given, and answers when `gate` does. */
  async function consume({ session, lease }, gate = () => undefined) {
    const taken = [];
    const logged = [];
    const ingest = async (ticks) => {
      taken.push(...ticks.flatMap((tick) => (tick.date ? Number(tick.date.slice(8)) : [])));
      await gate();
      const rejected = ticks.flatMap(({ reason }, index) => (reason ? [{ index, reason }] : []));
      return { accepted: ticks.length - rejected.length, rejected };
    };
    const log = (fields) => logged.push(fields);
    const options = { entryBytes: 1000, logger: { warn: log, error: log }, metrics: new Metrics() };
    return { taken, logged, consumer: new TickConsumer(lease, await session.connect(), { ingest }, options) };
  }

  it('hands what one engine left unacknowledged to the next, first and in order', async () => {
    await add(1, 2, 3, 4, 5, 6, 7, 8);
    const old = await takeOffice();
    let calls = 0;
    const { taken } = await consume(old, () => calls++ > 0 && never());
    await until(() => taken.length > 1);
    old.session.end('crashed');

    const next = await consume(await takeOffice());
    await add(9);
    await redis.feed().drained();
    expect(next.taken).toEqual([2, 3, 4, 5, 6, 7, 8, 9]);
    expect([await redis.client.xlen('tailwatch:ticks'), await redis.feed().deadLetters()]).toEqual([1, []]);
  });

  it('gives nothing to an engine that has lost the lease', async () => {
    const old = await takeOffice();
    const { taken } = await consume(old);
    await redis.client.del('tailwatch:lease');
    const term = await takeOffice();
    await add(1, 2);
    await old.session.ended;
    const next = await consume(term);
    await redis.feed().drained();
    expect([taken, next.taken]).toEqual([[], [1, 2]]);
  });

  it('tries an entry again until the engine takes it', async () => {
    await add(1, 2);
    let calls = 0;
    const { taken } = await consume(await takeOffice(), () => calls++ === 0 && Promise.reject(new Error('no disk')));
    await redis.feed().drained();
    expect(taken).toEqual([1, 1, 2]);
  });

  it('buries a refused entry with its reason, and goes on', async () => {
    const { taken } = await consume(await takeOffice());
    const id = await redis.feed().add([{ type: 'seal', date: dateOf(1) }, { type: 'seel' }]);
    await add(2);
    await redis.feed().drained();
    const [letter, ...others] = await redis.feed().deadLetters();
    expect([taken, others]).toEqual([[1, 2], []]);
    expect(letter).toMatchObject({ id, reason: expect.stringContaining('must be one of quote') });
    expect(JSON.parse(letter.rejected)).toEqual([{ index: 1, reason: letter.reason }]);
    expect(JSON.parse(JSON.parse(letter.entry).data)[1]).toEqual({ type: 'seel' });
  });

  it('reports, once, the entries that a feed trimmed or deleted before their time', async () => {
    const ids = await add(1, 2, 3, 4, 5, 6, 7);
    const old = await takeOffice();
    const { taken } = await consume(old, never);
    await until(() => taken.length > 0);
    old.session.end('crashed');
    await redis.client.xtrim('tailwatch:ticks', 'MAXLEN', 4);
    await redis.client.xdel('tailwatch:ticks', ids[5]);

    const next = await consume(await takeOffice());
    await redis.feed().drained();
    await add(8);
    await redis.feed().drained();
    expect(next.taken).toEqual([4, 5, 7, 8]);
    expect(next.logged.reduce((sum, { lost = 0 }) => sum + lost, 0)).toBe(3);
    const [pending, gap] = await redis.feed().deadLetters();
    expect(pending).toMatchObject({ id: ids[0], reason: expect.stringContaining('before it was acknowledged') });
    expect(gap.reason).toMatch('trimmed or deleted unread');
  });

  it('trims nothing that another group needs, and outlives the deletion of the stream', async () => {
    await redis.client.xgroup('CREATE', 'tailwatch:ticks', 'archive', 0, 'MKSTREAM');
    const { taken } = await consume(await takeOffice());
    await add(1, 2, 3);
    await until(() => taken.length === 3);
    const isAcknowledged = async () => (await redis.client.xpending('tailwatch:ticks', 'tailwatch'))[0] === 0;
    await until(isAcknowledged);
    expect(await redis.client.xlen('tailwatch:ticks')).toBe(3);

    await redis.client.del('tailwatch:ticks');
    await add(4);
    await redis.feed().drained();
    expect([taken, await redis.feed().deadLetters()]).toEqual([[1, 2, 3, 4], []]);
  });

  it('is drained although the feed has filled the memory', async () => {
    const term = await withOneEntry();
    await add(1, 2);
    await redis.client.config('SET', 'maxmemory', 1);
    try {
      await expect(add(3)).rejects.toThrow('OOM');
      await term.store.commit({ entry: 2, text: 'two' }, [eventOf(2)]);
      const { taken } = await consume(term);
      await redis.feed().drained();
      expect(taken).toEqual([1, 2]);
    } finally {
      await redis.client.config('SET', 'maxmemory', 0);
    }
  });
});
