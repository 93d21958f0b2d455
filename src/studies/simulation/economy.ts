import type { Random } from '../../core/random.js';
import type { Market } from './markets.js';
import { shock, wander } from './noise.js';

/** A crisis breaks out this many dates before the end, and before that at this interval. */
const LAST_CRISIS = 700;
const CRISIS_INTERVAL = 1500;
const CRISIS_DECAY = 0.985;

const WORLD_VOLATILITY = 0.007;
const SECTOR_VOLATILITY = 0.005;
const NATIONAL_VOLATILITY = 0.005;
const GROWTH = 0.0003;
const INDEX_START = 1000;

/** What moves every bank: the world, the bank sector, each country and each currency. Moves are log returns. */
export class Economy {
  /** 1 as a crisis breaks out, fading to 0. */
  crisis = 0;
  /** What volatility is multiplied by: it comes in clusters, and soars in a crisis. */
  turbulence = 1;
  /** The bank sector's move beyond the world's. */
  sectorMove = 0;
  readonly nationalMoves: Float64Array;
  worldLevel = INDEX_START;
  sectorLevel = INDEX_START;
  readonly nationalLevels: Float64Array;
  /** The exchange rate of each currency but USD. */
  readonly usdPerUnit = new Map<string, number>();
  private readonly rates = new Map<string, { usual: number; gap: number }>();
  private mood = 0;

  constructor(
    markets: readonly Market[],
    private readonly random: Random,
  ) {
    this.nationalMoves = new Float64Array(markets.length);
    this.nationalLevels = new Float64Array(markets.length).fill(INDEX_START);
    for (const { currency, usdPerUnit } of markets) {
      if (currency !== 'USD') this.rates.set(currency, { usual: usdPerUnit, gap: 0 });
    }
  }

  advance(datesLeft: number): void {
    const { random } = this;
    this.crisis = datesLeft % CRISIS_INTERVAL === LAST_CRISIS ? 1 : this.crisis * CRISIS_DECAY;
    this.mood = wander(this.mood, 0.97, 0.2, random);
    this.turbulence = Math.exp(this.mood) * (1 + 2.2 * this.crisis);

    const worldMove = GROWTH - 0.005 * this.crisis ** 2 + WORLD_VOLATILITY * this.turbulence * shock(random);
    this.sectorMove = SECTOR_VOLATILITY * this.turbulence * shock(random);
    this.worldLevel *= Math.exp(worldMove);
    this.sectorLevel *= Math.exp(worldMove + this.sectorMove);
    for (let market = 0; market < this.nationalMoves.length; market++) {
      this.nationalMoves[market] = worldMove + NATIONAL_VOLATILITY * this.turbulence * shock(random);
      this.nationalLevels[market] *= Math.exp(this.nationalMoves[market]);
    }
    for (const [currency, rate] of this.rates) {
      rate.gap = wander(rate.gap, 0.999, 0.1, random);
      this.usdPerUnit.set(currency, rate.usual * Math.exp(rate.gap));
    }
  }
}
