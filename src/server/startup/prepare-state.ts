import type { Logger } from 'pino';
import type { Day } from '../../core/dates.js';
import { BackgroundJob } from '../../runtime/background-job.js';
import type { Stores } from '../../runtime/durable-monitor.js';
import type { LiveMonitor } from '../../runtime/live-monitor.js';
import { createState } from '../../runtime/first-start.js';
import type { StartingData } from './starting-data.js';
import type { YearlyTables } from './yearly-tables.js';

/** Sees to it that the store holds a state. True where it held one already. */
export async function prepareState(stores: Stores, source: StartingData, tables: YearlyTables): Promise<boolean> {
  if (await stores.state.readCheckpoint()) {
    source.superseded?.();
    return true;
  }
  const seed = await source.seed();
  // The history that the warm-up writes has these figures in it, so a first start waits for them.
  await tables.replace(await source.context(seed.data.banks));
  const warm = (reached?: (day: Day) => void): Promise<void> => createState(stores, seed, tables, reached);
  await (source.warming ? source.warming(seed, warm) : warm());
  return false;
}

/** After a restart the tables are read again behind the running monitor: a slow or faulty one must not hold up alerts. */
export function rereadTables(
  live: LiveMonitor,
  source: StartingData,
  tables: YearlyTables,
  logger: Logger,
): BackgroundJob {
  const job = new BackgroundJob('yearly tables', logger);
  job.start(async (signal) => {
    const banks = await live.read(({ roster }) => [...roster.banks.values()]);
    if (await tables.replace(await source.context(banks, signal))) live.noteChange();
    return 'The yearly tables have been read.';
  });
  return job;
}
