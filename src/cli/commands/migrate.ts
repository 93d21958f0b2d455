import { Option, type Command } from 'commander';
import { InputError, UnavailableError } from '../../core/errors.js';
import { migrate } from '../../store/migration.js';
import { Backfill } from '../../store/questdb/backfill.js';
import { Connection } from '../../store/questdb/connection.js';
import { redisAddress } from '../../store/redis/address.js';
import { RedisSession } from '../../store/redis/session.js';
import { redisPrefixOption } from '../redis-options.js';
import { note, withProgress } from '../terminal.js';

interface Flags {
  redis: string;
  redisPrefix: string;
  questdb: string;
}

async function run(folder: string, { redis, redisPrefix, questdb }: Flags): Promise<void> {
  const backfill = new Backfill(new Connection(questdb), (message) => note(`warning: ${message}`));
  const session = await RedisSession.open(redisAddress(redis, redisPrefix));
  try {
    const { epoch, seq } = await withProgress('Copying', (progress) =>
      migrate(folder, { session, backfill, progress }),
    );
    note(backfill.summary());
    note(`Redis at ${session.address.label} has the state, with epoch ${epoch} and seq ${seq}.`);
    note('Start "tailwatch serve" with the same --redis and --questdb, and a new --state folder.');
  } finally {
    session.end('the move is over');
  }
}

export function register(program: Command): void {
  program
    .command('migrate')
    .description('move a stopped monitor from its state folder to Redis and QuestDB')
    .argument('<state>', 'the state folder')
    .addOption(
      new Option('--redis <url>', 'the Redis to move to, as redis://HOST:6379')
        .env('TAILWATCH_REDIS_URL')
        .makeOptionMandatory(),
    )
    .addOption(redisPrefixOption())
    .addOption(
      new Option('--questdb <url>', 'the QuestDB to move to, as http://HOST:9000')
        .env('TAILWATCH_QUESTDB_URL')
        .makeOptionMandatory(),
    )
    .addHelpText(
      'after',
      '\nExample:\n  tailwatch migrate state --redis redis://localhost:6379 --questdb http://localhost:9000',
    )
    .action((folder: string, flags: Flags) =>
      run(folder, flags).catch((error: unknown) => {
        if (!(error instanceof UnavailableError)) throw error;
        throw new InputError(`${error.message}. The folder has lost nothing: once that is mended, run this again.`);
      }),
    );
}
