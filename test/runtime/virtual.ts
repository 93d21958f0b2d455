// The real engine on a real SQLite, in virtual time.
import { pino } from 'pino';
import { VirtualAction, VirtualTimeScheduler } from 'rxjs';
import { onTestFinished } from 'vitest';
import { DEFAULT_FEED_RULES } from '../../src/core/feed-rules.js';
import { NO_CONTEXT } from '../../src/monitor/views/yearly-context.js';
import { parseTick } from '../../src/protocol/ticks.js';
import { LiveMonitor } from '../../src/runtime/live-monitor.js';
import { Metrics } from '../../src/runtime/metrics.js';
import { openStateFolder } from '../../src/store/sqlite/database.js';
import { SqliteHistoryStore } from '../../src/store/sqlite/history-store.js';
import { SqliteStateStore } from '../../src/store/sqlite/state-store.js';
import { scratchFolder } from '../support/scratch.js';

const nextTurn = () => new Promise(setImmediate);

export class VirtualClock extends VirtualTimeScheduler {
  constructor(start) {
    super(VirtualAction, start);
    this.frame = start;
  }

  /** Runs all that is due now, and all that this sets off. */
  async settle() {
    do {
      this.maxFrames = this.frame;
      this.flush();
      await nextTurn();
    } while (this.actions[0]?.delay <= this.frame);
  }

  async advance(ms) {
    const end = this.frame + ms;
    for (await this.settle(); this.actions[0]?.delay <= end; await this.settle()) this.frame = this.actions[0].delay;
    this.frame = end;
  }

  /** As if the process had been suspended: each timer that fell due meanwhile fires once. */
  async jumpTo(time) {
    this.frame = Math.max(this.frame, time);
    for (const action of this.actions) action.delay = Math.max(action.delay, this.frame);
    await this.settle();
  }

  /** Resolves as the promise does, with no time passing. */
  async finish(promise) {
    let isDone = false;
    promise.finally(() => (isDone = true)).catch(() => {});
    while (!isDone) await this.settle();
    return promise;
  }
}

export async function newStores(checkpoint) {
  const folder = openStateFolder(scratchFolder());
  onTestFinished(() => void folder.close());
  const state = new SqliteStateStore(folder.database);
  await state.create(checkpoint);
  return { state, history: new SqliteHistoryStore(folder.database), isOneDatabase: true };
}

// Each would add its own listeners to the process.
const metrics = new Metrics();
export const surroundings = { logger: pino({ enabled: false }), metrics };
export const loadingFrom = (stores) => ({ stores, context: NO_CONTEXT, feedRules: DEFAULT_FEED_RULES });

export async function openEngine(stores, clock, options = {}) {
  const defaults = { sealing: 'auto', retention: { events: 100_000 }, queuedMessages: 10_000, scheduler: clock };
  const engine = await clock.finish(
    LiveMonitor.open({ ...loadingFrom(stores), ...surroundings, ...defaults, ...options }),
  );
  const log = [];
  engine.events$.subscribe((events) => log.push(...events));
  const ingest = (ticks) => engine.ingest(ticks.map(parseTick));
  return {
    engine,
    log,
    ingest,
    send: (ticks) => clock.finish(ingest(ticks)),
    read: (look) => clock.finish(engine.read(look)),
  };
}
