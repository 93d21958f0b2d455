import { VERSION_1_TYPES, type MonitorEvent } from './events.js';
import type { Subscribe } from './stream.js';

/** What the filters on banks look at. An event about no bank has none of these. */
export interface Subject {
  bank?: string | null | undefined;
  country?: string | null | undefined;
  region?: string | null | undefined;
}

export type Places = { [List in keyof typeof FIELDS]?: readonly string[] | undefined };

const FIELDS = { banks: 'bank', countries: 'country', regions: 'region' } as const;
const LISTS = Object.keys(FIELDS) as (keyof Places)[];

const folded = (name: string | null | undefined): string | undefined => name?.toLowerCase();

/** The banks that an event is about. A `market` event is about each bank that fell with the market. */
export function subjectsOf(event: MonitorEvent): Subject[] {
  if (event.type !== 'market') return [event as Subject];
  return event.banks.map(({ id, country, region }) => ({ bank: id, country, region }));
}

/** Tests whether a bank is in every list that is given, ignoring case. */
export function placeFilter(places: Places): (subject: Subject) => boolean {
  const given = LISTS.flatMap((list) =>
    places[list] ? { field: FIELDS[list], names: new Set(places[list].map(folded)) } : [],
  );
  return (subject) => given.every(({ field, names }) => names.has(folded(subject[field])));
}

/** The names in a filter that match no bank, as after a typing error. */
export function unknownNames(places: Places, banks: readonly (Subject & { id: string })[]): string[] {
  return LISTS.flatMap((list) => {
    if (!places[list]) return [];
    const known = new Set(banks.map((bank) => folded(list === 'banks' ? bank.id : bank[FIELDS[list]])));
    return places[list].filter((name) => !known.has(folded(name)));
  });
}

function typesOf({ types, direction, version }: Subscribe): readonly string[] | undefined {
  if (types) return types;
  if (version === 2) return direction && ['transition', 'grade'];
  return direction ? ['transition'] : VERSION_1_TYPES;
}

/** A subscription's filters. All that are given must hold. */
export class Filter {
  readonly covers: (subject: Subject) => boolean;
  private readonly types: readonly string[] | undefined;

  constructor(private readonly request: Subscribe) {
    this.covers = placeFilter(request);
    this.types = typesOf(request);
  }

  matches(event: MonitorEvent): boolean {
    const { direction } = this.request;
    if (direction && 'direction' in event && event.direction !== direction) return false;
    return (this.types?.includes(event.type) ?? true) && subjectsOf(event).some(this.covers);
  }
}
