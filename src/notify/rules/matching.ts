// Which routes and silences cover an event or an alert.
import { claimOf } from '../../monitor/alerts/claims.js';
import type { StandingAlert } from '../../monitor/views/alerts.js';
import type { Matcher, Silence } from '../../protocol/alerts.js';
import type { EventType, MonitorEvent } from '../../protocol/events.js';
import type { Severity } from '../../protocol/fields.js';
import { placeFilter, subjectsOf, type Subject } from '../../protocol/filter.js';
import { gravityOf } from '../../protocol/severity.js';
import type { Route } from '../config.js';

/** What an event or an alert is about, in the terms that routes and silences match on. */
export interface Topic {
  type: EventType;
  scheme: string | undefined;
  /** The banks concerned. For a fall of a market, all of that market's banks. */
  subjects: readonly Subject[];
}

export function topicOfEvent(event: MonitorEvent): Topic {
  const scheme = event.type === 'transition' ? event.scheme : claimOf(event)?.scheme;
  return { type: event.type, scheme, subjects: subjectsOf(event) };
}

export function topicOfAlert(alert: StandingAlert): Topic {
  const { scheme, mark } = alert;
  return mark.event
    ? topicOfEvent(mark.event)
    : { type: scheme === 'cluster' || scheme === 'art' ? 'transition' : scheme, scheme, subjects: [alert] };
}

/** Cached, since a matcher may list thousands of banks and is tried on every event. */
const placeFilters = new WeakMap<Matcher, (subject: Subject) => boolean>();

function covers(matcher: Matcher, topic: Topic, which: 'some' | 'every'): boolean {
  const allows = (list: readonly unknown[] | undefined, value: unknown): boolean => list?.includes(value) ?? true;
  const isInPlace = placeFilters.get(matcher) ?? placeFilter(matcher);
  placeFilters.set(matcher, isInPlace);
  return allows(matcher.types, topic.type) && allows(matcher.schemes, topic.scheme) && topic.subjects[which](isInPlace);
}

/** Whether any route wants this. Bad news with `page` false goes only to a route that names its scheme. */
export function isRouted(routes: readonly Route[], topic: Topic, severity: Severity, page = true): boolean {
  const isNamed = ({ schemes = [], types = [] }: Route): boolean =>
    [...schemes, ...types].some((name) => name === topic.scheme);
  return routes.some(
    (route) =>
      gravityOf(severity) >= gravityOf(route.severity) && (page || isNamed(route)) && covers(route, topic, 'some'),
  );
}

/** A silence must cover every bank of the topic, so silencing one bank does not mute its market's fall. */
export function isSilenced(silences: readonly Silence[], topic: Topic, time: number): boolean {
  return silences.some(
    (silence) =>
      Date.parse(silence.starts_at) <= time && time < Date.parse(silence.ends_at) && covers(silence, topic, 'every'),
  );
}
