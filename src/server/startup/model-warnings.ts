import type { Logger } from 'pino';
import { concatMap, distinctUntilChanged, map, startWith } from 'rxjs';
import { currentWarnings } from '../../methods/clusters/fitness.js';
import type { LiveMonitor } from '../../runtime/live-monitor.js';

/** Logs the model's warnings at each start and after each swap. Returns a function that stops it. */
export function logModelWarnings(live: LiveMonitor, logger: Logger): () => void {
  const read = (): Promise<string[]> =>
    live.readInSlices(({ state }) => currentWarnings(state.scorer, state.calculator));
  const subscription = live.changes$
    .pipe(
      startWith(undefined),
      map(() => live.status().model.id),
      distinctUntilChanged(),
      // A failure to read is the store's, and the live monitor reports that itself.
      concatMap(async (model) => ({ model, warnings: await read().catch(() => []) })),
    )
    .subscribe(({ model, warnings }) => warnings.forEach((warning) => logger.warn({ model }, warning)));
  return () => subscription.unsubscribe();
}
