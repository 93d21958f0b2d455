// One replay, during which each part of the stack fails in turn. It must end as a replay with no failure does.
import { setTimeout } from 'node:timers/promises';
import { filter, lastValueFrom, take, toArray } from 'rxjs';
import { beforeAll, describe, expect, it } from 'vitest';
import { TailwatchClient } from '../../src/client/index.js';
import { startReceiver } from '../notify/scene.js';
import { startQuestDb } from '../support/questdb.js';
import { startRedis } from '../support/redis.js';
import { configFlags, startServer } from '../support/server.js';
import { eventually, readiness, ready, repeatableSetup, waitingFor, wholeHistory, withoutTimes } from './stack.js';

const FAULTS = 6;
const SECRET = `whsec_${'A'.repeat(32)}`;

const notifying = ({ url }) =>
  configFlags({ notify: { receivers: [{ name: 'desk', type: 'webhook', url, secret: SECRET, group_seconds: 0 }] } });

/** The events that a webhook was told of. A notice that is sent again keeps its id, and counts once. */
const toldOf = (receiver) =>
  [...new Map(receiver.taken().map(({ json }) => [json.id, json.items])).values()]
    .flatMap((items) => items.flatMap(({ event }) => event?.seq ?? []))
    .sort((first, second) => first - second);

