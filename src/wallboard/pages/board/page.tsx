import type { VNode } from 'preact';
import { counted } from '../../../core/text.js';
import { countryName } from '../../logic/format.js';
import { filterBanks, FILTERS, SELECTIONS } from '../../logic/search.js';
import { Choice, Select, TextFilter, type Options } from '../../parts/controls.js';
import { SIGNS } from '../../parts/marks.js';
import { Empty, Panel } from '../../parts/panel.js';
import { banks, hasModel } from '../../state/live.js';
import { parameter, route, setParameters } from '../../state/route.js';
import { showsRatings } from '../../state/scale.js';
import { Alarms } from './alarms.js';
import { Bands } from './bands.js';
import { LatestAlerts } from './alerts.js';
import { Places } from './places.js';
import { Trends } from './trends.js';

const SCALES: Options = [
  ['', 'Grades'],
  ['rating', 'Ratings'],
];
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
      {parameter('unfold') === 'all' && <button onClick={() => setParameters({ unfold: '' })}>Fit the screen</button>}
      {hasModel.value && <Choice name="by" label="Scale" options={SCALES} />}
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
      <span>{SIGNS.halt} halted</span>
      <span>{SIGNS.shock} recent shock</span>
      <span>{SIGNS.provisional} provisional downgrade</span>
      <span>{SIGNS.downgrade} downgraded at the last close</span>
      {showsRatings.value && <span>{SIGNS.watchlist} watchlist</span>}
      <span>{SIGNS.stale} stale prices</span>
    </p>
  );
}

function Banks(): VNode {
  const all = banks.value;
  const shown = filterBanks(all, route.value.query);
  const isFiltered = FILTERS.some((name) => parameter(name) !== '');
  const title = `${isFiltered ? `${shown.length} of ` : ''}${counted(all.length, 'bank')} by ${showsRatings.value ? 'rating and rank' : 'grade'}`;
  return (
    <Panel title={title} class="banks" aside={<Filters isFiltered={isFiltered} />}>
      {all.length === 0 && <Empty>The monitor has no banks yet. They appear once the feed has sent them.</Empty>}
      {all.length > 0 && shown.length === 0 && <Empty>No bank matches these filters.</Empty>}
      {all.length > 0 && <Alarms banks={all} />}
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
      <LatestAlerts />
      <Trends />
      <Places />
    </div>
  );
}
