import type { VNode } from 'preact';
import { counted } from '../../../core/text.js';
import type { Alert } from '../../../protocol/alerts.js';
import { EVENTS, MENU_TYPES, type EventType } from '../../../protocol/events.js';
import { groupAlerts, type AlertGroup } from '../../logic/alert-groups.js';
import { LISTED_TYPES, storyOfOne } from '../../logic/stories.js';
import { filterBanks } from '../../logic/search.js';
import { Choice, chosen, Select, TextFilter, type Options } from '../../parts/controls.js';
import { StoryList } from '../../parts/event-list.js';
import { Empty, Loaded, PageHead, Panel } from '../../parts/panel.js';
import { useAlerts, useSilences } from '../../state/alerts.js';
import { banks, events } from '../../state/live.js';
import { useResource } from '../../state/resource.js';
import { route } from '../../state/route.js';
import { Audit } from './audit.js';
import { AlertList, SilenceList } from './lists.js';
import { useSigner } from './signature.js';

const LOG_LENGTH = 100;

const STATES: Options = [
  ['', 'All'],
  ['open', 'Need attention'],
  ['critical', 'Critical'],
];

const TYPES: [EventType | '', string][] = [
  ['', 'All but hits and network'],
  ...MENU_TYPES.map((type): [EventType, string] => [type, EVENTS[type].label]),
];

function matching(alerts: Alert[]): AlertGroup[] {
  const state = chosen('show', STATES);
  const ids = new Set(filterBanks(banks.value, route.value.query).map(({ id }) => id));
  return groupAlerts(alerts.filter(({ bank }) => bank === null || ids.has(bank))).filter(
    (group) => (state !== 'open' || group.needsAttention) && (state !== 'critical' || group.severity === 'critical'),
  );
}

function Firing(): VNode {
  const alerts = useAlerts();
  const signer = useSigner();
  const shown = matching(alerts.data ?? []);
  const controls = (
    <div class="controls">
      <TextFilter label="Filter by name" />
      <Choice name="show" label="Show" options={STATES} />
    </div>
  );
  return (
    <Panel
      title={
        alerts.data ? `${counted(shown.flatMap((group) => group.alerts).length, 'alert')}, by bank` : 'Alerts, by bank'
      }
      aside={controls}
      class="span-7 firing"
    >
      <Loaded from={alerts}>
        {(all) =>
          shown.length === 0 ? (
            <Empty>{all.length > 0 ? 'No alert matches these filters.' : 'No alert is firing.'}</Empty>
          ) : (
            <>
              {signer.fields}
              <AlertList groups={shown} signer={signer} />
            </>
          )
        }
      </Loaded>
    </Panel>
  );
}

function Log(): VNode {
  const type = chosen('type', TYPES) as EventType | '';
  const query = { order: 'desc', limit: LOG_LENGTH, types: type ? [type] : LISTED_TYPES } as const;
  const log = useResource(type, (client) => client.eventLog(query), { on: events.value[0]?.seq });
  return (
    <Panel title="Event log" aside={<Select name="type" label="Type of event" options={TYPES} />}>
      <Loaded from={log}>
        {(page) => (
          <>
            <StoryList stories={page.events.map(storyOfOne)} mostDrivers={1} />
            {page.events.length === 0 && <Empty>The log has none of these. The warm-up logs nothing.</Empty>}
            {page.events.length === LOG_LENGTH && <p class="note">These are the newest {LOG_LENGTH}.</p>}
          </>
        )}
      </Loaded>
    </Panel>
  );
}

export function AlertsPage(): VNode {
  const silences = useSilences();
  return (
    <div class="page">
      <PageHead
        title="Alerts"
        about="Shocks, halts, grades D and E, market falls and faults of the feed come first. The papers' classes follow in grey."
      />
      <Firing />
      <div class="stack span-5">
        <Panel title="Silences">
          <Loaded from={silences}>
            {(all) =>
              all.length > 0 ? (
                <SilenceList silences={all} />
              ) : (
                <Empty>Nothing is silenced. A bank is silenced on its own page.</Empty>
              )
            }
          </Loaded>
        </Panel>
        <Audit />
        <Log />
      </div>
    </div>
  );
}
