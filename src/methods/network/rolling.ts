import type { Dataset } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { closingDates } from '../../core/trading-days.js';
import type { FrozenEdges, NetworkView } from '../../protocol/network.js';
import { bootstrapInWorkers, runBootstrap, type BootstrapJob, type BootstrapOptions } from './bootstrap.js';
import { networkDays, type Scope } from './days.js';
import { NetworkTracker } from './tracker.js';

export interface RollingDate {
  day: Day;
  view: NetworkView | { reason: string };
}

/** Below this many banks × replicates, a bootstrap takes less time than starting a thread. */
const WORK_WORTH_A_THREAD = 40_000;

function bootstrap(job: BootstrapJob, { workers, signal }: BootstrapOptions): FrozenEdges | Promise<FrozenEdges> {
  const isSmall = job.panel.ids.length * job.settings.replicates < WORK_WORTH_A_THREAD;
  return isSmall || workers === 1 ? runBootstrap(job) : bootstrapInWorkers(job, { workers, signal });
}

/**
 * What the monitor shows on each date, from the first in scope that has a network; earlier dates only warm up.
 * With the schedule `never`, the edges of that first date stay. Throws where no date has a network.
 */
export async function* rollingNetwork(
  data: Dataset,
  scope: Scope = {},
  options: BootstrapOptions = {},
): AsyncGenerator<RollingDate> {
  const { from = -Infinity } = scope;
  const dates = closingDates(data.prices, scope.to).filter((day) => day >= from);
  const tracker = new NetworkTracker(data.settings);
  let hasEdges = false;
  let leaders: string[] = [];
  for (const { day, closes, splits } of networkDays(data, scope)) {
    options.signal?.throwIfAborted();
    tracker.push(day, closes, splits);
    if (day < from || closes.length === 0) continue;
    if (hasEdges ? tracker.bootstrapDue() : tracker.whyNotReady() === undefined) {
      tracker.freeze(await bootstrap(tracker.bootstrapJob(), options));
      hasEdges = true;
    }
    if (!hasEdges) continue;
    const view = tracker.view(leaders);
    if ('leaders' in view) leaders = view.leaders;
    options.onProgress?.(dates.indexOf(day) + 1, dates.length);
    yield { day, view };
  }
  if (!hasEdges) throw new InputError(tracker.whyNotReady() ?? `no bank closed from ${formatDay(from)} on.`);
}