describe('a replay through failures', () => {
  let redis, questdb, unbroken, active, standby, gateways, epoch, days, share, pager, unbrokenPager;
  /** The subscriber's connections, one after another. */
  const connections = [];

  /** With no data folder, and a state folder that is new. */
  const join = (...flags) =>
    startServer(['serve', '--redis', redis.url, '--questdb', questdb.url, ...notifying(pager), ...flags]);
  const received = () => connections.flatMap((connection) => connection.events());

  async function resumeOn(gateway) {
    await connections.at(-1).closed;
    const after = { epoch, seq: received().at(-1)?.seq ?? 0 };
    connections.push(await eventually(() => gateway.subscribe({ after }), 'a subscription'));
  }

  /** A restart of Redis, or a starved machine, may hand the lease over unasked. */
  const findActive = () =>
    eventually(async () => {
      if ((await readiness(standby).catch(() => ({}))).ready) [active, standby] = [standby, active];
      return (await readiness(active)).ready;
    }, 'an active engine');

  /** Plays the next dates, in two entries each, and strikes while the engine is at work on them. */
  async function playThrough(fault) {
    const entries = days.splice(0, share).flatMap(({ ticks, seal }) => [ticks.slice(0, 9), [...ticks.slice(9), seal]]);
    for (const entry of entries) await unbroken.send(entry);
    await findActive();
    let striking;
    for (const [at, entry] of entries.entries()) {
      await redis.feed().add(entry);
      if (at === Math.floor(entries.length / 3)) striking = fault();
      await setTimeout(10);
    }
    await striking;
    await redis.feed().drained();
    await findActive();

    const expected = withoutTimes(await unbroken.events());
    await eventually(() => received().at(-1)?.seq >= expected.length, 'the subscriber to catch up');
    expect(withoutTimes(await active.events())).toEqual(expected);
    expect(received()).toEqual(await active.events());
    expect((await active.get('/v1/status')).epoch).toBe(epoch);
  }

  beforeAll(async () => {
    let setup;
    [redis, questdb, setup] = await Promise.all([startRedis(), startQuestDb(), repeatableSetup()]);
    [pager, unbrokenPager] = await Promise.all([startReceiver(), startReceiver()]);
    ({ days } = setup);
    share = Math.ceil(days.length / FAULTS);
    [unbroken, active] = await Promise.all([
      startServer([...setup.serve, ...notifying(unbrokenPager)]),
      join(...setup.serve.slice(1)),
    ]);
    [standby, ...gateways] = await Promise.all([join(), join('--role', 'gateway'), join('--role', 'gateway')]);
    await Promise.all([active, ...gateways].map(ready));
    ({ epoch } = await active.get('/v1/status'));
    connections.push(await gateways[0].subscribe());
  });

  it('loses nothing with a gateway, whose subscriber resumes on the other', () =>
    playThrough(async () => {
      await gateways.shift().kill();
      await resumeOn(gateways[0]);
    }));

  it('loses nothing with Redis', () =>
    playThrough(async () => {
      await redis.kill();
      await Promise.all([active, ...gateways].map((server) => waitingFor(server, 'cannot be reached')));
      await redis.start();
      await resumeOn(gateways[0]);
    }));

  it('takes ticks while QuestDB is down', async () => {
    await playThrough(() => questdb.kill());
    expect((await active.get('/healthz')).status).toBe('degraded');
  });

  it('loses nothing with the engine, nor with the rows that waited on its disk', async () => {
    let restarting;
    await playThrough(async () => {
      await active.kill();
      // The new process joins only once the standby has the lease, which it could otherwise win itself.
      const takeover = ready(standby);
      restarting = Promise.all([takeover.then(() => join()), questdb.start()]);
      await takeover;
    });
    [standby] = await restarting;
    await waitingFor(standby, 'another engine holds the lease');
  });

  it('fences off an engine that is paused past its lease, and makes it the standby', () =>
    playThrough(async () => {
      active.child.kill('SIGSTOP');
      await ready(standby);
      [active, standby] = [standby, active];
      standby.child.kill('SIGCONT');
      await waitingFor(standby, 'another engine holds the lease');
      expect((await standby.request('POST', '/v1/ticks', [])).status).toBe(503);
    }));

  it('hands back to it at a shutdown', () =>
    playThrough(async () => {
      expect(await active.stop()).toBe(0);
      await ready(standby);
    }));

  it('has paged for the same events as the unbroken run, each in one notice', async () => {
    await eventually(async () => {
      const replies = await Promise.all([active, unbroken].map((server) => server.get('/v1/receivers')));
      const isIdle = replies.every(({ receivers }) => receivers[0].backlog === 0);
      // The backlog leaves out the events that the list of alerts has yet to take in.
      return isIdle && toldOf(pager).at(-1) === toldOf(unbrokenPager).at(-1);
    }, 'the last notice');
    expect(toldOf(pager).length).toBeGreaterThan(0);
    expect(toldOf(pager)).toEqual(toldOf(unbrokenPager));
  });

  it("gives a desk the unbroken run's pages through a gateway, by polling and on the stream", async () => {
    const pagesOf = async (server) => {
      const { epoch: own } = await server.get('/v1/status');
      return (await server.get(`/v1/pages?epoch=${own}&after=0`)).pages;
    };
    const sentences = (pages) => pages.map(({ alert, severity, summary }) => ({ alert, severity, summary }));
    const polled = await pagesOf(gateways[0]);
    expect(polled[0].summary).toEqual(expect.any(String));
    expect(sentences(polled)).toEqual(sentences(await pagesOf(unbroken)));

    const pages$ = new TailwatchClient({ url: gateways[0].url }).pages({ after: { epoch, seq: 0 } });
    expect(
      await lastValueFrom(
        pages$.pipe(
          filter(({ type }) => type === 'page'),
          take(polled.length),
          toArray(),
        ),
      ),
    ).toEqual(polled);
  });

  it('ends with the rows of the unbroken run, each once', async () => {
    const events = await unbroken.events();
    expect([days, await redis.feed().deadLetters()]).toEqual([[], []]);
    expect(events).toContainEqual(expect.objectContaining({ type: 'transition', severity: 'critical' }));
    expect(connections.flatMap(({ messages }) => messages).filter(({ type }) => type === 'reset')).toEqual([]);

    const history = await wholeHistory(unbroken);
    expect(await wholeHistory(gateways[0])).toEqual(history);
    await questdb.caughtUp();
    const bankDays = Object.entries(history).flatMap(([path, rows]) => (path.startsWith('/v1/banks') ? rows : []));
    for (const table of ['ratings', 'indicators']) {
      expect(await questdb.query(`SELECT count() total FROM tailwatch_${table}`)).toEqual([{ total: bankDays.length }]);
    }
    const stored = [];
    for (const table of ['transitions', 'hits', 'events']) {
      stored.push(...(await questdb.query(`SELECT seq, id, superseded FROM tailwatch_${table}`)));
    }
    expect(stored.sort((first, second) => first.seq - second.seq)).toEqual(
      events.map(({ seq, id }) => ({ seq, id, superseded: false })),
    );
  });
});
