// A seeded feed with every kind of mess drives the real engine and its receivers, and a plain model says what must hold.
import { describe, expect, test, vi } from 'vitest';
import { Random } from '../../src/core/random.js';
import { notifyConfigSchema } from '../../src/notify/config.js';
import { Notifier } from '../../src/notify/notifier.js';
import { FRIDAY, quoteAt, timeOf, weekdaysAfter, worldCheckpoint, worldData } from '../monitor/world.js';
import { startReceiver } from '../notify/scene.js';
import { newStores, openEngine, surroundings, VirtualClock } from './virtual.js';

const data = worldData({ sizes: { JP: 5, GB: 5, US: 6 } });
const checkpoint = worldCheckpoint(data);
const OPENS = { JP: '09:00', GB: '08:00', US: '09:30' };
const SCHEMES = /^(shock|grade|halt):/;

/** A checkpoint is written in real time, so a stopped clock does not end it. `kill` breaks it off, and leaves its draft. */
function mortal(store) {
  let [isDead, saving] = [false, undefined];
  function* whileAlive(parts) {
    for (const part of parts) {
      if (isDead) throw new Error('killed');
      yield part;
    }
  }
  const saveCheckpoint = async (checkpoint) => {
    if (isDead) throw new Error('killed');
    await (saving = store.saveCheckpoint({ ...checkpoint, parts: whileAlive(checkpoint.parts) }));
  };
  const kill = () => ((isDead = true), saving?.catch(() => {}));
  return { state: Object.assign(Object.create(store), { saveCheckpoint }), kill };
}

class Run {
  prices = Object.fromEntries(data.prices.ids.map((id) => [id, 100]));
  /** By bank: the dates for which it stays halted, and its last fall of a quarter with the closes since. */
  halts = new Map();
  crashes = new Map();
  allCrashes = [];
  late = [];

  static async start(seed) {
    const run = Object.assign(new Run(), { random: new Random(seed), stores: await newStores(checkpoint) });
    [run.webhook, run.alertmanager] = await Promise.all([startReceiver(), startReceiver()]);
    await run.boot(timeOf('JP', FRIDAY, '20:00'));
    return run;
  }

  /** The old process is never run again, as after kill -9. */
  async boot(time) {
    await this.kill?.();
    const { state, kill } = mortal(this.stores.state);
    [this.clock, this.kill] = [new VirtualClock(time), kill];
    Object.assign(this, await openEngine({ ...this.stores, state }, this.clock));
    const secret = `whsec_${'a'.repeat(32)}`;
    const receivers = [
      { name: 'hook', type: 'webhook', url: this.webhook.url, secret, group_seconds: 0 },
      { name: 'am', type: 'alertmanager', url: this.alertmanager.url },
    ];
    const config = notifyConfigSchema.parse({ receivers });
    this.notifier = await this.clock.finish(
      Notifier.start(this.engine, { config, scheduler: this.clock, ...surroundings }),
    );
  }

  chance = (odds) => this.random.uniform() < odds;

  async tick(time, ticks) {
    await this.clock.jumpTo(time);
    await this.send(ticks);
    if (!this.chance(0.01)) return;
    await this.deliver();
    await this.boot(time);
  }

  async session(market, date) {
    const open = timeOf(market, date, OPENS[market]);
    if (this.chance(0.08)) return this.tick(open - 600_000, [{ type: 'holiday', date, index: market }]);
    const ids = data.prices.ids.filter((id) => id.startsWith(market));
    const before = { ...this.prices };
    const [crasher, dipper, halted] = [0.25, 0.3, 0.12].map(
      (odds) => this.chance(odds) && ids[1 + this.random.below(ids.length - 1)],
    );
    if (halted && ![...this.halts.keys()].some((id) => id.startsWith(market)))
      this.halts.set(halted, 1 + this.random.below(3));
    const trading = ids.filter((id) => !this.halts.has(id));
    for (const id of trading)
      this.prices[id] *= id === crasher ? 0.2 + 0.54 * this.random.uniform() : 0.99 + 0.03 * this.random.uniform();

    for (let round = 0; round < 5; round++) {
      const time = open + round * 180_000;
      const priceOf = (id) =>
        id === dipper && id !== crasher && round < 3 ? 0.7 * before[id] : round < 3 ? before[id] : this.prices[id];
      const stray =
        round === 1 && this.chance(0.4)
          ? [quoteAt(crasher || ids[1], time + 4 * 3_600_000, before[crasher || ids[1]])]
          : [];
      await this.tick(time, [
        ...trading.map((id) => quoteAt(id, time, priceOf(id))),
        ...stray.filter(({ id }) => trading.includes(id)),
      ]);
    }
    for (const id of trading) if (this.crashes.has(id)) this.crashes.get(id).closes++;
    if (trading.includes(crasher)) {
      this.crashes.set(crasher, { closes: 0 });
      this.allCrashes.push({ bank: crasher, date });
      // It has paged by now, unless yesterday's close, which it falls from, has yet to come.
      await this.deliver();
      if (!this.late.some(({ id }) => id === crasher))
        expect(this.hasPaged(crasher, date), `${crasher} on ${date}`).toBe(true);
    }

    const closes = trading.map((id) => ({ type: 'close', id, date, close: this.prices[id] }));
    const delayed = this.chance(0.3) ? closes.splice(1 + this.random.below(closes.length - 1), 1) : [];
    await this.tick(open + 13 * 60_000, [...this.late.filter(({ id }) => id.startsWith(market)), ...closes]);
    this.late = [...this.late.filter(({ id }) => !id.startsWith(market)), ...delayed];
    for (const [id, left] of this.halts)
      if (id.startsWith(market)) void (left > 1 ? this.halts.set(id, left - 1) : this.halts.delete(id));
  }

