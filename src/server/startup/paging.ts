// What the process's own log says about paging.
import type { Logger } from 'pino';
import type { ClassPaging } from '../../core/settings.js';
import { listed } from '../../core/text.js';
import type { LiveMonitor } from '../../runtime/live-monitor.js';

/** Applies `--page-on-classes`, and logs a warning where a setting or a missing index will cause extra pages. */
export async function settlePaging(live: LiveMonitor, classes: ClassPaging | undefined, logger: Logger): Promise<void> {
  if (classes && classes !== live.status().page_on_classes) await live.ingest([{ type: 'paging', classes }]);
  if (live.status().page_on_classes === 'always') {
    logger.warn(
      'alerts.page_on_classes is "always" in this state, so every downgrade into rating 1 or 2, the top ART class and the ' +
        'watchlist page, beside grades and shocks. Start once with --page-on-classes corroborated for fewer pages',
    );
  }
  const unindexed = [...live.ledger.banks.values()].filter(({ index }) => index === undefined).map(({ id }) => id);
  if (unindexed.length === 0) return;
  logger.warn(
    `there is no national index for ${listed(unindexed)}. Such a bank's beta counts as 1, which flatters its grade, ` +
      'and a fall of its whole market pages as its own',
  );
}

/** Logs each fault of the feed, so that it shows even with no receiver set up. Returns a function that stops it. */
export function logFeedFaults(live: LiveMonitor, logger: Logger): () => void {
  const subscription = live.events$.subscribe((events) => {
    for (const event of events) {
      if (event.type === 'feed') logger[event.page ? 'warn' : 'info']({ status: event.status }, event.message);
    }
  });
  return () => subscription.unsubscribe();
}
