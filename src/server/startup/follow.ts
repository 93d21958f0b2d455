import type { Logger } from 'pino';
import type { LiveMonitor } from '../../runtime/live-monitor.js';
import type { Metrics } from '../../runtime/metrics.js';
import { MINUTE, SYSTEM_CLOCK } from '../../sources/clock.js';
import { Follower, type FollowedFolder } from '../../sources/follow/follower.js';
import type { Tally } from '../../sources/follow/target.js';

/** Has the monitor follow a data folder and its sources. Resolves to a function that stops it. */
export async function followFolder(
  live: LiveMonitor,
  folder: FollowedFolder,
  { logger, metrics }: { logger: Logger; metrics: Metrics },
): Promise<() => Promise<void>> {
  const messages = metrics.counter('source_messages_total', 'Messages by source and result', ['source', 'result']);
  const warnedAt = new Map<string, number>();
  const tally: Tally = (source, accepted, refusals) => {
    messages.inc({ source, result: 'accepted' }, accepted);
    messages.inc({ source, result: 'rejected' }, refusals.length);
    if (refusals.length === 0 || performance.now() - (warnedAt.get(source) ?? -Infinity) < MINUTE) return;
    warnedAt.set(source, performance.now());
    logger.warn(
      { source, refused: refusals.length, reasons: [...new Set(refusals)].slice(0, 3) },
      'messages were refused',
    );
  };
  const follower = await Follower.start(live, {
    ...folder,
    clock: SYSTEM_CLOCK,
    warn: (text) => logger.warn(text),
    tally,
  });
  return () => follower.stop();
}
