// Whether market caps, reports and rates agree with each other, and reach as far as the closes.
import type { Bank, Dataset } from '../../core/data.js';
import { formatDay } from '../../core/dates.js';
import { typicalValue } from '../prices/plausibility.js';
import { regionOfCountry } from '../regions.js';
import { suspect, warning, type Finding, type Histories, type History } from './finding.js';

/** A change of unit is a thousandfold; rescues by share issue have stayed under this. */
const UNIT_JUMP = 300;
const STALE_RATE_DAYS = 14;
/** In dollars; Kuwait's dinar is worth a little over three. */
const DEAREST_CURRENCY = 5;

const isFarFromOne = (ratio: number, times: number): boolean => ratio > times || (ratio > 0 && ratio < 1 / times);

function capJump({ prices: { marketCap, close, day } }: Dataset, { id, rows }: History): Finding[] {
  const capped = rows.filter((row) => marketCap[row] > 0);
  const growth = (column: Float64Array, at: number): number => column[capped[at]] / column[capped[at - 1]];
  const isJump = (ratio: number): boolean => isFarFromOne(ratio, UNIT_JUMP);
  const at = capped.findIndex(
    (_, at) => isJump(growth(marketCap, at)) && isJump(growth(marketCap, at) / growth(close, at)),
  );
  const detail = `The market cap goes from ${marketCap[capped[at - 1]]} to ${marketCap[capped[at]]}, and the price does not follow: likely two units. Give millions throughout.`;
  return at < 0 ? [] : [suspect('units', id, detail, day[capped[at]])];
}

function reportFindings(data: Dataset, { id, rows, day }: History): Finding[] {
  const reports = data.reports.filter((report) => report.id === id);
  const found: Finding[] = [];
  const equity = typicalValue(reports.length, (at) => reports[at].figures.total_equity);
  const cap = typicalValue(rows.length, (at) => data.prices.marketCap[rows[at]]);
  if (isFarFromOne(cap / equity, 100)) {
    const detail = `A market cap of about ${cap.toPrecision(3)} against equity of about ${equity.toPrecision(3)}: likely one is not in millions.`;
    found.push(suspect('units', id, detail));
  }
  const odd = reports.find(({ figures }) => figures.total_assets > 0 && figures.total_equity > figures.total_assets);
  if (odd) found.push(suspect('report', id, 'Equity is larger than total assets.', odd.periodEnd));
  const undated = reports.find(({ figures }) => !Number.isNaN(figures.net_income) && !(figures.period_months > 0));
  if (undated)
    found.push(warning('report', id, 'net_income has no period_months, so ROA is missing.', undated.periodEnd));
  const latest = reports.reduce((end, report) => Math.max(end, report.periodEnd), -Infinity);
  const lapse = latest + data.settings.method.report_lapse_days;
  if (reports.length > 0 && lapse < day[day.length - 1]) {
    const detail = `The last report, for ${formatDay(latest)}, lapses before the closes end.`;
    found.push(warning('report', id, detail, lapse));
  }
  return found;
}

function regionFindings({ id, country, region }: Bank): Finding[] {
  if (regionOfCountry(country) !== 'Europe' || region === 'Europe') return [];
  const detail = `Its country is ${country} but its region is not Europe, so SRISK does not use Europe's capital ratio.`;
  return [warning('region', id, detail)];
}

function staleRates(data: Dataset, histories: Histories): Finding[] {
  const lastRates = new Map<string, number>();
  for (const { currency, day } of data.fx) lastRates.set(currency, Math.max(day, lastRates.get(currency) ?? -Infinity));
  return [...lastRates].flatMap(([currency, last]): Finding[] => {
    const isNeededLater = (bank: Bank): boolean =>
      bank.currency === currency && (histories.get(bank.id)?.day.at(-1) ?? NaN) > last + STALE_RATE_DAYS;
    if (currency === 'USD' || !data.banks.some(isNeededLater)) return [];
    const detail = 'The rates stop: later closes are converted at this last rate.';
    return [warning('stops', currency, detail, last)];
  });
}

function invertedRates({ fx }: Dataset): Finding[] {
  const dear = new Map(fx.filter((rate) => rate.usdPerUnit > DEAREST_CURRENCY).map((rate) => [rate.currency, rate]));
  return [...dear.values()].map(({ currency, day, usdPerUnit }) => {
    const detail = `No currency is worth ${usdPerUnit} dollars: likely the rate is upside down. Give dollars for one ${currency}.`;
    return suspect('units', currency, detail, day);
  });
}

export function auditBooks(data: Dataset, histories: Histories): Finding[] {
  const own = [...histories.values()].flatMap((history) =>
    history.bank ? [...capJump(data, history), ...reportFindings(data, history), ...regionFindings(history.bank)] : [],
  );
  return [...own, ...staleRates(data, histories), ...invertedRates(data)];
}
