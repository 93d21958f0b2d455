import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { loadContext } from '../../runtime/context/load.js';
import { gsibOf, soundnessOf } from '../../runtime/context/lookup.js';
import { toDay, type Day } from '../../core/dates.js';
import { InputError, UnavailableError } from '../../core/errors.js';
import { warmUp } from '../../monitor/warm-up.js';
import { eventPages } from '../../store/event-pages.js';
import { copyHistory } from '../../store/migration.js';
import { Backfill } from '../../store/questdb/backfill.js';
import { Connection } from '../../store/questdb/connection.js';
import { redisAddress, type RedisAddress } from '../../store/redis/address.js';
import { RedisEventLog } from '../../store/redis/event-log.js';
import { RedisSession } from '../../store/redis/session.js';
import { DATABASE_FILE, openChecked } from '../../store/sqlite/database.js';
import { readModelFile } from '../model-io.js';
import { date } from '../options.js';
import { loadDataset, readOptions, withReadOptions, type ReadFlags } from '../read-options.js';
import { redisPrefixOption } from '../redis-options.js';
import { progressByDate } from '../selection.js';
import { note, withProgress } from '../terminal.js';

interface Flags extends ReadFlags {
  questdb: string;
  model?: string;
  until?: Day;
  replace?: boolean;
  redis?: string;
  redisPrefix: string;
}

async function fromState(folder: string, backfill: Backfill, { until, replace = false }: Flags): Promise<void> {
  const path = join(folder, DATABASE_FILE);
  if (!existsSync(path)) {
    throw new InputError(`${folder} is not a state folder: it has no ${DATABASE_FILE}. A data folder needs --model.`);
  }
  if (until !== undefined) throw new InputError('--until is for a data folder: a state folder is copied whole');
  const database = openChecked(path, { readonly: true });
  try {
    await withProgress('Copying', (progress) => copyHistory(database, backfill, replace, progress));
  } finally {
    database.close();
  }
}

async function fromData(dir: string, modelFile: string, backfill: Backfill, flags: Flags): Promise<void> {
  const { until = Infinity, replace = false } = flags;
  const model = await readModelFile(modelFile);
  const data = await loadDataset(dir, flags);
  const context = await loadContext(dir, data.banks, readOptions(flags));
  const days = warmUp(data, model, until, {
    gsibOf: (id, day) => gsibOf(context, id, day),
    soundnessOf: (country, day) => soundnessOf(context, country, day),
  });
  await withProgress('Computing', (progress) => {
    const reached = progressByDate(data, until, progress);
    return backfill.addDays(days, replace, (date) => reached(toDay(date)));
  });
}

async function eventsFromRedis(address: RedisAddress, backfill: Backfill): Promise<void> {
  const session = await RedisSession.open(address);
  try {
    const epoch = await session.call((redis) => redis.hget(address.key('log'), 'epoch'));
    if (epoch === null) throw new InputError(`Redis at ${address.label} holds no log under that prefix.`);
    await backfill.addEvents(eventPages(new RedisEventLog(session, () => epoch)), epoch);
  } finally {
    session.end('the events have been read');
  }
}

export function register(program: Command): void {
  const command = program
    .command('backfill')
    .description('bring history into QuestDB: from a state folder, or computed from a data folder')
    .argument('<folder>', 'a state folder, or with --model a data folder')
    .addOption(
      new Option('--questdb <url>', 'the QuestDB to fill, as http://HOST:9000')
        .env('TAILWATCH_QUESTDB_URL')
        .makeOptionMandatory(),
    )
    .option('--model <file>', 'the model with which to rate a data folder')
    .option('--until <date>', 'the last date to take from a data folder (default: all)', date)
    .option('--replace', 'also write the dates that QuestDB has')
    .option('--redis <url>', 'also copy the events of the log in this Redis')
    .addOption(redisPrefixOption())
    .addHelpText(
      'after',
      '\nExamples:\n  tailwatch backfill state --questdb http://localhost:9000' +
        '\n  tailwatch backfill data --model model.json --until 2023-03-01 --questdb http://localhost:9000',
    );
  withReadOptions(command).action(async (folder: string, flags: Flags) => {
    const backfill = new Backfill(new Connection(flags.questdb), (message) => note(`warning: ${message}`));
    try {
      await (flags.model ? fromData(folder, flags.model, backfill, flags) : fromState(folder, backfill, flags));
      if (flags.redis) await eventsFromRedis(redisAddress(flags.redis, flags.redisPrefix), backfill);
    } catch (error) {
      if (!(error instanceof UnavailableError)) throw error;
      throw new InputError(`${error.message}. Once that is mended, run this again: nothing is written twice.`);
    }
    note(backfill.summary());
    const { kept } = backfill.counts;
    if (kept > 0) note(`It had ${kept} dates already, which were kept; --replace writes them too.`);
  });
}
