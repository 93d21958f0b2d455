import type { ComponentChildren, VNode } from 'preact';
import { describeDrivers } from '../../monitor/wording/drivers.js';
import type { MonitorEvent } from '../../protocol/events.js';
import type { Driver, Severity } from '../../protocol/fields.js';
import { bankOf, statusOf, type Story } from '../logic/stories.js';
import { capitalised, formatDate } from '../logic/format.js';
import { bankLink } from '../logic/links.js';
import { SIGNS } from './marks.js';

interface EntryProps {
  severity: Severity;
  /** What happened, in a word or two. */
  kind: string;
  when: string;
  text: string;
  bank?: string | undefined;
  drivers?: readonly Driver[];
  tags?: readonly string[];
  isProvisional?: boolean;
  children?: ComponentChildren;
}

/** A line must not end inside a change, and least of all between a figure and its minus sign. */
const unbreakable = (phrase: string): string =>
  phrase.replace(' → ', '\u00a0→\u00a0').replace(/(?<=\s)-(?=[$\d])/g, '−\u2060');

export function Drivers({ drivers }: { drivers: readonly Driver[] }): VNode {
  return (
    <ul class="drivers">
      {describeDrivers(drivers).map((phrase) => (
        <li key={phrase}>{unbreakable(capitalised(phrase))}</li>
      ))}
    </ul>
  );
}

/** An event or an alert, as a row of a list. */
export function Entry(props: EntryProps): VNode {
  const { severity, kind, when, text, bank, drivers = [], tags = [] } = props;
  // The monitor's sentences lead with the move, and add the rest after semicolons.
  const [headline, ...rest] = text.split('; ');
  return (
    <li class={`entry ${severity} ${props.isProvisional ? 'provisional' : ''}`}>
      <p class="meta">
        {severity !== 'info' && <b class="severity">{severity}</b>}
        <b>{kind}</b>
        {tags.map((tag) => (
          <span key={tag} class="tag">
            {tag}
          </span>
        ))}
        <span class="when">{when}</span>
      </p>
      <p class="text">{bank === undefined ? headline : <a href={bankLink(bank)}>{headline}</a>}</p>
      {rest.length > 0 && <p class="sequel">{capitalised(rest.join('; '))}</p>}
      {drivers.length > 0 && <Drivers drivers={drivers} />}
      {props.children}
    </li>
  );
}

function kindOf(event: MonitorEvent): string {
  switch (event.type) {
    case 'shock':
      return event.status === 'withdrawn' ? 'Withdrawn' : `${SIGNS.shock} Shock`;
    case 'halt':
      return event.status === 'halted' ? `${SIGNS.halt} Halted` : 'Resumed';
    case 'grade':
    case 'transition':
      if (event.status === 'withdrawn') return 'Withdrawn';
      if (event.status === 'provisional') return `${SIGNS.provisional} Provisional`;
      return `${SIGNS[event.direction]} ${capitalised(event.direction)}`;
    case 'watchlist':
      return event.action === 'enter' ? `${SIGNS.watchlist} Watchlist` : 'Off the watchlist';
    case 'stale':
      return event.status === 'stale' ? `${SIGNS.stale} Stale` : 'Recovered';
    case 'hit':
      return `${SIGNS.hit} VaR hit`;
    default:
      return capitalised(event.type);
  }
}

export function StoryList({ stories, mostDrivers }: { stories: readonly Story[]; mostDrivers?: number }): VNode {
  return (
    <ol class="entries">
      {stories.map(({ lead, severity, text, drivers }) => (
        <Entry
          key={lead.seq}
          severity={severity}
          kind={kindOf(lead)}
          when={formatDate(lead.date)}
          text={text}
          bank={bankOf(lead)}
          drivers={drivers.slice(0, mostDrivers)}
          isProvisional={statusOf(lead) === 'provisional'}
        />
      ))}
    </ol>
  );
}
