// Several items as one notice.
import { createHash } from 'node:crypto';
import type { Notice, NoticeItem } from '../../protocol/notices.js';
import { gravityOf } from '../../protocol/severity.js';

const NAMED_IN_SUMMARY = 5;

function scoreOf({ event }: NoticeItem): number {
  return (event && 'score' in event ? event.score : null) ?? -Number.MAX_VALUE;
}

/** The items that page, the worst first, without those that a later one in the same notice takes back. */
function standingPages(items: readonly NoticeItem[]): NoticeItem[] {
  const standing = new Set<NoticeItem>();
  const levelOf = ({ event }: NoticeItem): number | null => (event?.type === 'transition' ? event.to : null);
  for (const item of items) {
    if (item.page) standing.add(item);
    if (item.reason !== 'resolved' && item.reason !== 'withdrawn') continue;
    for (const earlier of standing) {
      const isTakenBack = item.reason === 'resolved' || levelOf(earlier) === levelOf(item);
      if (earlier.alert === item.alert && isTakenBack) standing.delete(earlier);
    }
  }
  return [...standing].sort(
    (left, right) => gravityOf(right.severity) - gravityOf(left.severity) || scoreOf(right) - scoreOf(left),
  );
}

const banksIn = (items: readonly NoticeItem[]): string[] => [...new Set(items.flatMap(({ bank }) => bank ?? []))];

function summarise(items: readonly NoticeItem[], paging: readonly NoticeItem[]): string {
  const worst = banksIn(paging);
  if (worst.length < 2) {
    const { summary } = paging.at(0) ?? items[items.length - 1];
    return items.length === 1 ? summary : `${summary}, and ${items.length - 1} more`;
  }
  const critical = banksIn(paging.filter(({ severity }) => severity === 'critical')).length;
  const count = `${worst.length} banks have alerts${critical > 0 ? `, ${critical} critical` : ''}`;
  return `${count}. The worst: ${worst.slice(0, NAMED_IN_SUMMARY).join(', ')}`;
}

/** From the content, so that a monitor restored from a backup gives the same news the same id. */
function noticeId(receiver: string, items: readonly NoticeItem[], timestamp: string): string {
  const parts = items.map(({ reason, alert, event }) =>
    event && reason !== 'reminder' ? [reason, event.id] : [reason, alert, timestamp],
  );
  const digest = createHash('sha256').update(JSON.stringify([receiver, parts]));
  return `msg_${digest.digest('hex').slice(0, 32)}`;
}

export function noticeOf(
  items: NoticeItem[],
  facts: Pick<Notice, 'receiver' | 'timestamp' | 'simulated' | 'refused_before'>,
): Notice {
  const paging = standingPages(items);
  return {
    type: 'tailwatch.notice',
    id: noticeId(facts.receiver, items, facts.timestamp),
    ...facts,
    page: paging.length > 0,
    severity: paging.at(0)?.severity ?? 'info',
    summary: summarise(items, paging),
    worst: banksIn(paging),
    items,
  };
}
