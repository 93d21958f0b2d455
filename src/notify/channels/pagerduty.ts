// PagerDuty's Events API. A page opens an incident, which is resolved once no alert on its bank stands.
import { createHash } from 'node:crypto';
import { groupBy } from '../../core/groups.js';
import { printable } from '../../core/text.js';
import type { Severity } from '../../protocol/fields.js';
import type { Notice, NoticeItem } from '../../protocol/notices.js';
import { gravityOf } from '../../protocol/severity.js';
import type { Documents } from '../../store/contracts.js';
import type { PagerDutyConfig } from '../config.js';
import type { Channel, ChannelOptions } from './channel.js';
import { linesOfBank } from './lines.js';
import { post } from './post.js';

const LONGEST_SUMMARY = 1024;

/** A stored format: the open incidents of one subject, which is a bank or else an alert that has no bank. */
interface Incidents {
  /** The ids of its alerts that stand. */
  alerts: string[];
  incidents: { key: string; severity: Severity }[];
}

interface PagerEvent {
  event_action: 'trigger' | 'resolve';
  dedup_key: string;
  payload?: object;
  links?: object[];
}

const subjectOf = ({ bank, alert }: Pick<NoticeItem, 'bank' | 'alert'>): string =>
  JSON.stringify([bank, bank === null ? alert : null]);

/** Each page gets its own dedup key, since PagerDuty stays quiet for an incident that was already acknowledged. */
function keyOf({ event, reason, alert, summary }: NoticeItem, { timestamp }: Notice): string {
  const parts = event ? [reason, event.id] : [reason, alert, summary, timestamp];
  return `tailwatch-${createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32)}`;
}

function triggerOf(page: NoticeItem, items: readonly NoticeItem[], notice: Notice): PagerEvent {
  const summary = printable(`${notice.simulated ? 'Simulated data. ' : ''}${page.summary}`);
  return {
    event_action: 'trigger',
    dedup_key: keyOf(page, notice),
    payload: {
      summary: summary.slice(0, LONGEST_SUMMARY).replace(/\p{Surrogate}$/u, ''),
      source: page.bank ?? 'tailwatch',
      severity: page.severity,
      custom_details: { news: linesOfBank(items, false).map((line) => printable(line.trim())), alert: page.alert },
    },
    links: page.url ? [{ href: page.url, text: 'Open in Tailwatch' }] : [],
  };
}

/** Applies one subject's items to its incidents. Returns the incidents left open, and the events to send. */
function advance(
  before: Incidents | undefined,
  items: readonly NoticeItem[],
  notice: Notice,
): [Incidents, PagerEvent[]] {
  const alerts = new Set(before?.alerts);
  for (const { alert, stands } of items) if (alert !== null) alerts[stands ? 'add' : 'delete'](alert);
  let incidents = before?.incidents ?? [];
  const events: PagerEvent[] = [];
  const resolve = (isOver: (incident: Incidents['incidents'][number]) => boolean): void => {
    for (const { key } of incidents.filter(isOver)) events.push({ event_action: 'resolve', dedup_key: key });
    incidents = incidents.filter((incident) => !isOver(incident));
  };
  for (const page of items.filter((item) => item.page)) {
    const trigger = triggerOf(page, items, notice);
    events.push(trigger);
    // A page with no alert behind it, such as a test, never ends by itself: a person resolves its incident.
    if (page.alert === null) continue;
    incidents = incidents.filter(({ key }) => key !== trigger.dedup_key);
    // The new incident takes the place of earlier ones, unless that would stop a graver one from escalating.
    resolve(({ severity }) => gravityOf(severity) <= gravityOf(page.severity));
    incidents.push({ key: trigger.dedup_key, severity: page.severity });
  }
  if (alerts.size === 0) resolve(() => true);
  return [{ alerts: [...alerts], incidents }, events];
}

export function pagerDutyChannel(config: PagerDutyConfig, options: ChannelOptions, documents: Documents): Channel {
  const name = `pagerduty:${config.name}`;
  /** PagerDuty takes about 120 events a minute, so a long notice goes on from where it was stopped. */
  let progress = { id: '', sent: 0 };

  return async (notice) => {
    const stored = (await documents.getDocument(name)) ?? '[]';
    const bySubject = new Map(JSON.parse(stored) as [string, Incidents][]);
    const worstFirst = notice.worst.map((bank) => subjectOf({ bank, alert: null }));
    const news = groupBy(notice.items, subjectOf, worstFirst);
    const events = [...news].flatMap(([subject, items]) => {
      const [next, due] = advance(bySubject.get(subject), items, notice);
      if (next.alerts.length > 0) bySubject.set(subject, next);
      else bySubject.delete(subject);
      return due;
    });

    if (progress.id !== notice.id) progress = { id: notice.id, sent: 0 };
    for (; progress.sent < events.length; progress.sent++) {
      const body = JSON.stringify({ routing_key: config.routing_key, ...events[progress.sent] });
      const answer = await post(config, { body }, options);
      if (answer.verdict !== 'delivered') return answer;
    }
    const text = JSON.stringify([...bySubject]);
    if (text !== stored) await documents.putDocument(name, text);
    return { verdict: 'delivered' };
  };
}
