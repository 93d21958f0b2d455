import type { Bank } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { Random } from '../../core/random.js';
import { MARKETS } from './markets.js';
import { inventName } from './names.js';

/** What a simulated bank is like. Times count dates from the start. */
export interface Profile {
  bank: Bank;
  /** Its place in `MARKETS`. */
  market: number;
  /** These three are about standard normal across banks. */
  size: number;
  fragility: number;
  exposure: number;
  /** The place of the large bank whose losses reach it a day later. */
  follows?: number;
  listedAt: number;
  splitAt?: number;
  /** The bank's own stream, so that adding banks changes no other's draws. */
  random: Random;
}

/** The first banks are the large ones that the others follow. */
export const LARGE_BANKS = 3;
/** The place of the bank that suffers the run. With fewer banks it is the last one. */
export const RUN_VICTIM = 4;
const TAKEN_OVER = 21;
const LISTED_LATE = 22;
const GSIB_SIZE = 1.3;

/** Places in `MARKETS`, dealt out in turn: the first market has the most banks. */
const MARKET_TURNS = [0, 1, 2, 3, 0, 0, 4, 5, 0, 6, 2, 1, 7, 8, 0, 9];

function drawProfile(place: number, dates: readonly Day[], seed: number): Profile {
  const random = new Random(seed, place + 1);
  const bounded = (): number => Math.max(-2.2, Math.min(2.2, random.normal()));
  const dateAt = (share: number): number => Math.floor(share * dates.length);
  const market = MARKET_TURNS[place % MARKET_TURNS.length];
  const { country, region, currency, index, timezone } = MARKETS[market];
  const isLarge = place < LARGE_BANKS;
  const traits =
    place === RUN_VICTIM
      ? { size: 0.2, fragility: 0.1, exposure: 0 }
      : { size: isLarge ? 2.4 - 0.2 * place : bounded(), fragility: bounded(), exposure: bounded() };
  const { id, name } = inventName(place);
  const bank: Bank = {
    id,
    name,
    country,
    region,
    currency,
    index,
    gsib: traits.size > GSIB_SIZE && place < 256,
    timezone,
  };
  if (place === TAKEN_OVER) bank.until = dates[dateAt(0.7)];
  return {
    bank,
    market,
    ...traits,
    follows: !isLarge && random.uniform() < 0.6 ? random.below(LARGE_BANKS) : undefined,
    listedAt: place === LISTED_LATE ? dateAt(0.3) : 0,
    splitAt: place % 32 === 1 ? dateAt(0.2 + 0.4 * random.uniform()) : undefined,
    random,
  };
}

export function drawUniverse(banks: number, dates: readonly Day[], seed: number): Profile[] {
  return Array.from({ length: banks }, (_, place) => drawProfile(place, dates, seed));
}
