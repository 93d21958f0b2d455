import type { Logger } from 'pino';
import type { Day } from '../../core/dates.js';
import { BackgroundJob } from '../../runtime/background-job.js';
import type { Stores } from '../../runtime/durable-monitor.js';
import type { LiveMonitor } from '../../runtime/live-monitor.js';
import { createState } from '../../runtime/first-start.js';
import type { StartingData } from './starting-data.js';
import type { YearlyTables } from './yearly-tables.js';

/** Warms up a first state if the store has none. True if it had one already. */
export async function prepareState(stores: Stores, startingData: StartingData, tables: YearlyTables): Promise<boolean> {
  if (await stores.state.readCheckpoint()) {
    startingData.superseded?.();
    return true;
  }
  const seed = await startingData.seed();
  // The warm-up writes the yearly tables' figures into history, so a first start has to wait for them.
  await tables.replace(await startingData.context(seed.data.banks));
  const warm = (reached?: (day: Day) => void): Promise<void> => createState(stores, seed, tables, reached);
  await (startingData.warming ? startingData.warming(seed, warm) : warm());
  return false;
}

/** After a restart the yearly tables are read in the background, so that a slow or faulty one holds up no alert. */
export function rereadTables(
  live: LiveMonitor,
  startingData: StartingData,
  tables: YearlyTables,
  logger: Logger,
): BackgroundJob {
  const job = new BackgroundJob('yearly tables', logger);
  job.start(async (signal) => {
    const banks = await live.read(({ roster }) => [...roster.banks.values()]);
    if (await tables.replace(await startingData.context(banks, signal))) live.noteChange();
    return 'The yearly tables have been read.';
  });
  return job;
}
