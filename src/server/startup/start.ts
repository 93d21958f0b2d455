// Puts a running monitor together from its parts.
import type { Logger } from 'pino';
import type { ClassPaging } from '../../core/settings.js';
import { realTime } from '../../core/streams.js';
import type { Sealing } from '../../monitor/intake/sealing.js';
import { Notifier } from '../../notify/notifier.js';
import type { Api } from '../api.js';
import { checkExposure, listen } from '../listen.js';
import { alertRoutes } from '../routes/alerts.js';
import { auditRoutes } from '../routes/audit.js';
import { liveRoutes } from '../routes/live.js';
import { pageRoutes } from '../routes/pages.js';
import { publishedRoutes } from '../routes/published.js';
import { statusGauges, healthRoutes } from '../routes/health.js';
import { modelRoutes } from '../routes/model.js';
import { streamRoutes } from '../routes/stream.js';
import { tickRoutes } from '../routes/ticks.js';
import { wallboardRoutes } from '../routes/wallboard.js';
import { createServer, type ServerOptions } from '../server.js';
import type { DailyCutoff } from '../../runtime/cutoff.js';
import { LiveMonitor } from '../../runtime/live-monitor.js';
import type { Publisher } from '../../runtime/publisher.js';
import { Jobs } from '../../runtime/jobs.js';
import { Metrics } from '../../runtime/metrics.js';
import { play } from '../../runtime/player.js';
import { AuditLog } from '../../store/audit-log.js';
import type { Config } from './config.js';
import { logFeedFaults, settlePaging } from './paging.js';
import { logModelWarnings } from './model-warnings.js';
import { followFolder } from './follow.js';
import { prepareState, rereadTables } from './prepare-state.js';
import { copyMetricsToQuestDb } from './questdb.js';
import type { StartingData } from './starting-data.js';
import { openStores, type LeaseTerm } from './stores.js';
import { Teardown } from './teardown.js';
import { YearlyTables } from './yearly-tables.js';

export interface StartOptions {
  startingData: StartingData;
  stateFolder: string;
  questdbUrl?: string | undefined;
  host: string;
  port: number;
  config: Config;
  sealing: Sealing;
  /** Changes the stored setting, from this start on. */
  pageOnClasses?: ClassPaging | undefined;
  dailyCutoff?: DailyCutoff;
  /** If given, the dates of `startingData` after the last seal are played at this pace. */
  secondsPerDate?: number;
  logger: Logger;
}

export interface RunningMonitor {
  url: string;
  /** Finishes what was taken in, tells subscribers, and leaves a checkpoint. */
  close(): Promise<void>;
}

/** What differs between an engine on its own and one that holds a lease in Redis. */
export interface EngineSetup {
  metrics: Metrics;
  term?: LeaseTerm;
  /** Opens the finished server to callers, and resolves to its URL. */
  open(api: Api, live: LiveMonitor): Promise<string>;
}

/** The routes that engines and gateways both serve. */
export function servePublished(api: Api, publisher: Publisher, options: ServerOptions, notifier?: Notifier): void {
  publishedRoutes(api, publisher);
  pageRoutes(api, publisher);
  streamRoutes(api, publisher, options);
  wallboardRoutes(api);
  statusGauges(publisher, options.metrics);
  const degraded = async (): Promise<string[]> => [
    ...publisher.status().feed_problems,
    ...(await publisher.history.problems()),
    ...(notifier?.problems() ?? []),
  ];
  healthRoutes(api, { unready: () => publisher.problems(), degraded }, options.metrics);
}

async function startPlaying(live: LiveMonitor, options: StartOptions, teardown: Teardown): Promise<void> {
  const { startingData, secondsPerDate, logger } = options;
  if (secondsPerDate === undefined) return;
  const stopper = new AbortController();
  const playing = play(live, { data: await startingData.dataset(), secondsPerDate }, stopper.signal).then(
    () => logger.info('the replay has reached the end of the data; the monitor stays up'),
    (error: unknown) => stopper.signal.aborted || logger.error({ err: error }, 'the replay failed'),
  );
  teardown.add(() => {
    stopper.abort();
    return playing;
  });
}

