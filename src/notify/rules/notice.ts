// Builds a notice from its items: decides which of them page, ranks the banks, and writes the summary.
import { createHash } from 'node:crypto';
import { groupBy } from '../../core/groups.js';
import { listed } from '../../core/text.js';
import { isGapSummary } from '../../monitor/intake/gap.js';
import { describeNews, type MoveEvent } from '../../monitor/wording/news.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { Notice, NoticeItem } from '../../protocol/notices.js';
import { describeMove } from '../../protocol/phrases.js';
import { gravityOf } from '../../protocol/severity.js';

const NAMED_IN_SUMMARY = 5;
const NAMED_BY_GRADE = 30;
/** Breaks a tie of severity among one bank's items: the type that is later in this list leads. */
const LEADS = ['grade', 'shock', 'halt'];

const isMove = (event: MonitorEvent | null): event is MonitorEvent & MoveEvent =>
  event?.type === 'grade' || event?.type === 'shock';

/** The day's price return that an item reports, if any. */
function returnOf({ event }: NoticeItem): number | null {
  return (event?.type === 'transition' ? event.move?.return : event && 'return' in event ? event.return : null) ?? null;
}

const lossOf = (item: NoticeItem): number => -(returnOf(item) ?? 0);
const scoreOf = ({ event }: NoticeItem): number =>
  (event && 'score' in event ? event.score : null) ?? -Number.MAX_VALUE;

/** The items that page, without those that a later one in the same notice takes back. */
function standingPages(items: readonly NoticeItem[]): NoticeItem[] {
  const standing = new Set<NoticeItem>();
  for (const item of items) {
    if (item.page) standing.add(item);
    if (item.reason !== 'resolved' && item.reason !== 'withdrawn') continue;
    for (const earlier of standing) {
      // A fall that has calmed down since, or a halt that is over, happened all the same.
      const hasHappened = earlier.event?.type === 'shock' || earlier.event?.type === 'market';
      const isTakenBack = item.reason === 'withdrawn' ? earlier.event?.date === item.event?.date : !hasHappened;
      if (earlier.alert === item.alert && isTakenBack) standing.delete(earlier);
    }
  }
  return [...standing];
}

/**
 * A bank pages once for each date, and once for all the dates of a gap (see `Gap`). Its gravest item, the lead, pages
 * and gets a summary of the others, whose `page` is cleared. Returns the leads.
 */
function leadsOf(paging: readonly NoticeItem[], isOfGap: (item: NoticeItem) => boolean): NoticeItem[] {
  const stories = groupBy(paging, (item) =>
    item.bank === null || item.event?.type === 'feed' ? item : `${isOfGap(item) || item.event?.date} ${item.bank}`,
  );
  const weightOf = ({ severity, event }: NoticeItem): number =>
    10 * gravityOf(severity) + LEADS.indexOf(event?.type ?? '');
  return Array.from(stories.values(), (story) => {
    const lead = story.reduce((best, item) => (weightOf(item) >= weightOf(best) ? item : best));
    const events = story.flatMap(({ event }) => event ?? []);
    const move = events.findLast(isMove);
    const halts = story.filter(({ event }) => event?.type === 'halt').map(({ summary }) => summary);
    if (move) lead.summary = [describeNews(move, events), ...halts.slice(-1)].join('. ');
    if (isOfGap(lead)) lead.summary = `On ${(move ?? lead.event)?.date}: ${lead.summary}`;
    for (const item of story) item.page = item === lead;
    return lead;
  });
}

/** Items of no bank, such as drift, come first, under null. Then come the `worst` banks in order, and the rest. */
export const itemsByBank = (items: readonly NoticeItem[], worst: readonly string[]): Map<string | null, NoticeItem[]> =>
  groupBy(items, ({ bank }) => bank, [null, ...worst]);

const banksIn = (items: readonly NoticeItem[]): string[] => [...new Set(items.flatMap(({ bank }) => bank ?? []))];

