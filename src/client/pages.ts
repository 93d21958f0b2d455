import { connect, defer, distinctUntilChanged, EMPTY, filter, map, merge, of, switchMap, timer } from 'rxjs';
import type { Observable } from 'rxjs';
import type { Severity } from '../protocol/fields.js';
import type { Page } from '../protocol/pages.js';
import type { StreamItem, StreamOptions } from './stream.js';

export interface PageOptions extends Pick<StreamOptions, 'banks' | 'countries' | 'regions' | 'after'> {
  /** How long the connection may be down before that is news. The default of 10 outlasts a failover. */
  graceSeconds?: number;
}

/** News of the subscription itself: it is `lost` or `back`, may have `missed` pages, or has a filter that is `unmatched`. */
export interface SubscriptionNews {
  type: 'lost' | 'back' | 'missed' | 'unmatched';
  severity: Severity;
  summary: string;
}

function outages(items: Observable<StreamItem>, graceSeconds: number): Observable<SubscriptionNews> {
  return defer(() => {
    let isReported = false;
    const lost = (reason: string): SubscriptionNews => {
      isReported = true;
      return { type: 'lost', severity: 'critical', summary: `No contact with the monitor (${reason}); trying again` };
    };
    const back = (): SubscriptionNews => {
      isReported = false;
      return { type: 'back', severity: 'info', summary: 'The monitor is back' };
    };
    return items.pipe(
      filter((item) => item.type === 'connection'),
      distinctUntilChanged((one, next) => one.state === next.state),
      switchMap((change) => {
        if (change.state === 'lost') return timer(graceSeconds * 1000).pipe(map(() => lost(change.reason)));
        return isReported ? of(back()) : EMPTY;
      }),
    );
  });
}

function newsOf(item: StreamItem): Page | SubscriptionNews | undefined {
  if (item.type === 'reset') return { type: 'missed', severity: 'critical', summary: item.message };
  if (item.type === 'warning') return { type: 'unmatched', severity: 'warning', summary: item.message };
  return item.type === 'page' ? item : undefined;
}

/** Keeps a stream's pages, and turns whatever could hide one into news too. */
export function pagesOf(stream: Observable<StreamItem>, graceSeconds: number): Observable<Page | SubscriptionNews> {
  return stream.pipe(
    connect((items) => merge(outages(items, graceSeconds), items.pipe(map(newsOf)))),
    filter((news) => news !== undefined),
  );
}
