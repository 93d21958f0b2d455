import type { VNode } from 'preact';
import { groupAlerts } from '../../logic/alert-groups.js';
import { bankOf, isQuietClassNews, storiesOf, withoutSettled, type Story } from '../../logic/stories.js';
import { linkTo } from '../../logic/links.js';
import { filterBanks } from '../../logic/search.js';
import { StoryList } from '../../parts/event-list.js';
import { Empty, Panel } from '../../parts/panel.js';
import { useAlerts } from '../../state/alerts.js';
import { banks, eventHistory, events, sealedDate } from '../../state/live.js';
import { route } from '../../state/route.js';
import { showsRatings } from '../../state/scale.js';
import { GroupEntry } from '../alerts/lists.js';

const PINNED = 4;
const LISTED = 40;

const WHY_EMPTY = {
  loading: 'Loading…',
  loaded: 'No news since the monitor started. Shocks, halts and downgrades appear here as they happen.',
  failed: 'The event log cannot be read at the moment. New events will still appear here.',
};

export function LatestAlerts(): VNode {
  const ids = new Set(filterBanks(banks.value, route.value.query).map(({ id }) => id));
  const isShown = (bank: string | null | undefined): boolean => !bank || ids.has(bank);
  const alerts = useAlerts();
  const groups = groupAlerts((alerts.data ?? []).filter(({ bank }) => isShown(bank)));
  const waiting = groups.filter(({ needsAttention }) => needsAttention);
  const pinned = waiting.slice(0, PINNED);
  const isPinned = ({ lead }: Story): boolean =>
    pinned.some(({ alerts: [alert] }) => {
      const isSameSubject = alert.bank === null ? alert.scheme === lead.type : alert.bank === bankOf(lead);
      return isSameSubject && alert.date === lead.date;
    });
  const current = withoutSettled(events.value, sealedDate.value).filter(
    (event) => showsRatings.value || !isQuietClassNews(event),
  );
  const stories = storiesOf(current.filter((event) => isShown(bankOf(event))));
  const latest = stories.filter((story) => !isPinned(story)).slice(0, LISTED);
  const link =
    waiting.length > 0 ? (
      <a href={linkTo('alerts', { show: 'open' })}>{waiting.length} to acknowledge →</a>
    ) : (
      <a href={linkTo('alerts')}>All alerts →</a>
    );
  return (
    <Panel title="Alerts" class="latest" aside={link}>
      <p class="unseen" role="status">
        {stories.find(({ severity }) => severity === 'critical')?.text}
      </p>
      {alerts.problem && <p class="note warn">The standing alerts are not up to date. {alerts.problem}</p>}
      <div class="scrolls">
        {pinned.length > 0 && <h3>Needs attention</h3>}
        <ol class="entries">
          {pinned.map((group) => (
            <GroupEntry key={group.key} group={group} isBrief />
          ))}
        </ol>
        {pinned.length > 0 && latest.length > 0 && <h3>Latest</h3>}
        <StoryList stories={latest} mostDrivers={1} />
        {stories.length + pinned.length === 0 && (
          <Empty>{current.length > 0 ? 'No recent event concerns these banks.' : WHY_EMPTY[eventHistory.value]}</Empty>
        )}
      </div>
    </Panel>
  );
}
