// Alertmanager keeps state, so it is sent the alerts as they stand and not the events.
import { isDated } from '../../monitor/alerts/claims.js';
import { describeDrivers } from '../../monitor/wording/drivers.js';
import type { ListedAlert as Alert } from '../alert-list.js';
import type { Route } from '../config.js';
import { isRouted, topicOfAlert } from '../rules/matching.js';
import { pageUrl } from '../rules/notice.js';
import type { PostRequest } from './post.js';

type Texts = Record<string, string>;

/** A stored format: an alert as Alertmanager was sent it. Times are the wall clock's, even in a replay of 2008. */
export interface PostedAlert {
  alert: string;
  labels: Texts;
  annotations: Texts;
  startedAt: number;
  endedAt?: number;
  /** When Alertmanager first heard of the end. */
  endDeliveredAt?: number;
}

// Alertmanager resolves an alert that is not sent again for this long. A restart of the monitor takes far less.
const EXPIRY_MS = 3_600_000;
const RESEND_RESOLVED_MS = 300_000;
/** Alertmanager ignores an end that lies in its own future, so each is dated back in case our clock is ahead. */
const CLOCK_MARGIN_MS = 60_000;

const present = (texts: Record<string, string | null | undefined>): Texts =>
  Object.fromEntries(Object.entries(texts).filter((entry): entry is [string, string] => Boolean(entry[1])));

/** Labels are an alert's identity, so nothing that a confirmation or an acknowledgement changes is among them. */
function labelsOf({ bank, name, scheme, severity, country, region, mark, serial }: Alert, simulated: boolean): Texts {
  const alertname =
    scheme === 'market' ? 'TailwatchMarketFall' : scheme === 'feed' ? 'TailwatchFeed' : 'TailwatchBankRisk';
  // Alertmanager pages again only for new labels, so `news` changes with each further shock, market fall or feed fault.
  const news = isDated(scheme) ? String(mark.serial) : scheme === 'feed' ? String(serial) : null;
  const index = scheme === 'market' ? name : null;
  return present({
    alertname,
    bank,
    index,
    scheme,
    severity,
    country,
    region,
    news,
    simulated: simulated ? 'true' : null,
  });
}

function annotationsOf(alert: Alert, publicUrl: string | undefined): Texts {
  const { summary, name, level, grade, date, cause, acknowledged } = alert;
  return present({
    ...{ summary, name, grade, date, cause },
    url: publicUrl && pageUrl(publicUrl, alert.bank),
    description: describeDrivers(alert.drivers).join('; '),
    level: level?.toString(),
    status: alert.provisional ? 'provisional' : 'confirmed',
    acknowledged: acknowledged && [acknowledged.at, acknowledged.by ?? ''].join(' ').trim(),
    silenced: alert.silenced ? 'true' : null,
  });
}

export interface PostingRules {
  routes: readonly Route[];
  /** When the receiver was first configured. */
  from: number;
  simulated: boolean;
  publicUrl?: string | undefined;
}

function isDue(alert: Alert, { routes, from }: PostingRules): boolean {
  if (alert.cause === 'warm_up' || alert.cause === 'refit' || Date.parse(alert.since) < from) return false;
  return isRouted(routes, topicOfAlert(alert), alert.severity, alert.page);
}

export const identityOf = ({ labels }: Pick<PostedAlert, 'labels'>): string => JSON.stringify(labels);

/** The next list to post. A change of severity ends the alert under its old labels and starts one under the new. */
export function nextPosted(
  posted: readonly PostedAlert[],
  alerts: readonly Alert[],
  rules: PostingRules,
  now: number,
): PostedAlert[] {
  const firing = new Map(posted.filter((old) => old.endedAt === undefined).map((old) => [old.alert, old]));
  const next = new Map<string, PostedAlert>();
  for (const alert of alerts.filter((each) => isDue(each, rules))) {
    const old = firing.get(alert.id);
    // A silenced alert keeps its old labels: new ones would page, and ending it would say that the bank is well.
    const labels = alert.silenced ? old?.labels : labelsOf(alert, rules.simulated);
    if (!labels) continue;
    // When the latest news is withdrawn, what stood before it must not page again.
    if (old && Number(old.labels.news) > Number(labels.news)) labels.news = old.labels.news;
    const identity = identityOf({ labels });
    const startedAt = old && identityOf(old) === identity ? old.startedAt : now;
    next.set(identity, { alert: alert.id, labels, annotations: annotationsOf(alert, rules.publicUrl), startedAt });
  }
  const ended = posted
    .filter((old) => !next.has(identityOf(old)) && now - (old.endDeliveredAt ?? now) < RESEND_RESOLVED_MS)
    .map((old) => ({ ...old, endedAt: old.endedAt ?? Math.max(now, old.startedAt) }));
  return [...next.values(), ...ended];
}

export function alertmanagerRequest(posted: readonly PostedAlert[], now: number): PostRequest {
  const alerts = posted.map(({ labels, annotations, startedAt, endedAt }) => {
    const end = endedAt === undefined ? now + EXPIRY_MS : endedAt - CLOCK_MARGIN_MS;
    const [startsAt, endsAt] = [Math.min(startedAt, end), end].map((time) => new Date(time).toISOString());
    return { labels, annotations, startsAt, endsAt };
  });
  return { body: JSON.stringify(alerts) };
}

/** Takes Alertmanager's own address, or that of its alerts API. */
export function alertsEndpoint(address: string): string {
  const url = new URL(address);
  url.pathname = `${url.pathname.replace(/(\/api\/v2\/alerts)?\/*$/, '')}/api/v2/alerts`;
  return url.href;
}
