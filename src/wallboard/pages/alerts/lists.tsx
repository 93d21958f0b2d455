import type { VNode } from 'preact';
import type { Alert, Silence } from '../../../protocol/alerts.js';
import { formatDate, formatTime } from '../../logic/format.js';
import { ActionButton } from '../../parts/action-button.js';
import { Entry } from '../../parts/event-list.js';
import { acknowledge, endSilence, takeBackAcknowledgement } from '../../state/alerts.js';
import { now } from '../../state/live.js';
import type { Signer } from './signature.js';
import { alertTitle, signedBy, silenceScope } from './wording.js';

function AlertEntry({ alert, signer }: { alert: Alert; signer: Signer }): VNode {
  const { id, acknowledged } = alert;
  return (
    <Entry
      severity={alert.severity}
      kind={alertTitle(alert)}
      when={alert.cause === 'warm_up' ? 'since the start' : formatDate(alert.date)}
      text={alert.summary}
      bank={alert.bank}
      drivers={alert.drivers}
      tag={alert.silenced ? 'Silenced' : undefined}
      isProvisional={alert.provisional}
    >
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
            acknowledged ? () => takeBackAcknowledgement(id) : signer.sign((signature) => acknowledge(id, signature))
          }
        />
      </p>
    </Entry>
  );
}

export function AlertList({ alerts, signer }: { alerts: readonly Alert[]; signer: Signer }): VNode {
  return (
    <ol class="entries">
      {alerts.map((alert) => (
        <AlertEntry key={alert.id} alert={alert} signer={signer} />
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
