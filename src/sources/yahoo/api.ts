// Yahoo's replies, checked and put in whole currency units.
import { z } from 'zod';
import { MS_PER_DAY } from '../../core/dates.js';
import { minorUnitOf } from '../../core/minor-units.js';
import { isTimeZone } from '../../core/time-zones.js';
import { VERSION } from '../../core/version.js';
import { timesPowerOfTen } from '../../files/cells/numbers.js';
import { localDate, MINUTE, SECOND } from '../clock.js';
import { Service } from '../http.js';
import { UnknownSymbolError, type SourceContext } from '../source.js';

const HOST = 'https://query2.finance.yahoo.com';
const SYMBOLS_PER_REQUEST = 100;

const instant = z
  .number()
  .min(-4e9)
  .max(1e10)
  .transform((seconds) => seconds * SECOND);
const positive = z.number().positive();
const timeZone = z.string().refine(isTimeZone, 'is no time zone');
const currency = z.string().regex(/^[a-z]{3}$/i);
const column = z.array(z.number().nullable()).default([]);

const chartSchema = z
  .object({
    meta: z.object({
      symbol: z.string(),
      // Some indexes have none.
      currency: currency.nullish(),
      exchangeTimezoneName: timeZone,
      instrumentType: z.string().optional(),
      longName: z.string().optional(),
      shortName: z.string().optional(),
      dataGranularity: z.literal('1d', 'is not 1d'),
      regularMarketPrice: positive.optional().catch(undefined),
      regularMarketTime: instant.optional().catch(undefined),
      currentTradingPeriod: z.object({ regular: z.object({ start: instant, end: instant }) }),
    }),
    timestamp: z.array(instant).default([]),
    indicators: z.object({ quote: z.tuple([z.object({ close: column, volume: column })]) }),
    events: z
      .object({
        splits: z
          .record(z.string(), z.object({ date: instant, numerator: positive, denominator: positive }))
          .optional(),
      })
      .optional(),
  })
  .refine(({ timestamp, indicators }) => timestamp.length === indicators.quote[0].close.length, 'closes lack times');

const chartReplySchema = z.object({ chart: z.object({ result: z.tuple([z.unknown()]) }) });
const isDeadSchema = z.object({
  meta: z.object({ regularMarketPrice: z.null().optional() }),
  timestamp: z.null().optional(),
});

const quoteReplySchema = z.object({
  quoteResponse: z.object({ result: z.array(z.looseObject({ symbol: z.string(), quoteType: z.unknown() })) }),
});
const quoteSchema = z.object({
  currency: currency.nullish(),
  exchangeTimezoneName: timeZone,
  marketState: z.string(),
  regularMarketPrice: positive,
  regularMarketTime: instant,
  regularMarketPreviousClose: positive.optional().catch(undefined),
  exchangeDataDelayedBy: z.number().min(0).max(120).catch(0),
  sharesOutstanding: positive.optional().catch(undefined),
  marketCap: positive.optional().catch(undefined),
});

export interface Row {
  date: string;
  /** Adjusted for splits. Undefined where Yahoo has a row of nulls. */
  close: number | undefined;
  volume: number | undefined;
}

export interface Chart {
  name: string | undefined;
  currency: string | undefined;
  isInMinorUnit: boolean;
  isIndex: boolean;
  timezone: string;
  /** The session that is open, has last ended or is about to begin. */
  session: { start: number; end: number };
  lastTrade: { price: number; time: number } | undefined;
  /** In order, one for each date. The last may be a live price. */
  rows: Row[];
  splits: { date: string; ratio: number }[];
}

export interface Quote {
  price: number;
  time: number;
  timezone: string;
  isInMinorUnit: boolean;
  /** `shut` is for the whole day, unlike `closed`, which is before or after a session. */
  market: 'open' | 'closed' | 'shut';
  previousClose?: number;
  delaySeconds: number;
  shares?: number;
}

/** Yahoo keeps prices as 32-bit floats, so that 268.81 comes as 268.80999755859375. */
export const withoutNoise = (price: number): number => Number(price.toPrecision(7));

function unitOf(code: string | null | undefined): {
  currency?: string;
  isMinor: boolean;
  whole: (price: number) => number;
} {
  const minor = minorUnitOf(code ?? '');
  return {
    currency: minor?.currency ?? code?.toUpperCase(),
    isMinor: minor !== undefined,
    whole: (price) => timesPowerOfTen(withoutNoise(price), minor?.power ?? 0),
  };
}

function chartOf({ meta, timestamp, indicators, events }: z.output<typeof chartSchema>): Chart {
  const { exchangeTimezoneName: timezone, regularMarketPrice: price, regularMarketTime: time } = meta;
  const isIndex = meta.instrumentType === 'INDEX';
  // An index is in points, whatever its exchange quotes in.
  const unit = unitOf(isIndex ? undefined : meta.currency);
  const rows = new Map<string, Row>();
  timestamp.forEach((stamp, at) => {
    const date = localDate(stamp, timezone);
    const [close, volume] = [indicators.quote[0].close[at] ?? 0, indicators.quote[0].volume[at] ?? undefined];
    if (close > 0 || !rows.has(date))
      rows.set(date, { date, close: close > 0 ? unit.whole(close) : undefined, volume });
  });
  return {
    name: meta.longName ?? meta.shortName,
    currency: unit.currency,
    isInMinorUnit: unit.isMinor,
    isIndex,
    timezone,
    session: meta.currentTradingPeriod.regular,
    lastTrade: price && time ? { price: unit.whole(price), time } : undefined,
    rows: [...rows.values()],
    splits: Object.values(events?.splits ?? {}).map(({ date, numerator, denominator }) => ({
      date: localDate(date, timezone),
      ratio: numerator / denominator,
    })),
  };
}

