import type { VNode } from 'preact';
import { counted } from '../../../core/text.js';
import type { Area } from '../../../protocol/system.js';
import { currentGrade, isDistressed } from '../../logic/condition.js';
import { countryName, formatNumber } from '../../logic/format.js';
import { gradeStyle, levelStyle, PALETTE, ratingStyle, type LevelStyle } from '../../parts/palette.js';
import { Empty, Loaded, Panel } from '../../parts/panel.js';
import { banks } from '../../state/live.js';
import { useResource } from '../../state/resource.js';
import { parameter, setParameters } from '../../state/route.js';
import { showsRatings } from '../../state/scale.js';

interface Place extends Pick<Area, 'kind' | 'name'> {
  figure: string;
  style: LevelStyle;
  meaning: string;
  danger: number;
}

const KINDS = ['region', 'country'] as const;
const CALM = { ...levelStyle(PALETTE.grid), '--ink': PALETTE.muted };

function gradedPlaces(kind: Area['kind']): Place[] {
  const graded = banks.value.filter((bank) => currentGrade(bank) !== null);
  return [...new Set(graded.flatMap((bank) => bank[kind] ?? []))].map((name) => {
    const grades = graded.filter((bank) => bank[kind] === name).map(currentGrade);
    const danger = grades.filter(isDistressed).length;
    const style = danger > 0 ? gradeStyle(grades.includes('E') ? 'E' : 'D') : CALM;
    return {
      kind,
      name,
      figure: `${danger}`,
      style,
      meaning: `${danger} of ${counted(grades.length, 'bank')} at D or E`,
      danger,
    };
  });
}

function ratedPlace({ kind, name, banks: count, weighting, mean_rating: mean }: Area): Place {
  const meaning = `${counted(count, 'bank')}, weighted ${weighting === 'assets' ? 'by assets' : 'equally'}`;
  return { kind, name, figure: formatNumber(mean, 1), style: ratingStyle(Math.round(mean)), meaning, danger: -mean };
}

function PlaceButton({ place: { kind, name, figure, style, meaning } }: { place: Place }): VNode {
  const isChosen = parameter(kind) === name;
  return (
    <button
      aria-pressed={isChosen}
      title={`${kind === 'country' ? countryName(name) : name}: ${meaning}`}
      onClick={() => setParameters({ region: '', country: '', [kind]: isChosen ? '' : name })}
    >
      <span class="rating" style={style}>
        {figure}
      </span>
      <span>{name}</span>
    </button>
  );
}

function PlaceLists({ places }: { places: Place[] }): VNode {
  if (places.length === 0)
    return <Empty>None of these banks has a country or a region. They come from banks.csv.</Empty>;
  const ordered = places.toSorted((left, right) => right.danger - left.danger || left.name.localeCompare(right.name));
  return (
    <div class="places">
      {KINDS.map((kind) => (
        <div key={kind} class={`${kind} scrolls`} role="group" aria-label={`By ${kind}`}>
          {ordered.map((place) => place.kind === kind && <PlaceButton key={place.name} place={place} />)}
        </div>
      ))}
    </div>
  );
}

function RatedPlaces(): VNode {
  return (
    <Loaded from={useResource('', (client) => client.regions())}>
      {({ regions, countries }) => <PlaceLists places={[...regions, ...countries].map(ratedPlace)} />}
    </Loaded>
  );
}

export function Places(): VNode {
  const measure = showsRatings.value ? 'mean rating' : 'banks at D or E';
  return (
    <Panel title="Regions and countries" aside={<span class="muted">{measure}</span>}>
      {showsRatings.value ? <RatedPlaces /> : <PlaceLists places={KINDS.flatMap(gradedPlaces)} />}
    </Panel>
  );
}
