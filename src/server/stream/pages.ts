import { changeOf } from '../../notify/rules/decide.js';
import { describeEvent } from '../../protocol/events.js';
import { Filter } from '../../protocol/filter.js';
import { shownEvent, type LoggedEvent } from '../../protocol/logged.js';
import type { Page } from '../../protocol/pages.js';
import type { Subscribe } from '../../protocol/stream.js';

/**
 * Picks what pages out of the log. An event's own `page` is not enough for that, since it is also true where the close
 * only confirms a page. The ledger's stamp tells the two apart.
 */
export class PageFilter {
  private readonly filter: Filter;
  private readonly namesBanks: boolean;

  constructor(request: Omit<Subscribe, 'op'>) {
    this.filter = new Filter({ ...request, op: 'subscribe', version: 2 });
    this.namesBanks = Boolean(request.banks ?? request.countries ?? request.regions);
  }

  pageOf(event: LoggedEvent, epoch: string): Page | undefined {
    const change = changeOf(event);
    if (change?.reason !== 'raised' || !this.wants(event, change.page)) return undefined;
    const { seq, severity } = event;
    const summary = describeEvent(event);
    return { type: 'page', epoch, seq, severity, alert: change.alert, summary, event: shownEvent(event) };
  }

  private wants(event: LoggedEvent, pages: boolean): boolean {
    // Without prices no bank can page, so no filter keeps a dead feed from the caller.
    if (event.type === 'feed' && event.bank === undefined) return pages;
    if (!this.filter.matches(event)) return false;
    // A market pages once a date, perhaps before the caller's banks have fallen, so the caller gets their shocks
    // instead.
    if (this.namesBanks && event.type === 'market') return false;
    return pages || (this.namesBanks && event.type === 'shock' && event.market_wide);
  }
}
