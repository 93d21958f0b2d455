// The columns of a data folder's tables, and the headers that vendors give them.
import { InputError } from '../core/errors.js';
import { DATE_NAMES, ID_NAMES, names } from './aliases.js';
import type { ReadOptions } from './options.js';
import type { TableSpec, Unit } from './spec.js';

const id = { type: 'text', required: true, aliases: ID_NAMES } as const;
const date = { type: 'date', required: true, aliases: DATE_NAMES } as const;
const CURRENCY_NAMES = 'currency code, ccy, crncy, währung, devise, moneda, moeda, valuta';

const text = (...lines: string[]): { type: 'text'; aliases: string[] } => ({ type: 'text', aliases: names(...lines) });

function number(unit: Unit, ...lines: string[]): { type: 'number'; unit: Unit; aliases: string[] } {
  return { type: 'number', unit, aliases: names(...lines) };
}

const money = (...lines: string[]): ReturnType<typeof number> => number('millions', ...lines);

export const BANKS = {
  columns: {
    id,
    name: text(
      'bank name, company name, company, institution, nom, nombre, nome, naam',
      'security name, name of company, short name, long name, 名称, 证券简称',
    ),
    country: text('country code, land, pays, país, paese'),
    region: text('regione, região'),
    currency: text(CURRENCY_NAMES),
    index: text('national index, index id, benchmark, indice'),
    gsib: { type: 'boolean', aliases: ['is gsib'] },
    timezone: text('tz, zeitzone'),
    until: { type: 'date', aliases: ['last date', 'end date', 'delisted', 'delisting date'] },
  },
} as const satisfies TableSpec;

/** prices.csv as it is written. Reading it takes more than a spec, since it comes in several layouts. */
export const PRICES = {
  columns: {
    date,
    id,
    close: { ...number('price'), required: true },
    volume: number('shares'),
    market_cap: money(),
    bid: number('price'),
    ask: number('price'),
  },
} as const satisfies TableSpec;

const PERIOD_END_NAMES = names(
  'period end date, period ending, fiscal date ending, quarter end, repdte, stichtag, datadate, date, period, quarter',
  'datum, as of date, report date, 报告期, 报告日, 报表日期, 统计截止日期',
);
const AVAILABLE_NAMES = names('available, filing date, filed, published, publication date, announcement dt, rdq');

export const REPORTS = {
  columns: {
    period_end: { ...date, aliases: PERIOD_END_NAMES },
    id,
    available_on: { type: 'date', aliases: AVAILABLE_NAMES },
    total_assets: money(
      'bs tot asset, assets, atq, bilanzsumme, total actif, activos totales, totale attivo, 资产总计',
    ),
    total_equity: money(
      'total equity gross minority interest, total shareholders equity, total stockholders equity, shareholders equity',
      'stockholders equity, total shareholder equity, book equity, equity, eigenkapital, capitaux propres',
      'patrimonio neto, 所有者权益合计, 股东权益合计',
    ),
    common_equity: money('tot common eqy, total common equity, common stock equity, ceqq'),
    total_debt: money('short and long term debt, debt'),
    deposits: money('bs customer deposits, total deposits, customer deposits, einlagen, dépôts'),
    loans: money('bs tot loan, total loans, gross loans, gross loan, kredite'),
    loan_loss_reserves: money(
      'bs rsrv loan loss, loan loss reserve, allowance for loan losses, allowance for credit losses',
    ),
    npl: money('bs non perform loans, non performing loans'),
    npa: money('bs non perform asset, non performing assets'),
    net_income: money('net profit, niq, jahresüberschuss, résultat net, beneficio neto'),
    period_months: number('amount', 'months'),
    rwa: money('bs risk weighted assets, risk weighted assets'),
    tier1_ratio: number('fraction', 'bs tier1 cap ratio, tier 1 capital ratio, kernkapitalquote'),
    total_capital_ratio: number('fraction', 'bs tot cap to risk base cap, capital adequacy ratio, gesamtkapitalquote'),
  },
} as const satisfies TableSpec;

export const FX = {
  columns: {
    date,
    currency: { ...text(CURRENCY_NAMES), required: true },
    // A bare "rate" is not among the aliases: it does not say which way round it is.
    usd_per_unit: { ...number('amount', 'usd per currency, usd value, in usd'), required: true },
  },
} as const satisfies TableSpec;

export const SPLITS = {
  columns: {
    date: { ...date, aliases: ['ex date', 'split date', ...DATE_NAMES] },
    id,
    ratio: { ...number('ratio', 'split ratio, stock splits, split factor, split'), required: true },
  },
} as const satisfies TableSpec;

/** A misspelt name in `--column` would otherwise be passed over. */
export function checkColumnNames({ column = [] }: ReadOptions): void {
  const known = new Set([PRICES, BANKS, REPORTS, FX, SPLITS].flatMap((spec) => Object.keys(spec.columns)));
  const unknown = column.find(([name]) => !known.has(name));
  if (!unknown) return;
  throw new InputError(`--column ${unknown.join('=')}: our name comes first, and is one of ${[...known].join(', ')}.`);
}
