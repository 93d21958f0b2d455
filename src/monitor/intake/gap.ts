// A gap is a run of dates that a source fetches at once, as after an outage. Its events are all logged, but a person gets
// one summary and only the pages that still matter.
import { toDay, type Day } from '../../core/dates.js';
import { groupBy } from '../../core/groups.js';
import { listed } from '../../core/text.js';
import type { Announcement, MonitorEvent } from '../../protocol/events.js';
import type { AlertChange, LoggedEvent } from '../../protocol/logged.js';
import { describeMove } from '../../protocol/phrases.js';
import { gravityOf } from '../../protocol/severity.js';
import type { Tick } from '../../protocol/ticks.js';
import { feedEvent } from '../alerts/silence-events.js';

export interface Gap {
  type: 'gap';
  ticks: readonly Tick[];
}

const GAP_TOPIC = 'gap';
const NAMED_BANKS = 6;
const NAMED_DATES = 3;

export const isGapSummary = (event: MonitorEvent | null): boolean =>
  event?.type === 'feed' && event.topic === GAP_TOPIC;

type Stamped = LoggedEvent & { change: AlertChange };

const isPage = ({ change }: Stamped): boolean => change.reason === 'raised' && change.page;
const lossOf = (event: LoggedEvent): number =>
  event.type === 'shock' || event.type === 'market' ? -(event.return ?? 0) : 0;

/** Lets only each alert's gravest page and its latest change reach a receiver. Call it before the events are stored. */
export function thinOut(events: readonly LoggedEvent[]): void {
  const stamped = events.filter((each): each is Stamped => Boolean(each.change));
  // All faults of the feed share one alert, so their topics keep them apart.
  const byAlert = groupBy(stamped, (event) => event.change.alert + (event.type === 'feed' ? event.topic : ''));
  for (const story of byAlert.values()) {
    const pages = story.filter(isPage);
    const gravest = pages
      .sort((one, other) => gravityOf(one.severity) - gravityOf(other.severity) || lossOf(one) - lossOf(other))
      .at(-1);
    const last = story[story.length - 1];
    // A further shock adds nothing to the gravest, unless the alert had ended in between.
    const isLastNews = !isPage(last) || story.some(({ change }) => change.reason === 'resolved');
    for (const event of story)
      if (event !== gravest && !(event === last && isLastNews)) Object.assign(event, { page: false, change: null });
  }
}

interface BankNews {
  from?: string;
  to?: string;
  worstDay?: number;
  isHalted?: boolean;
}

/** The worst first. */
function describeBanks(events: readonly LoggedEvent[]): string[] {
  const banks = new Map<string, BankNews>();
  for (const event of events) {
    if ((event.type !== 'grade' && event.type !== 'shock' && event.type !== 'halt') || event.status === 'withdrawn')
      continue;
    const news = banks.get(event.bank) ?? {};
    banks.set(event.bank, news);
    if (event.type === 'halt') news.isHalted = event.status === 'halted';
    else if (event.type === 'shock') news.worstDay = Math.min(news.worstDay ?? 0, event.return ?? 0);
    else [news.from, news.to] = [news.from ?? event.from, event.to];
  }
  return [...banks]
    .sort(
      ([, one], [, other]) =>
        Number(other.isHalted ?? 0) - Number(one.isHalted ?? 0) || (one.worstDay ?? 0) - (other.worstDay ?? 0),
    )
    .flatMap(([id, { from = '', to = '', worstDay, isHalted }]) => {
      const facts = [
        isHalted && 'halted',
        worstDay !== undefined && `${describeMove(worstDay)} in a day`,
        to > from && to >= 'D' && `grade ${from} to ${to}`,
      ].filter(Boolean);
      return facts.length > 0 ? `${id} (${facts.join(', ')})` : [];
    });
}

/** The event that sums up a gap. There is none where the ticks have no close after the last seal. */
export function gapEvent(ticks: readonly Tick[], lastSealed: Day, events: readonly LoggedEvent[]): Announcement[] {
  const closes = ticks.filter((tick) => tick.type === 'close');
  const dates = [...new Set(closes.map(({ date }) => date))].filter((date) => toDay(date) > lastSealed).sort();
  if (dates.length === 0) return [];
  const [since, date] = [dates[0], dates[dates.length - 1]];
  const banks = describeBanks(events);
  const falls = new Set(
    events.flatMap((event) => (event.type === 'market' && event.status !== 'withdrawn' ? event.date : [])),
  );
  const message =
    `Caught up on ${dates.length === 1 ? `the date ${date}` : `${dates.length} dates, ${since} to ${date}`}: ` +
    (banks.length > 0 ? listed(banks, NAMED_BANKS) : 'no bank had a shock, was halted or went down to D or E') +
    (falls.size > 0 ? `. The market fell on ${listed([...falls], NAMED_DATES)}` : '');
  return [feedEvent({ status: 'recovered', topic: GAP_TOPIC, date, since, message })];
}
