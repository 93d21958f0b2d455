import type { VNode } from 'preact';
import type { BankDetail } from '../../../protocol/banks.js';
import { formatNumber } from '../../logic/format.js';
import { profilesOf, type ComponentProfile } from '../../logic/model.js';
import { ratingStyle } from '../../parts/palette.js';
import { Loaded, Panel } from '../../parts/panel.js';
import { useModel } from '../../state/queries.js';
import type { Resource } from '../../state/resource.js';

function DotPlot({ profiles, bank }: { profiles: ComponentProfile[]; bank: BankDetail }): VNode {
  const all = profiles.flatMap(({ name, centroids }) => [...centroids, bank.components[name] ?? 0, 0]);
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const left = (value: number): string => `${(100 * (value - low)) / (high - low)}%`;
  return (
    <div class="dot-plot">
      {profiles.map(({ name, label, centroids }) => {
        const own = bank.components[name] ?? null;
        return (
          <div key={name}>
            <span title={name}>{label}</span>
            <span class="track">
              <i class="zero" style={{ left: left(0) }} />
              {centroids.map((centroid, at) => (
                <i
                  key={at}
                  class={`dot ${at + 1 === bank.cluster ? 'nearest' : ''}`}
                  style={{ ...ratingStyle(at + 1), left: left(centroid) }}
                  title={`Cluster ${at + 1}: ${formatNumber(centroid)}`}
                >
                  {at + 1}
                </i>
              ))}
              {own !== null && <i class="own" style={{ left: left(own) }} />}
            </span>
            <b class="number">{formatNumber(own)}</b>
          </div>
        );
      })}
    </div>
  );
}

export function Factors({ detail }: { detail: Resource<BankDetail> }): VNode {
  const model = useModel();
  return (
    <Panel
      title="Factors against the centroids"
      aside={<span class="muted">← safer · riskier →</span>}
      note="The white bar is this bank, and the numbered dots are the clusters' centroids. The thin line is the fit's mean. The figures sum to the score."
    >
      <Loaded from={detail}>
        {(bank) => <Loaded from={model}>{(fitted) => <DotPlot profiles={profilesOf(fitted)} bank={bank} />}</Loaded>}
      </Loaded>
    </Panel>
  );
}
