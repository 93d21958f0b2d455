import type { ComponentChildren, VNode } from 'preact';
import type { Silence } from '../../../protocol/alerts.js';
import { isClass, isOnlyClasses, type AlertGroup } from '../../logic/alert-groups.js';
import { formatDate, formatTime } from '../../logic/format.js';
import { ActionButton } from '../../parts/action-button.js';
import { Entry } from '../../parts/event-list.js';
import { acknowledge, endSilence, takeBackAcknowledgement } from '../../state/alerts.js';
import { now } from '../../state/live.js';
import type { Signer } from './signature.js';
import { alertText, alertTitle, signedBy, silenceScope } from './wording.js';

interface GroupEntryProps {
  group: AlertGroup;
  /** Leaves out the drivers, and the tags for rating, ART class and watchlist. */
  isBrief?: boolean;
  children?: ComponentChildren;
}

export function GroupEntry({ group, isBrief, children }: GroupEntryProps): VNode {
  const [lead, ...others] = group.alerts;
  const explained = group.alerts.find(({ drivers, date }) => drivers.length > 0 && date === lead.date);
  return (
    <Entry
      severity={isOnlyClasses(group) ? 'info' : group.severity}
      kind={alertTitle(lead)}
      when={lead.cause === 'warm_up' ? 'since the start' : formatDate(lead.date)}
      text={alertText(lead)}
      bank={lead.bank ?? undefined}
      drivers={isBrief ? [] : explained?.drivers}
      tags={[
        ...others.filter((alert) => !(isBrief && isClass(alert))).map(alertTitle),
        ...(lead.silenced ? ['Silenced'] : []),
      ]}
      isProvisional={lead.provisional}
    >
      {children}
    </Entry>
  );
}

function Acknowledging({ group: { alerts }, signer }: { group: AlertGroup; signer: Signer }): VNode {
  const open = alerts.filter(({ acknowledged }) => acknowledged === null);
  const acknowledged = open.length === 0 && alerts[0].acknowledged;
  return (
    <>
      {acknowledged && (
        <p class="note">
          ✓ Acknowledged {formatTime(acknowledged.at)}
          {signedBy(acknowledged)}
        </p>
      )}
      <p class="actions">
        <ActionButton
          label={acknowledged ? 'Take back' : 'Acknowledge'}
          work={
            acknowledged
              ? () => takeBackAcknowledgement(alerts)
              : signer.sign((signature) => acknowledge(open, signature))
          }
        />
      </p>
    </>
  );
}

export function AlertList({ groups, signer }: { groups: readonly AlertGroup[]; signer: Signer }): VNode {
  return (
    <ol class="entries">
      {groups.map((group) => (
        <GroupEntry key={group.key} group={group}>
          <Acknowledging group={group} signer={signer} />
        </GroupEntry>
      ))}
    </ol>
  );
}

export function SilenceList({ silences }: { silences: readonly Silence[] }): VNode {
  return (
    <ul class="silences">
      {silences.map((silence) => (
        <li key={silence.id} class="actions">
          <span>
            <b>{silenceScope(silence)}</b> silenced
            {Date.parse(silence.starts_at) > now.peek() + 60_000 && ` from ${formatTime(silence.starts_at)}`} until{' '}
            {formatTime(silence.ends_at)}
            {signedBy(silence)}
          </span>
          <ActionButton label="End silence" work={() => endSilence(silence.id)} />
        </li>
      ))}
    </ul>
  );
}
