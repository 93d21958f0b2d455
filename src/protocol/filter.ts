import type { MonitorEvent } from './events.js';
import type { Subscribe } from './stream.js';

/** What the filters on banks look at. An event about no bank has none of these. */
export interface Subject {
  bank?: string | undefined;
  country?: string | null | undefined;
  region?: string | null | undefined;
}

type Allowed = ReadonlySet<string | null | undefined> | undefined;

const setOf = (list: readonly string[] | undefined): Allowed => list && new Set(list);
const allows = (allowed: Allowed, value: string | null | undefined): boolean => allowed?.has(value) ?? true;

/** A subscription's filters. All that are given must hold. */
export class Filter {
  private readonly banks: Allowed;
  private readonly countries: Allowed;
  private readonly regions: Allowed;
  private readonly types: Allowed;

  constructor(private readonly request: Subscribe) {
    this.banks = setOf(request.banks);
    this.countries = setOf(request.countries);
    this.regions = setOf(request.regions);
    this.types = setOf(request.types ?? (request.direction && ['transition']));
  }

  covers({ bank, country, region }: Subject): boolean {
    return allows(this.banks, bank) && allows(this.countries, country) && allows(this.regions, region);
  }

  matches(event: MonitorEvent): boolean {
    const { direction } = this.request;
    if (direction && event.type === 'transition' && event.direction !== direction) return false;
    return allows(this.types, event.type) && this.covers(event as Subject);
  }
}
