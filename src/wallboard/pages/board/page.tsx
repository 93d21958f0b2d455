import type { VNode } from 'preact';
import { counted, countryName } from '../../logic/format.js';
import { filterBanks, FILTERS, SELECTIONS } from '../../logic/search.js';
import { Select, TextFilter, type Options } from '../../parts/controls.js';
import { SIGNS } from '../../parts/marks.js';
import { Empty, Panel } from '../../parts/panel.js';
import { banks } from '../../state/live.js';
import { parameter, route, setParameters } from '../../state/route.js';
import { Bands } from './bands.js';
import { Feed } from './feed.js';
import { Leaders } from './leaders.js';
import { Places } from './places.js';
import { Trends } from './trends.js';

/** Up to this many, the tiles have room for names and ranks, and the leaders' cards would only repeat them. */
const FEW_BANKS = 60;
/** Up to this many, the charts get the height that the tiles cannot use. */
const SPARSE = 15;

function placeOptions(kind: 'region' | 'country', all: string): Options {
  const names = new Set(banks.value.flatMap((bank) => bank[kind] ?? []));
  const options = [...names].map((name) => [name, kind === 'country' ? countryName(name) : name] as const);
  return [['', all], ...options.sort((left, right) => left[1].localeCompare(right[1]))];
}

function Filters({ isFiltered }: { isFiltered: boolean }): VNode {
  const selections = [...SELECTIONS].map(([value, { label }]) => [value, label] as const);
  const clear = (): void => setParameters(Object.fromEntries(FILTERS.map((name) => [name, ''])));
  return (
    <div class="controls">
      {isFiltered && (
        <button class="primary" onClick={clear}>
          Clear filters
        </button>
      )}
      <TextFilter label="Filter by name" />
      <Select name="region" label="Region" options={placeOptions('region', 'All regions')} />
      <Select name="country" label="Country" options={placeOptions('country', 'All countries')} />
      <Select name="only" label="Show only" options={[['', 'All banks'], ...selections]} />
    </div>
  );
}

function Key(): VNode {
  return (
    <p class="key">
      <span>In each rating by rank (#), the riskiest first</span>
      <span>{SIGNS.watchlist} watchlist</span>
      <span>{SIGNS.downgrade} downgraded at the last close</span>
      <span>{SIGNS.provisional} provisional downgrade, to that rating</span>
      <span>{SIGNS.stale} stale prices</span>
    </p>
  );
}

function Banks(): VNode {
  const all = banks.value;
  const shown = filterBanks(all, route.value.query);
  const isFiltered = FILTERS.some((name) => parameter(name) !== '');
  const title = `${isFiltered ? `${shown.length} of ` : ''}${counted(all.length, 'bank')} by rating and rank`;
  return (
    <Panel title={title} class="banks" aside={<Filters isFiltered={isFiltered} />}>
      {all.length === 0 && <Empty>The monitor has no banks yet. They appear once the feed has sent them.</Empty>}
      {all.length > 0 && shown.length === 0 && <Empty>No bank matches these filters.</Empty>}
      {shown.length > FEW_BANKS && <Leaders banks={shown} />}
      {shown.length > 0 && <Bands banks={shown} />}
      {shown.length > 0 && <Key />}
    </Panel>
  );
}

export function BoardPage(): VNode {
  return (
    <div class={banks.value.length <= SPARSE ? 'board sparse' : 'board'}>
      <h1 class="unseen">Board</h1>
      <Banks />
      <Feed />
      <Trends />
      <Places />
    </div>
  );
}
