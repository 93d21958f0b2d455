import type { Split } from '../../core/data.js';
import { dayOf, yearOf, type Day } from '../../core/dates.js';
import type { NetworkSettings } from '../../core/settings.js';

export interface NetworkClose {
  id: string;
  close: number;
  /** NaN where it is not known. */
  marketCapUsd: number;
}

interface BankRecord {
  id: string;
  /** The last close, adjusted for any split since. */
  close: number;
  /** Dates of the calendar since that close. */
  datesCarried: number;
  marketCap: number;
  /** The year whose mean market cap is the base of the bank's size: its first full one, or until then its part year. */
  baseYear: number;
  baseIsFull: boolean;
  baseSum: number;
  baseCount: number;
}

/** A stored format. */
export interface HistoryState {
  banks: BankRecord[];
  /** The calendar: the dates on which any bank closed, oldest first. */
  days: Day[];
  /** For each of those dates, the log return of each bank known by then. */
  returns: Float64Array[];
}

/** Some exchanges reopen only in the second week of January. */
const LAST_START_OF_A_FULL_YEAR = 10;

function addToBase(bank: BankRecord, year: number, isStartOfYear: boolean): void {
  if (year !== bank.baseYear) {
    if (bank.baseIsFull) return;
    const followsOn = year === bank.baseYear + 1;
    Object.assign(bank, { baseYear: year, baseIsFull: isStartOfYear || followsOn, baseSum: 0, baseCount: 0 });
  }
  bank.baseSum += bank.marketCap;
  bank.baseCount++;
}

/** A date's row of returns never changes, so the copy shares it. */
function copyOf({ banks, days, returns }: HistoryState): HistoryState {
  return { banks: banks.map((bank) => ({ ...bank })), days: [...days], returns: [...returns] };
}

/** The returns of all banks on one calendar, and their sizes. */
export class History {
  private readonly state: HistoryState;
  private readonly places: Map<string, number>;
  private readonly carryDates: number;
  /** How many earlier dates a return draws on. */
  private readonly lookBack: number;
  private readonly capacity: number;

  /** Keeps the latest `window` dates, which may be Infinity. */
  constructor(settings: NetworkSettings, window: number, state: HistoryState = { banks: [], days: [], returns: [] }) {
    this.state = copyOf(state);
    this.places = new Map(state.banks.map((bank, place) => [bank.id, place]));
    this.carryDates = settings.carry_dates;
    this.lookBack = settings.returns === 'two-day' ? 1 : 0;
    // One extra date, since the very first date has no return.
    this.capacity = window + this.lookBack + 1;
  }

  /** A date without closes is no part of the calendar, but its splits count. */
  push(day: Day, closes: readonly NetworkClose[], splits: readonly Split[]): void {
    const { banks, days, returns } = this.state;
    for (const { id, ratio } of splits) {
      const place = this.places.get(id);
      if (place !== undefined) banks[place].close /= ratio;
    }
    if (closes.length === 0) return;
    if (day <= days[days.length - 1]) throw new RangeError('The network takes each date once, and in order');

    const places = closes.map(({ id }) => this.places.get(id) ?? this.enrol(id));
    const row = new Float64Array(banks.length);
    for (let place = 0; place < banks.length; place++) {
      row[place] = ++banks[place].datesCarried > this.carryDates ? NaN : 0;
    }
    const year = yearOf(day);
    const isStartOfYear = day <= (dayOf(year, 1, LAST_START_OF_A_FULL_YEAR) ?? NaN);
    closes.forEach(({ close, marketCapUsd }, at) => {
      const bank = banks[places[at]];
      const growth = close / bank.close;
      row[places[at]] = bank.datesCarried - 1 > this.carryDates ? NaN : Math.log(growth);
      bank.close = close;
      bank.datesCarried = 0;
      bank.marketCap = marketCapUsd > 0 ? marketCapUsd : bank.marketCap * growth;
      if (bank.marketCap > 0) addToBase(bank, year, isStartOfYear);
    });

    days.push(day);
    returns.push(row);
    const excess = Math.max(0, days.length - this.capacity);
    days.splice(0, excess);
    returns.splice(0, excess);
  }

  get ids(): string[] {
    return [...this.places.keys()];
  }

  /** The dates kept on which a bank can have a return. */
  get days(): Day[] {
    return this.state.days.slice(this.lookBack + 1);
  }

  /** The bank's returns on the latest `dates` of `days`, NaN where it has none. */
  series(id: string, dates: number): Float64Array {
    const { returns } = this.state;
    const series = new Float64Array(dates).fill(NaN);
    const place = this.places.get(id);
    if (place === undefined) return series;
    const start = returns.length - dates;
    let yesterday = NaN;
    for (let at = -this.lookBack; at < dates; at++) {
      const row = returns[start + at];
      const today = place < row.length ? row[place] : NaN;
      if (at >= 0) series[at] = this.lookBack === 0 ? today : (today + yesterday) / 2;
      yesterday = today;
    }
    return series;
  }

  /** In USD millions; NaN where none is known. */
  marketCap(id: string): number {
    return this.record(id)?.marketCap ?? NaN;
  }

  /** Market cap over its mean in the first full year, as far as that has run; 1 without market caps. */
  size(id: string): number {
    const bank = this.record(id);
    return bank && bank.baseCount > 0 ? bank.marketCap / (bank.baseSum / bank.baseCount) : 1;
  }

  save(): HistoryState {
    return copyOf(this.state);
  }

  private record(id: string): BankRecord | undefined {
    const place = this.places.get(id);
    return place === undefined ? undefined : this.state.banks[place];
  }

  private enrol(id: string): number {
    const place = this.state.banks.length;
    this.places.set(id, place);
    this.state.banks.push({
      id,
      close: NaN,
      datesCarried: 0,
      marketCap: NaN,
      baseYear: NaN,
      baseIsFull: false,
      baseSum: 0,
      baseCount: 0,
    });
    return place;
  }
}
