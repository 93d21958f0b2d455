import { indexesInUse, isRetired, type Bank, type TradingDay } from '../core/data.js';
import type { Settings } from '../core/settings.js';
import { StateWriter } from '../estimators/state.js';
import { BankIndicators, scratchMeasures, type Market, type SavedBankIndicators } from './bank-indicators.js';
import type { BankMeasures } from './measures.js';
import { toolkitFor, type Toolkit } from './toolkit.js';

export interface SavedEngine {
  banks: Map<string, SavedBankIndicators>;
  usdRates: Map<string, number>;
}

/** The indicators of every bank, advanced one date at a time. */
export class IndicatorEngine implements Market {
  readonly banks = new Map<string, BankIndicators>();
  private readonly toolkit: Toolkit;
  private readonly measures: BankMeasures;
  private readonly indexes: Set<string>;
  private readonly indexCloses = new Map<string, number>();
  private usdRates = new Map<string, number>();

  constructor(
    banks: Iterable<Bank>,
    private readonly settings: Settings,
  ) {
    this.toolkit = toolkitFor(settings.method);
    this.measures = scratchMeasures(this.toolkit);
    this.indexes = indexesInUse([], settings);
    for (const bank of banks) this.add(bank);
  }

  /** Starts a bank's history, or starts it again. */
  add(bank: Bank): BankIndicators {
    const indicators = new BankIndicators(bank, this.settings.indexes, this.toolkit, this.measures);
    this.banks.set(bank.id, indicators);
    if (bank.index !== undefined) this.indexes.add(bank.index);
    return indicators;
  }

  indexPrice(id: string): number {
    return this.indexCloses.get(id) ?? NaN;
  }

  usdPerUnit(currency: string): number {
    return currency === 'USD' ? 1 : (this.usdRates.get(currency) ?? NaN);
  }

  /** Dates must rise. Returns the banks that closed, in the order of their closes, which bears on no result. */
  apply({ day, closes, reports, fx, splits }: TradingDay): BankIndicators[] {
    for (const rate of fx) this.usdRates.set(rate.currency, rate.usdPerUnit);
    for (const report of reports) this.banks.get(report.id)?.addReport(report);
    for (const { id, ratio } of splits) {
      if (this.indexes.has(id)) for (const indicators of this.banks.values()) indicators.split(id, ratio);
      else this.banks.get(id)?.split(id, ratio);
    }

    this.indexCloses.clear();
    for (const { id, close } of closes) if (this.indexes.has(id)) this.indexCloses.set(id, close);

    const closed: BankIndicators[] = [];
    for (const close of closes) {
      const indicators = this.banks.get(close.id);
      if (!indicators || isRetired(indicators.bank, day)) continue;
      indicators.push(close, this);
      closed.push(indicators);
    }
    return closed;
  }

  save(): SavedEngine {
    const writer = new StateWriter();
    const banks = new Map([...this.banks].map(([id, indicators]) => [id, indicators.save(writer)]));
    return { banks, usdRates: new Map(this.usdRates) };
  }

  /** For a new engine. A bank that was added after the save starts with no history. */
  restore(saved: SavedEngine): void {
    for (const [id, state] of saved.banks) this.banks.get(id)?.restore(state);
    this.usdRates = new Map(saved.usdRates);
  }
}
