import { emptyDataset, indexesInUse, isRetired, type Bank, type Dataset, type Split } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { readDataFolder } from '../../files/data-folder.js';
import type { ReadOptions } from '../../files/options.js';
import { findSettings, readSettings } from '../../files/settings-file.js';
import { findTable } from '../../files/table.js';
import type { Instrument } from '../source.js';

/** How far before the last stored date a source is asked again, to see that the old and the new join up. */
export const OVERLAP_DAYS = 14;

export const instrumentOf = ({ id, country, currency, timezone, index }: Bank): Instrument => ({
  id,
  kind: 'bank',
  country,
  currency,
  timezone,
  index,
});

/** What an update needs to know of a data folder: little enough to keep while serving. */
export class Holdings {
  readonly banks: Map<string, Bank>;
  readonly firstDay: Day | undefined;
  readonly lastDay: Day | undefined;
  readonly reportDelayDays: number;
  readonly lastRates = new Map<string, Day>();
  private readonly data: Pick<Dataset, 'settings' | 'splits'>;
  /** The last weeks' closes, by instrument and date, newest first. */
  private readonly recent = new Map<string, Map<Day, number>>();
  private readonly reports: Set<string>;

  constructor({ banks, prices, fx, reports, splits, settings }: Dataset) {
    this.banks = new Map(banks.map((bank) => [bank.id, bank]));
    this.data = { settings, splits };
    this.reportDelayDays = settings.method.report_delay_days;
    [this.firstDay, this.lastDay] = [prices.day.at(0), prices.day.at(-1)];
    this.reports = new Set(reports.map(({ id, periodEnd, day }) => `${id} ${periodEnd} ${day}`));
    for (const { currency, day } of fx)
      this.lastRates.set(currency, Math.max(day, this.lastRates.get(currency) ?? day));
    const lastDays = new Float64Array(prices.ids.length).fill(-Infinity);
    for (let row = prices.day.length - 1; row >= 0; row--) {
      const [place, day] = [prices.instrument[row], prices.day[row]];
      if (lastDays[place] === -Infinity) this.recent.set(prices.ids[place], new Map());
      lastDays[place] = Math.max(lastDays[place], day);
      if (day >= lastDays[place] - OVERLAP_DAYS) this.recent.get(prices.ids[place])?.set(day, prices.close[row]);
    }
  }

  /** A folder that has no banks yet holds nothing. */
  static async read(dir: string, options: ReadOptions = {}): Promise<Holdings> {
    const isBegun = findTable(dir, 'banks') !== undefined;
    return new Holdings(
      isBegun ? await readDataFolder(dir, options) : emptyDataset(await readSettings(findSettings(dir))),
    );
  }

  /** The banks that trade on after that date, and their indexes. */
  instruments(day: Day): Instrument[] {
    const banks = [...this.banks.values()].filter((bank) => !isRetired(bank, day + 1));
    const indexes = [...indexesInUse(banks, this.data.settings)].map((id): Instrument => ({
      id,
      kind: 'index',
      timezone: banks.find(({ index }) => index === id)?.timezone,
    }));
    return [...banks.map(instrumentOf), ...indexes];
  }

  /** The closes of its last stored weeks. */
  closesOf(id: string): ReadonlyMap<Day, number> {
    return this.recent.get(id) ?? new Map();
  }

  lastDayOf(id: string): Day | undefined {
    return this.closesOf(id).keys().next().value;
  }

  splitsOf(id: string): Split[] {
    return this.data.splits.filter((split) => split.id === id);
  }

  /** The last stored close, divided by any later splits up to `today`. */
  lastClose(id: string, today: Day): { date: string; close: number } | undefined {
    const [[day, close] = []] = this.closesOf(id);
    if (day === undefined || close === undefined) return undefined;
    const since = this.splitsOf(id).filter((split) => split.day > day && split.day <= today);
    return { date: formatDay(day), close: since.reduce((price, { ratio }) => price / ratio, close) };
  }

  hasReport(id: string, periodEnd: Day, day: Day): boolean {
    return this.reports.has(`${id} ${periodEnd} ${day}`);
  }
}
