import type { VNode } from 'preact';
import type { Area } from '../../../protocol/system.js';
import { counted, countryName, formatNumber } from '../../logic/format.js';
import { ratingStyle } from '../../parts/palette.js';
import { Empty, Loaded, Panel } from '../../parts/panel.js';
import { useResource } from '../../state/resource.js';
import { parameter, setParameters } from '../../state/route.js';

function Place({ area }: { area: Area }): VNode {
  const { kind, name, banks, weighting, mean_cluster: mean } = area;
  const isChosen = parameter(kind) === name;
  const fullName = kind === 'country' ? countryName(name) : name;
  return (
    <button
      aria-pressed={isChosen}
      title={`${fullName}: ${counted(banks, 'bank')}, weighted ${weighting === 'assets' ? 'by assets' : 'equally'}`}
      onClick={() => setParameters({ region: '', country: '', [kind]: isChosen ? '' : name })}
    >
      <span class="rating" style={ratingStyle(Math.round(mean))}>
        {formatNumber(mean, 1)}
      </span>
      <span>{name}</span>
    </button>
  );
}

function PlaceList({ areas, kind }: { areas: Area[]; kind: string }): VNode {
  return (
    <div class={`${kind} scrolls`} role="group" aria-label={kind}>
      {areas
        .toSorted((left, right) => left.mean_cluster - right.mean_cluster)
        .map((area) => (
          <Place key={area.name} area={area} />
        ))}
    </div>
  );
}

export function Places(): VNode {
  const places = useResource('', (client) => client.regions());
  return (
    <Panel title="Regions and countries" aside={<span class="muted">mean cluster</span>}>
      <Loaded from={places}>
        {({ regions, countries }) =>
          regions.length + countries.length === 0 ? (
            <Empty>No rated bank has a country or a region. They come from banks.csv.</Empty>
          ) : (
            <div class="places">
              <PlaceList areas={regions} kind="regions" />
              <PlaceList areas={countries} kind="countries" />
            </div>
          )
        }
      </Loaded>
    </Panel>
  );
}
