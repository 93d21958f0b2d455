// What `serve` and `demo` share: the flags of a running monitor, and its life as a process.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { destination, pino } from 'pino';
import { readConfig } from '../server/startup/config.js';
import type { StartingData } from '../server/startup/starting-data.js';
import { startMonitor, type RunningMonitor, type StartOptions } from '../server/startup/start.js';
import { InputError } from '../core/errors.js';
import { CLASS_PAGING, type ClassPaging } from '../core/settings.js';
import { repeated, timeZone, wholeNumber } from './options.js';
import { redisOptionsOf, withRedisOptions, type RedisFlags } from './redis-options.js';
import { progressByDate } from './selection.js';
import { note, withProgress } from './terminal.js';

export interface MonitorFlags extends RedisFlags {
  state?: string;
  questdb?: string;
  host: string;
  port: number;
  config?: string;
  cutoff?: string[];
  cutoffZone: string;
  pageOnClasses?: ClassPaging;
  logLevel: string;
}

const DEFAULT_PORT = 8080;
const SHUTDOWN_LIMIT_MS = 20_000;
const TIME_OF_DAY = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/;

function cutoff(text: string): string {
  if (['auto', 'complete', 'none'].includes(text) || TIME_OF_DAY.test(text)) return text;
  throw new InvalidArgumentError('Give auto, complete, none, or a time of day such as 22:30.');
}

export function withMonitorOptions(command: Command): Command {
  return withRedisOptions(command)
    .addOption(new Option('--state <dir>', 'keep the state here, and resume from it').env('TAILWATCH_STATE'))
    .addOption(
      new Option('--questdb <url>', 'keep history in QuestDB, as http://HOST:9000').env('TAILWATCH_QUESTDB_URL'),
    )
    .option('--host <host>', 'the address to listen on; any but loopback needs tokens', '127.0.0.1')
    .option('--port <number>', 'the port; 0 picks a free one', wholeNumber(0, 65_535), DEFAULT_PORT)
    .addOption(
      new Option('--config <file>', 'a JSON file of tokens, receivers, TLS and limits').env('TAILWATCH_CONFIG'),
    )
    .option(
      '--cutoff <when>',
      'when to seal a date: complete waits for every close, auto (the default) goes on without late ones, a time such as 22:30 seals daily, and none waits for a seal message; may be repeated',
      repeated(cutoff),
    )
    .option('--cutoff-zone <zone>', 'the time zone of a --cutoff time', timeZone, 'UTC')
    .addOption(
      new Option(
        '--page-on-classes <when>',
        'change whether ratings, ART and the watchlist page by themselves',
      ).choices(CLASS_PAGING),
    )
    .addOption(
      new Option('--log-level <level>', 'how much to write to the JSON log on stderr')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    );
}

function cutoffsOf({
  cutoff: given = ['auto'],
  cutoffZone,
}: MonitorFlags): Pick<StartOptions, 'sealing' | 'dailyCutoff'> {
  const times = given.filter((when) => TIME_OF_DAY.test(when));
  if (times.length > 1 || (given.includes('none') && given.length > 1)) {
    throw new InputError('--cutoff takes auto or complete, one time of day, both of those, or none alone');
  }
  const dailyCutoff = times.length > 0 ? { time: times[0], timeZone: cutoffZone } : undefined;
  return { sealing: given.includes('auto') ? 'auto' : given.includes('complete') ? 'complete' : 'none', dailyCutoff };
}

function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'tailwatch-state-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Shuts down in order on a signal. Before the monitor is up, or on a second signal, the process ends at once. */
function closeOnSignal(monitor: () => RunningMonitor | undefined): void {
  let isClosing = false;
  const close = (): void => {
    const running = monitor();
    if (!running || isClosing) process.exit(130);
    isClosing = true;
    setTimeout(() => {
      note('error: the shutdown took too long; all that was acknowledged is in the journal');
      process.exit(1);
    }, SHUTDOWN_LIMIT_MS).unref();
    void running.close().then(() => process.exit(0));
  };
  process.on('SIGINT', close).on('SIGTERM', close);
}

const showWarming: StartingData['warming'] = ({ data, until }, work) =>
  withProgress('Warming up', (progress) => work(progressByDate(data, until, progress)));

/** Resolves to the monitor's URL once it is ready. The process then lives until it is signalled. */
export async function runMonitor(
  startingData: StartingData,
  flags: MonitorFlags,
  secondsPerDate?: number,
): Promise<string> {
  const logger = pino({ level: flags.logLevel, base: undefined, timestamp: pino.stdTimeFunctions.isoTime }, logSink());
  let monitor: RunningMonitor | undefined = undefined;
  closeOnSignal(() => monitor);
  const redis = redisOptionsOf(flags);
  // Imported only when needed, since the Redis client is slow to load.
  const start = async (options: StartOptions): Promise<RunningMonitor> =>
    redis ? (await import('../failover/roles.js')).startOnRedis(options, redis) : startMonitor(options);
  monitor = await start({
    startingData: { warming: showWarming, ...startingData },
    config: await readConfig(flags.config, process.env),
    stateFolder: flags.state ?? temporaryFolder(),
    questdbUrl: flags.questdb,
    host: flags.host,
    port: flags.port,
    ...cutoffsOf(flags),
    pageOnClasses: flags.pageOnClasses,
    secondsPerDate,
    logger,
  });
  return monitor.url;
}

/** A log on a full disk must not take the monitor down with it. */
function logSink(): ReturnType<typeof destination> {
  return destination({ fd: 2, sync: true, maxLength: 2 ** 20 }).on('error', () => {});
}