function quoteOf(given: z.output<typeof quoteSchema>, isIndex: boolean): Quote {
  const { regularMarketPreviousClose: previous, sharesOutstanding: listed, marketCap = NaN, marketState } = given;
  const unit = unitOf(isIndex ? undefined : given.currency);
  const price = unit.whole(given.regularMarketPrice);
  // The count is of the listed class alone, while the market cap is of the whole bank.
  const classes = marketCap / price / (listed ?? NaN);
  return {
    price,
    time: given.regularMarketTime,
    timezone: given.exchangeTimezoneName,
    isInMinorUnit: unit.isMinor,
    market: marketState === 'REGULAR' ? 'open' : marketState === 'CLOSED' ? 'shut' : 'closed',
    previousClose: previous && unit.whole(previous),
    delaySeconds: 60 * given.exchangeDataDelayedBy,
    shares: classes > 1.05 && classes < 50 ? Math.round(marketCap / price) : listed,
  };
}

export class YahooApi {
  private readonly service: Service;
  private pass: Promise<{ cookie: string; crumb: string } | undefined> | undefined;
  private passRefusedAt = Infinity;

  constructor(private readonly context: SourceContext) {
    const headers = { 'user-agent': `Mozilla/5.0 (compatible; tailwatch/${VERSION})` };
    // Yahoo publishes no quota.
    const limit = { requests: 8, ms: SECOND };
    this.service = new Service({ name: 'Yahoo', mirrorVariable: 'TAILWATCH_YAHOO_URL', headers, limit }, context);
  }

  /** Always up to now, since Yahoo adjusts closes for splits, and undoing that takes every later split. */
  async chart(symbol: string, since: number): Promise<Chart> {
    const { service } = this;
    const [period1, period2] = [since, this.context.clock.now() + MS_PER_DAY].map((time) => Math.floor(time / SECOND));
    const query = { interval: '1d', period1, period2, events: 'split' };
    const reply = await service.get(service.locate(`${HOST}/v8/finance/chart/${encodeURIComponent(symbol)}`, query));
    const unknown = new UnknownSymbolError(`Yahoo does not list ${symbol}`);
    // A 404 of another shape means that the address has moved, and says nothing of the symbol.
    if (reply.status === 404 && reply.body.includes('"chart"')) throw unknown;
    const [result] = service.json(reply, chartReplySchema).chart.result;
    if (isDeadSchema.safeParse(result).success) throw unknown;
    const chart = service.check(result, chartSchema);
    if (chart.meta.symbol.toUpperCase() !== symbol.toUpperCase())
      throw new Error(`Yahoo answered with ${chart.meta.symbol.slice(0, 20)} when asked for ${symbol}`);
    return chartOf(chart);
  }

  /**
   * A symbol that Yahoo does not list is left out, and one whose entry cannot be read has an error.
   * Undefined where Yahoo gives no crumb, as it may behind Europe's consent pages.
   */
  async quotes(symbols: readonly string[]): Promise<Map<string, Quote | Error> | undefined> {
    const quotes = new Map<string, Quote | Error>();
    for (let at = 0; at < symbols.length; at += SYMBOLS_PER_REQUEST) {
      const part = symbols.slice(at, at + SYMBOLS_PER_REQUEST);
      const entries = await this.quoteEntries(part);
      if (!entries) return undefined;
      for (const entry of entries) {
        const symbol = part.find((asked) => asked.toUpperCase() === entry.symbol.toUpperCase());
        if (symbol === undefined || entry.quoteType === 'NONE') continue;
        try {
          quotes.set(symbol, quoteOf(this.service.check(entry, quoteSchema), entry.quoteType === 'INDEX'));
        } catch (error) {
          quotes.set(symbol, error as Error);
        }
      }
    }
    return quotes;
  }

  private async quoteEntries(
    symbols: readonly string[],
    isSecondTry = false,
  ): Promise<z.output<typeof quoteReplySchema>['quoteResponse']['result'] | undefined> {
    const { service } = this;
    const pass = await this.currentPass();
    if (!pass) return undefined;
    const url = service.locate(`${HOST}/v7/finance/quote`, { symbols: symbols.join(','), crumb: pass.crumb });
    const reply = await service.get(url, { cookie: pass.cookie });
    if (reply.status !== 401 && reply.status !== 403) return service.json(reply, quoteReplySchema).quoteResponse.result;
    this.pass = isSecondTry ? Promise.resolve(this.doWithoutPass()) : undefined;
    return this.quoteEntries(symbols, true);
  }

  private currentPass(): NonNullable<YahooApi['pass']> {
    if (this.context.clock.now() > this.passRefusedAt + 10 * MINUTE)
      [this.pass, this.passRefusedAt] = [undefined, Infinity];
    return (this.pass ??= this.fetchPass().catch(() => this.doWithoutPass()));
  }

  private doWithoutPass(): undefined {
    this.passRefusedAt = this.context.clock.now();
    return undefined;
  }

  private async fetchPass(): NonNullable<YahooApi['pass']> {
    const { service } = this;
    // Only its cookie matters: its status is usually 404.
    const { headers } = await service.get(service.locate('https://fc.yahoo.com/'));
    const cookie = headers
      .getSetCookie()
      .map((line) => line.split(';')[0])
      .join('; ');
    const reply = await service.get(service.locate(`${HOST}/v1/test/getcrumb`), { cookie });
    const crumb = reply.body.toString();
    return reply.status === 200 && /^[^\s<{]{1,64}$/.test(crumb) ? { cookie, crumb } : this.doWithoutPass();
  }
}
