// Which routes and silences cover an event or an alert.
import type { AlertScheme, Matcher, Silence } from '../../protocol/alerts.js';
import type { EventOf, EventType, MonitorEvent } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { gravityOf } from '../../protocol/severity.js';
import type { Route } from '../config.js';

export type BankEvent = EventOf<'transition' | 'watchlist'>;

export interface Topic {
  type: EventType;
  scheme?: AlertScheme | undefined;
  bank?: string | undefined;
  country?: string | null | undefined;
  region?: string | null | undefined;
}

export const alertId = (scheme: AlertScheme, bank: string): string => `${scheme}:${bank}`;

export const isBankEvent = (event: MonitorEvent): event is BankEvent =>
  event.type === 'transition' || event.type === 'watchlist';

export const alertIdOf = (event: BankEvent): string =>
  alertId(event.type === 'watchlist' ? 'watchlist' : event.scheme, event.bank);

/** Whether it is bad news of the bank itself. An upgrade into cluster 2 is a `warning` too, and is not. */
export function isRaise(event: BankEvent): boolean {
  if (event.severity === 'info') return false;
  return event.type === 'watchlist' || (event.direction === 'downgrade' && event.status !== 'withdrawn');
}

export const topicOfEvent = (event: MonitorEvent): Topic =>
  event.type === 'watchlist' ? { ...event, scheme: 'watchlist' } : event;

export const topicOfAlert = (alert: Omit<Topic, 'type'>): Topic => ({
  ...alert,
  type: alert.scheme === 'watchlist' ? 'watchlist' : 'transition',
});

function covers({ banks, countries, regions, types, schemes }: Matcher, topic: Topic): boolean {
  const allows = (list: readonly unknown[] | undefined, value: unknown): boolean => list?.includes(value) ?? true;
  return (
    allows(types, topic.type) &&
    allows(schemes, topic.scheme) &&
    allows(regions, topic.region) &&
    allows(countries, topic.country) &&
    allows(banks, topic.bank)
  );
}

export function isRouted(routes: readonly Route[], topic: Topic, severity: Severity): boolean {
  return routes.some((route) => gravityOf(severity) >= gravityOf(route.severity) && covers(route, topic));
}

export function isSilenced(silences: readonly Silence[], topic: Topic, time: number): boolean {
  return silences.some(
    (silence) => Date.parse(silence.starts_at) <= time && time < Date.parse(silence.ends_at) && covers(silence, topic),
  );
}
