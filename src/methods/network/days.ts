import type { Dataset, Split } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { tradingDays } from '../../core/trading-days.js';
import type { NetworkClose } from './history.js';

export interface NetworkDay {
  day: Day;
  closes: NetworkClose[];
  splits: Split[];
}

/** Which part of a data set to use. */
export interface Scope {
  from?: Day;
  to?: Day;
  /** These banks alone, on a calendar of their own. */
  banks?: readonly string[];
}

export function banksInScope(data: Dataset, { banks }: Scope): string[] {
  const known = new Set(data.banks.map(({ id }) => id));
  const unknown = banks?.find((id) => !known.has(id));
  if (unknown !== undefined) throw new InputError(`there is no bank "${unknown}" in banks.csv.`);
  return [...(banks ? new Set(banks) : known)];
}

/**
 * A data set date by date, in the form that the network takes. Market caps in USD equal the indicator MktCap, but are
 * worked out here so that the other 71 indicators need not be computed.
 */
export function* networkDays(data: Dataset, scope: Scope = {}): Generator<NetworkDay> {
  const wanted = new Set(banksInScope(data, scope));
  const banks = new Map(
    data.banks.filter(({ id }) => wanted.has(id)).map(({ id, currency }) => [id, { currency, shares: NaN }]),
  );
  const usdRates = new Map<string, number>();
  for (const { day, closes: all, fx, splits } of tradingDays(data, scope.to)) {
    for (const { currency, usdPerUnit } of fx) usdRates.set(currency, usdPerUnit);
    usdRates.set('USD', 1);
    for (const { id, ratio } of splits) {
      const bank = banks.get(id);
      if (bank) bank.shares *= ratio;
    }
    const closes: NetworkClose[] = [];
    for (const { id, close, marketCap } of all) {
      const bank = banks.get(id);
      if (!bank) continue;
      if (marketCap > 0) bank.shares = marketCap / close;
      const localCap = marketCap > 0 ? marketCap : bank.shares * close;
      closes.push({ id, close, marketCapUsd: localCap * (usdRates.get(bank.currency) ?? NaN) });
    }
    yield { day, closes, splits };
  }
}
