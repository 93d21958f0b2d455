import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { MonitorEvent } from '../../../protocol/events.js';
import { placeFilter } from '../../../protocol/filter.js';
import { groupAlerts } from '../../logic/alert-groups.js';
import { bankOf, LISTED_TYPES, mergeEvents, storiesOf, withoutSettled } from '../../logic/stories.js';
import { ActionButton } from '../../parts/action-button.js';
import { StoryList } from '../../parts/event-list.js';
import { Empty, Loaded, Panel } from '../../parts/panel.js';
import { startSilence, useAlerts, useSilences } from '../../state/alerts.js';
import { banksById, events, sealedDate } from '../../state/live.js';
import { useResource, type Resource } from '../../state/resource.js';
import { mayOperate } from '../../state/session.js';
import { AlertList, SilenceList } from '../alerts/lists.js';
import { useSigner, type Signer } from '../alerts/signature.js';

const DURATIONS = [
  [60, '1 hour'],
  [240, '4 hours'],
  [1440, '1 day'],
  [10_080, '1 week'],
] as const;
const EVENTS_LOADED = 1000;

function SilenceForm({ id, signer }: { id: string; signer: Signer }): VNode {
  const [minutes, setMinutes] = useState<number>(DURATIONS[0][0]);
  return (
    <p class="actions">
      <ActionButton
        label="Silence this bank"
        work={signer.sign((signature) => startSilence({ banks: [id], minutes, ...signature }))}
      />
      for
      <select
        aria-label="Length of the silence"
        disabled={!mayOperate.value}
        value={minutes}
        onChange={(event) => setMinutes(Number(event.currentTarget.value))}
      >
        {DURATIONS.map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
    </p>
  );
}

export function BankAlerts({ id }: { id: string }): VNode {
  const alerts = useAlerts();
  const silences = useSilences();
  const signer = useSigner();
  const own = (alerts.data ?? []).filter(({ bank }) => bank === id);
  const subject = { ...banksById.value.get(id), bank: id };
  return (
    <Panel title="Alerts" note="A silence stops notifications. The bank's events still show here and on the board.">
      <Loaded from={alerts}>
        {() => (
          <>
            {signer.fields}
            {own.length > 0 ? (
              <AlertList groups={groupAlerts(own)} signer={signer} />
            ) : (
              <Empty>No alert is firing for it.</Empty>
            )}
            <SilenceList silences={(silences.data ?? []).filter((silence) => placeFilter(silence)(subject))} />
            <SilenceForm id={id} signer={signer} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

export function useBankLog(id: string): Resource<MonitorEvent[]> {
  const query = { bank: id, order: 'desc', limit: EVENTS_LOADED, types: LISTED_TYPES } as const;
  return useResource(id, async (client) => (await client.eventLog(query)).events, {
    on: events.value.find((event) => bankOf(event) === id)?.seq,
  });
}

export function BankEvents({ log }: { log: Resource<MonitorEvent[]> }): VNode {
  const shown = withoutSettled(mergeEvents([], log.data ?? []), sealedDate.value);
  return (
    <Panel title="Events" class="rest">
      <Loaded from={log}>
        {() =>
          shown.length > 0 ? (
            <div class="scrolls">
              <StoryList stories={storiesOf(shown)} />
            </div>
          ) : (
            <Empty>None since the monitor started. Earlier changes are marked on the charts.</Empty>
          )
        }
      </Loaded>
    </Panel>
  );
}
