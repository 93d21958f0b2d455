import type { Day } from '../../core/dates.js';

export interface Quote {
  id: string;
  day: Day;
  /** Milliseconds since 1970. */
  time: number;
  price: number;
}

/** An instrument's newest quote of one date, and the price of the one before it in time. */
export interface QuoteTrack extends Quote {
  priceBefore: number;
}

/** Quotes by date, so that one with a wrong date cannot hide today's. */
export class QuoteBook {
  readonly byDay = new Map<Day, Map<string, QuoteTrack>>();

  on(day: Day, id: string): QuoteTrack | undefined {
    return this.byDay.get(day)?.get(id);
  }

  /** Undefined where a later quote has arrived already. At equal times, the later arrival takes the other's place. */
  add({ id, day, time, price }: Quote): QuoteTrack | undefined {
    let tracks = this.byDay.get(day);
    if (!tracks) this.byDay.set(day, (tracks = new Map<string, QuoteTrack>()));
    let track = tracks.get(id);
    if (!track) tracks.set(id, (track = { id, day, time, price, priceBefore: NaN }));
    if (time < track.time) return undefined;
    if (time > track.time) track.priceBefore = track.price;
    track.time = time;
    track.price = price;
    return track;
  }

  dropThrough(day: Day): void {
    for (const known of this.byDay.keys()) if (known <= day) this.byDay.delete(known);
  }
}
