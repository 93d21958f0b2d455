import { emptyDay, isRetired, type Bank, type Close, type TradingDay } from '../../core/data.js';
import { toDay, type Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { Random } from '../../core/random.js';
import { settingsSchema, type Settings } from '../../core/settings.js';
import { scriptBankRun, SLOW_RUN, type BankRun, type RunScript } from './bank-run.js';
import { Books } from './books.js';
import { Economy } from './economy.js';
import { businessDays, isOpen, MARKETS, WORLD_INDEXES } from './markets.js';
import { MAX_BANKS } from './names.js';
import { rounded } from './noise.js';
import { Stock } from './stock.js';
import { drawUniverse, LARGE_BANKS, type Profile } from './universe.js';

export interface SimulationOptions {
  banks: number;
  years: number;
  seed: number;
  /** Whether the data ends with a bank run, as it does by default. */
  bankRun?: boolean;
  /** How many of the last dates the run takes. */
  runDates?: number;
  script?: RunScript;
}

export interface Simulation {
  banks: Bank[];
  settings: Settings;
  dates: Day[];
  failures: { id: string; day: Day }[];
  /** It can be iterated only once. A report comes with the first of these dates on which it is known. */
  days: Generator<TradingDay>;
}

/** Fixed, so that a seed gives the same data whenever it is run. */
const LAST_YEAR = 2025;
export const MAX_YEARS = 250;
const RUN_DATES = 60;
const SPLIT_RATIO = 2;

/** The contents of tailwatch.json. */
export const SIMULATED_SETTINGS = { simulated: true, indexes: WORLD_INDEXES };

function indexClose(id: string, day: Day, level: number): Close {
  return { id, day, close: rounded(level), volume: NaN, marketCap: NaN, bid: NaN, ask: NaN };
}

function addEconomy(input: TradingDay, economy: Economy, openMarkets: number[], currencies: Set<string>): void {
  const { day, closes, fx } = input;
  closes.push(indexClose(WORLD_INDEXES.global, day, economy.worldLevel));
  closes.push(indexClose(WORLD_INDEXES.sector, day, economy.sectorLevel));
  for (const market of openMarkets) closes.push(indexClose(MARKETS[market].index, day, economy.nationalLevels[market]));
  for (const [currency, rate] of economy.usdPerUnit) {
    if (currencies.has(currency)) fx.push({ currency, day, usdPerUnit: rounded(rate) });
  }
}

function* playDays(profiles: Profile[], dates: Day[], seed: number, run?: BankRun): Generator<TradingDay> {
  const economy = new Economy(MARKETS, new Random(seed));
  const books = profiles.map((profile) => new Books(profile, dates[0]));
  const stocks = profiles.map((profile, place) => new Stock(profile, books[place], run?.distress.get(place)));
  const markets = [...new Set(profiles.map(({ market }) => market))];
  const currencies = new Set(profiles.map(({ bank }) => bank.currency));

  for (const [at, day] of dates.entries()) {
    const input = emptyDay(day);
    const openMarkets = markets.filter((market) => isOpen(MARKETS[market], day));
    const leaderMoves = stocks.slice(0, LARGE_BANKS).map((stock) => stock.ownMove);
    economy.advance(dates.length - at);
    profiles.forEach(({ bank, market, follows, listedAt, splitAt }, place) => {
      if (isRetired(bank, day)) return;
      const stock = stocks[place];
      books[place].publish(day, economy.crisis + Number(stock.isInDistress(at)), input.reports);
      stock.advance(at, economy, follows === undefined ? 0 : leaderMoves[follows]);
      if (at === splitAt) {
        stock.split(SPLIT_RATIO);
        input.splits.push({ id: bank.id, day, ratio: SPLIT_RATIO });
      }
      if (at >= listedAt && openMarkets.includes(market) && !stock.isHalted(at)) input.closes.push(stock.close(day));
    });
    addEconomy(input, economy, openMarkets, currencies);
    yield input;
  }
}

function requireWhole(name: string, value: number, most: number): void {
  if (Number.isInteger(value) && value >= 1 && value <= most) return;
  throw new InputError(`A simulation takes a whole number of ${name} from 1 to ${most}, not ${value}.`);
}

/** A simulated world, played one date at a time so that no size of it has to fit in memory. */
export function startSimulation(options: SimulationOptions): Simulation {
  const { banks, years, seed, bankRun = true, runDates = RUN_DATES, script = SLOW_RUN } = options;
  requireWhole('banks', banks, MAX_BANKS);
  requireWhole('years', years, MAX_YEARS);
  const dates = businessDays(toDay(`${LAST_YEAR - years + 1}-01-01`), toDay(`${LAST_YEAR}-12-31`));
  requireWhole('dates for its bank run', runDates, dates.length);

  const nextOpen = ({ market }: Profile, from: number): number =>
    dates.findIndex((day, at) => at >= Math.min(from, dates.length - 1) && isOpen(MARKETS[market], day));
  const profiles = drawUniverse(banks, dates, seed);
  for (const profile of profiles) profile.splitAt &&= nextOpen(profile, profile.splitAt);
  const span = { start: dates.length - runDates, length: runDates, script };
  const run = bankRun ? scriptBankRun(profiles, span, nextOpen) : undefined;
  return {
    banks: profiles.map(({ bank }) => bank),
    settings: settingsSchema.parse(SIMULATED_SETTINGS),
    dates,
    failures: run ? [{ id: profiles[run.victim].bank.id, day: dates[run.collapseAt] }] : [],
    days: playDays(profiles, dates, seed, run),
  };
}
