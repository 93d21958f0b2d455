import type { FxRate } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { isCurrencyCode } from '../cells/text.js';

/** One unit of `base` costs so many of `quote`. */
export interface Pair {
  base: string;
  quote: string;
}

/** FRED's DEXUSEU is dollars for a euro, and its DEXJPUS yen for a dollar. */
const FRED_CODES =
  'US:USD EU:EUR UK:GBP JP:JPY CA:CAD SZ:CHF CH:CNY AL:AUD NZ:NZD HK:HKD IN:INR KO:KRW MX:MXN BZ:BRL SD:SEK ' +
  'NO:NOK DN:DKK SI:SGD SF:ZAR TA:TWD TH:THB MA:MYR';
/** Refinitiv's EUR= follows the market, which quotes these in dollars and the rest to the dollar. */
const QUOTED_IN_DOLLARS = new Set(['EUR', 'GBP', 'AUD', 'NZD']);

function codesOf(id: string): (string | undefined)[] {
  const fred = /^DEX(\w\w)(\w\w)$/.exec(id);
  if (fred) return [fred[2], fred[1]].map((code) => new RegExp(`\\b${code}:(\\w+)`).exec(FRED_CODES)?.[1]);
  const ecb = /\bEXR\.D\.([A-Z]{3})\.([A-Z]{3})\./.exec(id);
  if (ecb) return [ecb[2], ecb[1]];
  const single = /^([A-Z]{3})=(X?)$/.exec(id);
  if (single) return single[2] === '' && QUOTED_IN_DOLLARS.has(single[1]) ? [single[1], 'USD'] : ['USD', single[1]];
  return /^([A-Z]{3})[/_-]?([A-Z]{3})(?:=X| Curncy)?$/.exec(id)?.slice(1) ?? [];
}

/** The currency pair that an id such as EURUSD=X, EUR/USD, JPY= or DEXUSEU stands for, or with a base a bare code. */
export function pairOf(id: string, baseOfCodes?: string): Pair | undefined {
  if (baseOfCodes && /^[A-Z]{3}$/i.test(id)) return { base: baseOfCodes, quote: id.toUpperCase() };
  const [base, quote] = codesOf(id);
  const isMoney = (code: string | undefined): code is string =>
    code !== undefined && isCurrencyCode(code) && !/^X(AU|AG|PT|PD)$/.test(code);
  return isMoney(base) && isMoney(quote) && base !== quote ? { base, quote } : undefined;
}

export type Quote = Pair & { day: Day; price: number };

/** A pair without the dollar goes through the same day's dollar rate of one of its currencies. */
export function ratesOf(quotes: Quote[]): FxRate[] {
  const rates: FxRate[] = [];
  for (const { base, quote, day, price } of quotes.filter((pair) => pair.base !== pair.quote)) {
    if (base === 'USD') rates.push({ currency: quote, day, usdPerUnit: 1 / price });
    if (quote === 'USD') rates.push({ currency: base, day, usdPerUnit: price });
  }
  const known = new Map(rates.map((rate) => [`${rate.currency} ${rate.day}`, rate.usdPerUnit]));
  const quoted = new Set(rates.map((rate) => rate.currency));
  for (const { base, quote, day, price } of quotes.filter((pair) => pair.base !== 'USD' && pair.quote !== 'USD')) {
    if (!quoted.has(base) && !quoted.has(quote)) {
      throw new InputError(`${base}${quote} is not a rate against the dollar. Import ${base}USD together with it.`);
    }
    const [ofBase, ofQuote] = [base, quote].map((currency) => known.get(`${currency} ${day}`));
    const [currency, rate] = ofBase ? [quote, ofBase / price] : [base, (ofQuote ?? NaN) * price];
    if (!ofBase !== !ofQuote) rates.push({ currency, day, usdPerUnit: Number(rate.toPrecision(15)) });
  }
  return rates;
}