  /** The requests are real, so this takes a little real time. */
  async deliver() {
    await this.clock.finish(this.engine.corrected());
    await vi.waitFor(
      async () => {
        await this.clock.settle();
        expect(this.notifier.statuses().map(({ backlog }) => backlog)).toEqual([0, 0]);
      },
      { timeout: 60_000, interval: 1 },
    );
  }

  items = () => [...new Map(this.webhook.taken().map(({ json }) => [json.id, json.items])).values()].flat();

  hasPaged = (bank, date) =>
    this.items().some(
      ({ page, severity, event }) => page && severity === 'critical' && event.bank === bank && event.date === date,
    );

  /** What each of the three ways of following the monitor takes to be standing. */
  async views() {
    const api = this.notifier.controls
      .alerts()
      .filter(({ id, page }) => page && SCHEMES.test(id))
      .map(({ id }) => id);
    const hook = [...new Map(this.items().map(({ alert, stands }) => [alert, stands]))].filter(
      ([id, stands]) => stands && SCHEMES.test(id),
    );
    const posted = new Map(
      this.alertmanager
        .taken()
        .flatMap(({ json }) => json)
        .map((alert) => [JSON.stringify(alert.labels), alert]),
    );
    const firing = [...posted.values()]
      .filter(({ endsAt }) => Date.parse(endsAt) > this.clock.now() + 1000)
      .map(({ labels }) => `${labels.scheme}:${labels.bank}`);
    const grades = new Map();
    const halted = new Set();
    for (const event of await this.stores.state.readEvents({ limit: 100_000, types: ['grade', 'halt'] })) {
      if (event.type === 'halt') halted[event.status === 'halted' ? 'add' : 'delete'](event.bank);
      else if (event.status === 'confirmed') grades.set(event.bank, event.to);
    }
    return {
      api: api.sort(),
      hook: hook.map(([id]) => id).sort(),
      alertmanager: firing.filter((id) => SCHEMES.test(id)).sort(),
      grades,
      halted,
    };
  }

  async check() {
    await this.deliver();
    const { banks } = await this.clock.finish(this.engine.snapshot());
    await vi.waitFor(
      async () => {
        await this.clock.jumpTo(this.clock.now() + 100);
        const { api, hook, alertmanager } = await this.views();
        expect({ hook, alertmanager }).toEqual({ hook: api, alertmanager: api });
      },
      { timeout: 20_000, interval: 1 },
    );
    const { api, grades, halted } = await this.views();
    for (const { id, grade, halted: isHalted } of banks) {
      expect([grades.get(id) ?? grade, halted.has(id)], `what the stream says of ${id}`).toEqual([grade, isHalted]);
      if ('DE'.includes(grade)) expect(api).toContain(`grade:${id}`);
    }
    // An all-clear takes ten closes, however long a halt makes them.
    for (const [id, { closes }] of this.crashes) {
      if (closes < 10 && !this.late.some((close) => close.id === id)) expect(api).toContain(`shock:${id}`);
    }
  }
}

describe.each([1, 2, 3])('seed %d', (seed) => {
  test('every crash pages, no all-clear comes while it stands, and the API, the stream and the receivers agree', async () => {
    const run = await Run.start(seed);
    const dates = weekdaysAfter('2025-09-01', 22);
    for (const date of dates) {
      for (const market of Object.keys(OPENS)) await run.session(market, date);
      await run.check();
    }
    await run.tick(run.clock.now(), run.late.splice(0));
    await run.check();
    expect(run.allCrashes.length).toBeGreaterThan(8);
    expect(run.allCrashes.filter(({ bank, date }) => !run.hasPaged(bank, date))).toEqual([]);
    expect(run.engine.status().date >= dates.at(-2)).toBe(true);
    const reasons = new Set(run.items().map(({ reason, alert }) => `${reason} ${alert.split(':')[0]}`));
    expect([...reasons]).toEqual(
      expect.arrayContaining(['raised halt', 'resolved halt', 'withdrawn shock', 'confirmed shock']),
    );
  });
});
