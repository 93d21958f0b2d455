import type { Day } from '../../core/dates.js';
import { PricePath } from './price-path.js';

export interface Quote {
  id: string;
  day: Day;
  /** Its own stamp, in milliseconds since 1970. */
  time: number;
  price: number;
  delaySeconds: number;
}

/** An instrument's newest quote of one date, and the price of the one before it in time. */
export interface QuoteTrack extends Quote {
  priceBefore: number;
  /** Its time before the last jump of over `LEAP_MS`, and the number of quotes since that jump. */
  leaptFrom: number;
  votes: number;
  /** Quotes that carry on from the time before the jump. If they outnumber `votes`, the jump was a wrong stamp. */
  rival: QuoteTrack | undefined;
  /** Shared with its rival. */
  path: PricePath;
}

/** Quotes that overtake each other on the way lie closer together than this. */
const LEAP_MS = 60_000;

/** Spelt out, since a spread would give each track a shape of its own, and slow down every quote. */
function trackOf({ id, day, time, price, delaySeconds }: Quote, leaptFrom: number, path = new PricePath()): QuoteTrack {
  return { id, day, time, price, delaySeconds, priceBefore: NaN, leaptFrom, votes: 1, rival: undefined, path };
}

function advance(track: QuoteTrack, { time, price, delaySeconds }: Quote): void {
  if (time > track.time) {
    track.priceBefore = track.price;
    track.votes++;
  }
  track.time = time;
  track.price = price;
  track.delaySeconds = delaySeconds;
}

/** Quotes by date, so that one with a wrong date cannot hide today's. */
export class QuoteBook {
  readonly byDay = new Map<Day, Map<string, QuoteTrack>>();

  on(day: Day, id: string): QuoteTrack | undefined {
    return this.byDay.get(day)?.get(id);
  }

  /**
   * Undefined where a later quote has arrived already. At equal times, the later arrival takes the other's place.
   * Stamps that leapt ahead are outvoted once more quotes have gone on from before the leap than have followed it.
   */
  add(quote: Quote): QuoteTrack | undefined {
    const track = this.book(quote);
    track?.path.add(track.time, track.price);
    return track;
  }

  private book(quote: Quote): QuoteTrack | undefined {
    const { id, day, time } = quote;
    let tracks = this.byDay.get(day);
    if (!tracks) this.byDay.set(day, (tracks = new Map<string, QuoteTrack>()));
    const track = tracks.get(id);
    if (!track) return tracks.set(id, trackOf(quote, -Infinity)).get(id);
    if (time >= track.time) {
      if (time - track.time > LEAP_MS) Object.assign(track, { leaptFrom: track.time, votes: 0, rival: undefined });
      advance(track, quote);
      return track;
    }
    if (time <= track.leaptFrom || track.time - time <= LEAP_MS) return undefined;
    if (!track.rival) track.rival = trackOf(quote, track.leaptFrom, track.path);
    else if (time >= track.rival.time) advance(track.rival, quote);
    return track.rival.votes > track.votes ? Object.assign(track, track.rival) : undefined;
  }

  dropThrough(day: Day): void {
    for (const known of this.byDay.keys()) if (known <= day) this.byDay.delete(known);
  }
}
