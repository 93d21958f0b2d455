import type { VNode } from 'preact';
import { formatNumber, formatShare } from '../../logic/format.js';
import { linkTo } from '../../logic/links.js';
import { Loaded, Panel } from '../../parts/panel.js';
import { IndexChart, RatingTimeline } from '../../parts/system-charts.js';
import { useNetwork, useSystemHistory } from '../../state/queries.js';

const DAYS = 366;

export function Trends(): VNode {
  const history = useSystemHistory(DAYS);
  const network = useNetwork();
  const hasIndexHistory = (history.data ?? []).filter((day) => day.network_index !== null).length > 1;
  const index = network.data?.index ?? history.data?.at(-1)?.network_index;
  const figure = (
    <a class="headline-figure" href={linkTo('network')}>
      {formatNumber(index, 1)}
    </a>
  );
  return (
    <>
      <Panel title="Ratings over the year" aside={<span class="muted">share of banks</span>}>
        <Loaded from={history}>{(days) => <RatingTimeline history={days} />}</Loaded>
      </Panel>
      <Panel title="Systemic index" aside={figure}>
        {hasIndexHistory ? (
          <Loaded from={history}>{(days) => <IndexChart history={days} />}</Loaded>
        ) : (
          <Loaded from={network}>
            {({ density, leaders }) => (
              <p class="empty">
                {formatShare(density)} of pairs pass on tail risk
                {leaders.length > 0 && `, led by ${leaders.join(', ')}`}. The index is charted from the next seals on.
              </p>
            )}
          </Loaded>
        )}
      </Panel>
    </>
  );
}