export async function startEngine(options: StartOptions, teardown: Teardown, setup: EngineSetup): Promise<string> {
  const { config, logger, sealing, dailyCutoff } = options;
  const { metrics, term } = setup;
  const serverOptions = { config, logger, metrics };
  const api = await createServer(serverOptions);
  const stores = await openStores(options, metrics, teardown, term);
  const tables = await YearlyTables.load(stores.state);
  const isResumed = await prepareState(stores, options.startingData, tables);

  const audit = await AuditLog.open(stores.state, logger);
  teardown.add(() => audit.settled());
  const { retention, limits } = config;
  const live = await LiveMonitor.open({
    stores,
    context: tables,
    feedRules: config.feed,
    sealing,
    dailyCutoff,
    retention,
    queuedMessages: limits.queued_messages,
    scheduler: realTime,
    logger,
    metrics,
  });
  live.bankChanges$.subscribe(({ actor, changes }) => {
    const audited = changes.map(({ id, summary }) => ({ action: 'change_bank' as const, subject: id, summary }));
    void audit.record(actor, audited);
  });
  metrics.gauge('queued_messages', 'Messages that wait for the monitor', () => live.queuedMessages);
  // Teardown runs in reverse: the monitor closes before the server, so that its last events and replies go out.
  teardown.add(() => api.close());
  teardown.add(() => live.close());
  const mayWrite = term?.isCurrent;
  const notifier = await Notifier.start(live, {
    config: config.notify,
    publicUrl: config.public_url,
    scheduler: realTime,
    logger,
    metrics,
    mayWrite,
  });
  teardown.add(() => notifier.close());
  void term?.ended.then(() => notifier.close());
  const jobs = new Jobs(live, logger);
  teardown.add(() => jobs.stop());
  teardown.add(logModelWarnings(live, logger));
  const rereading = isResumed ? rereadTables(live, options.startingData, tables, logger) : undefined;
  teardown.add(() => rereading?.stop());
  await settlePaging(live, options.pageOnClasses, logger);
  teardown.add(logFeedFaults(live, logger));

  // A correction is acknowledged before it is applied, so a read waits until it has been.
  api.addHook('preHandler', async ({ method, routeOptions: { url = '' } }) => {
    if (url.startsWith('/v1/') && (method === 'GET' || url === '/v1/what-if')) await live.corrected();
  });
  servePublished(api, live, serverOptions, notifier);
  alertRoutes(api, live, notifier, audit);
  liveRoutes(api, live, () => tables.context);
  auditRoutes(api, audit);
  modelRoutes(api, live, jobs, audit);
  await tickRoutes(api, live, limits);
  const url = await setup.open(api, live);
  if (options.questdbUrl) await copyMetricsToQuestDb(options.questdbUrl, metrics, new URL(url).port, teardown);
  await startPlaying(live, options, teardown);
  if (options.startingData.followed) {
    const stopFollowing = await followFolder(live, options.startingData.followed, { logger, metrics });
    teardown.add(stopFollowing);
    void term?.ended.then(stopFollowing);
  }
  const { epoch, seq, date, model } = live.status();
  logger.info({ url, epoch, seq, date, model: model.id }, 'ready');
  return url;
}

/** Starts a monitor without Redis. The port opens only after the warm-up, so whoever can connect can be served. */
export async function startMonitor(options: StartOptions): Promise<RunningMonitor> {
  checkExposure(options.host, options.config);
  const teardown = new Teardown();
  const setup = { metrics: new Metrics(), open: (api: Api) => listen(api, options) };
  try {
    return { url: await startEngine(options, teardown, setup), close: () => teardown.run() };
  } catch (error) {
    await teardown.run().catch(() => undefined);
    throw error;
  }
}
