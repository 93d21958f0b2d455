// A notice as lines of plain text, for the receivers that people read.
import { printable } from '../../core/text.js';
import { describeDrivers } from '../../monitor/wording/drivers.js';
import type { Notice, NoticeItem } from '../../protocol/notices.js';
import { itemsByBank } from '../rules/notice.js';

const BANKS_IN_FULL = 10;
const ITEMS_PER_BANK = 6;
// Slack cuts a message at 40,000 characters.
const OTHERS_NAMED = 200;

export interface Layout {
  /** How many banks get their own lines. The rest are only named. */
  banksInFull?: number;
  links?: boolean;
}

function labelOf({ reason, severity }: NoticeItem): string {
  const level = severity.toUpperCase();
  if (reason === 'raised') return level;
  if (reason === 'unsilenced') return `${level}, still firing after a silence`;
  if (reason === 'reminder') return `${level}, not yet acknowledged`;
  return reason[0].toUpperCase() + reason.slice(1);
}

function lineOf(item: NoticeItem): string {
  const { event, summary, page } = item;
  const price =
    page && event?.type === 'transition' && event.price !== undefined && !event.move
      ? `, at ${Number(event.price.toPrecision(8))}`
      : '';
  return `[${labelOf(item)}] ${summary}${price}${event ? ` (${event.date})` : ''}`;
}

/** Whether an item needs no line, because the summary of its bank's paging item already tells its news. */
const isCoveredByPage = ({ reason, page, event }: NoticeItem): boolean =>
  reason === 'raised' &&
  !page &&
  event?.type !== 'watchlist' &&
  !(event?.type === 'transition' && event.scheme === 'art');

export function linesOfBank(all: readonly NoticeItem[], links = true): string[] {
  const items = all.filter((item) => !isCoveredByPage(item));
  const older = items.length - ITEMS_PER_BANK;
  const reasons = all.flatMap((item) =>
    (item.page || isCoveredByPage(item)) && item.event && 'drivers' in item.event ? [item.event] : [],
  );
  // Prefer a grade's drivers, which are easier to read than those of a class.
  const drivers = describeDrivers((reasons.findLast(({ type }) => type === 'grade') ?? reasons.at(-1))?.drivers ?? []);
  const url = links && all.find(({ page }) => page)?.url;
  return [
    ...(older > 0 ? [`After ${older} earlier changes:`] : []),
    ...items.slice(-ITEMS_PER_BANK).map(lineOf),
    ...(drivers.length > 0 ? [`    ${drivers.join('; ')}`] : []),
    ...(url ? [`    ${url}`] : []),
  ];
}

/** Names the remaining banks under the latest label of each alert, so that no resolution goes unsaid. */
function linesOfOthers(others: readonly [string | null, NoticeItem[]][]): string[] {
  const byLabel = new Map<string, string[]>();
  for (const [bank, items] of others) {
    const latestOfAlerts = new Map(items.map((item) => [item.alert, labelOf(item)]));
    for (const label of new Set(latestOfAlerts.values()))
      byLabel.set(label, [...(byLabel.get(label) ?? []), bank ?? '']);
  }
  return [...byLabel].map(([label, banks]) => {
    const unnamed = banks.length > OTHERS_NAMED ? ` and ${banks.length - OTHERS_NAMED} more` : '';
    return `[${label}] also ${banks.slice(0, OTHERS_NAMED).join(', ')}${unnamed}`;
  });
}

/** The whole notice. Control characters are replaced, so that a bank's name cannot start a line of its own. */
export function noticeLines(notice: Notice, { banksInFull = BANKS_IN_FULL, links = true }: Layout = {}): string[] {
  const { items, worst, summary, severity, simulated, refused_before: refused } = notice;
  const isInHeading = (item: NoticeItem): boolean =>
    worst.length > 1 && item.bank === null && summary.includes(item.summary);
  const shown = items.filter((item) => !isInHeading(item));
  const groups = [...itemsByBank(shown, worst)];
  return [
    ...(simulated ? ['Simulated data.'] : []),
    ...(worst.length > 1 ? [`[${severity.toUpperCase()}] ${summary}`] : []),
    ...groups.slice(0, 1 + banksInFull).flatMap(([, own]) => linesOfBank(own, links)),
    ...linesOfOthers(groups.slice(1 + banksInFull)),
    ...(refused > 0 ? [`This receiver refused ${refused} before this one: see GET /v1/receivers.`] : []),
  ].map(printable);
}
