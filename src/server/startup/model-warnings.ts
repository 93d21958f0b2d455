import type { Logger } from 'pino';
import { concatMap, distinctUntilChanged, map, startWith } from 'rxjs';
import { currentWarnings } from '../../methods/clusters/fitness.js';
import type { Engine } from '../../runtime/engine.js';

/** Logs what is wrong with the model at each start, and whenever another is swapped in. Returns how to stop. */
export function logModelWarnings(engine: Engine, logger: Logger): () => void {
  const read = (): Promise<string[]> => engine.read(({ state }) => currentWarnings(state.scorer, state.calculator));
  const subscription = engine.changes$
    .pipe(
      startWith(undefined),
      map(() => engine.status().model.id),
      distinctUntilChanged(),
      // A failure to read is the store's, and the engine reports that itself.
      concatMap(async (model) => ({ model, warnings: await read().catch(() => []) })),
    )
    .subscribe(({ model, warnings }) => warnings.forEach((warning) => logger.warn({ model }, warning)));
  return () => subscription.unsubscribe();
}