function summariseBanks(leads: readonly NoticeItem[]): string {
  const worst = banksIn(leads);
  if (worst.length === 1) return leads[0].summary;
  const critical = banksIn(leads.filter(({ severity }) => severity === 'critical')).length;
  const named = worst.slice(0, NAMED_IN_SUMMARY).map((bank) => {
    const lead = leads.find((each) => each.bank === bank) ?? leads[0];
    const move = returnOf(lead);
    return lead.event?.type === 'halt' ? `${bank} halted` : move === null ? bank : `${bank} ${describeMove(move)}`;
  });
  return `${worst.length} banks have alerts${critical > 0 ? `, ${critical} critical` : ''}. The worst: ${named.join(', ')}`;
}

function summariseGrades(paging: readonly NoticeItem[]): string[] {
  const reached = new Map(paging.flatMap(({ event }) => (event?.type === 'grade' ? [[event.bank, event.to]] : [])));
  return ['E', 'D'].flatMap((grade) => {
    const banks = [...reached].filter(([, to]) => to === grade).map(([bank]) => bank);
    return banks.length > 0 ? `Down to grade ${grade}: ${listed(banks, NAMED_BY_GRADE)}` : [];
  });
}

/** The notice's headline: banks' own news first, then a market's fall, then the grades that the fall brought down. */
function summarise(items: readonly NoticeItem[], paging: readonly NoticeItem[], leads: readonly NoticeItem[]): string {
  if (leads.length === 0) {
    const { summary } = items[items.length - 1];
    return items.length === 1 ? summary : `${summary}, and ${items.length - 1} more`;
  }
  const general = leads.filter(({ bank, event }) => bank === null || event?.type === 'feed');
  const hasMarket = general.some(({ event }) => event?.type === 'market');
  const hasOwnNews = ({ bank }: NoticeItem): boolean =>
    paging.some(({ event }) => (event?.type === 'shock' || event?.type === 'halt') && event.bank === bank);
  const ofBanks = leads.filter((lead) => !general.includes(lead) && (!hasMarket || hasOwnNews(lead)));
  return [
    ...(ofBanks.length > 0 ? [summariseBanks(ofBanks)] : []),
    ...general.slice(0, NAMED_IN_SUMMARY).map(({ summary }) => summary),
    ...(hasMarket ? summariseGrades(paging) : []),
  ].join('. ');
}

/** A hash of the content, so that a monitor restored from a backup gives the same news the same id. */
function noticeId(receiver: string, items: readonly NoticeItem[], timestamp: string): string {
  const parts = items.map(({ reason, alert, event }) =>
    event && reason !== 'reminder' ? [reason, event.id] : [reason, alert, timestamp],
  );
  const digest = createHash('sha256').update(JSON.stringify([receiver, parts]));
  return `msg_${digest.digest('hex').slice(0, 32)}`;
}

/** `publicUrl` is where people reach the wallboard. */
export function noticeOf(
  given: readonly NoticeItem[],
  facts: Pick<Notice, 'receiver' | 'timestamp' | 'simulated' | 'refused_before'>,
  publicUrl?: string,
): Notice {
  const items = given.map((item) => ({ ...item, url: publicUrl === undefined ? null : pageUrl(publicUrl, item.bank) }));
  const paging = standingPages(items);
  // A gap's events are logged together with its summary event, so they share its time.
  const gap = items.findLast(({ event }) => isGapSummary(event));
  const isOfGap = ({ event }: NoticeItem): boolean => gap !== undefined && event?.time === gap.event?.time;
  const leads = leadsOf(paging, isOfGap).sort(
    (left, right) =>
      gravityOf(right.severity) - gravityOf(left.severity) ||
      lossOf(right) - lossOf(left) ||
      scoreOf(right) - scoreOf(left),
  );
  const today = leads.filter((lead) => !isOfGap(lead));
  const pagingToday = paging.filter((item) => !isOfGap(item));
  const summaries = [(!gap || today.length > 0) && summarise(items, pagingToday, today), gap?.summary];
  return {
    type: 'tailwatch.notice',
    id: noticeId(facts.receiver, items, facts.timestamp),
    ...facts,
    page: leads.length > 0,
    severity: leads.at(0)?.severity ?? 'info',
    summary: summaries.filter(Boolean).join('. '),
    worst: banksIn(leads),
    items,
  };
}

/** The bank's page on the wallboard, or for news of no bank the list of alerts. */
export function pageUrl(publicUrl: string, bank: string | null): string {
  return `${publicUrl.replace(/\/*$/, '')}/#/${bank === null ? 'alerts' : `bank/${encodeURIComponent(bank)}`}`;
}
