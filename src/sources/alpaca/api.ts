// Alpaca's HTTP replies, checked.
import { z } from 'zod';
import { formatDay, toDay, type Day } from '../../core/dates.js';
import { InputError } from '../../core/errors.js';
import { parseSessions } from '../../core/market-hours.js';
import { instantOf } from '../../core/time-zones.js';
import { isoDate, isoTime } from '../../protocol/fields.js';
import { MINUTE } from '../clock.js';
import { Service, type Reply } from '../http.js';
import { ServiceDownError, UnknownSymbolError, type SourceContext } from '../source.js';

export const NEW_YORK = 'America/New_York';
const DATA = 'https://data.alpaca.markets';
/** A key is for paper trading or for live trading, and each has its own host. */
const TRADING_HOSTS = ['https://paper-api.alpaca.markets', 'https://api.alpaca.markets'];
const MOST_PAGES = 100;

const price = z.number().positive();
const clockTime = z.string().regex(/^\d\d:\d\d$/);
const paged = z.object({ next_page_token: z.string().nullish() });
const barsSchema = paged.extend({
  bars: z.record(z.string(), z.array(z.object({ t: isoTime, c: z.number(), v: z.number().min(0) }))).nullable(),
});

const splits = z
  .array(z.object({ symbol: z.string(), ex_date: isoDate, new_rate: price, old_rate: price }))
  .default([]);
const mergers = z.array(z.object({ acquiree_symbol: z.string().optional(), effective_date: isoDate })).default([]);
const actionsSchema = paged.extend({
  corporate_actions: z.object({
    forward_splits: splits,
    reverse_splits: splits,
    name_changes: z
      .array(z.object({ old_symbol: z.string(), new_symbol: z.string(), process_date: isoDate }))
      .default([]),
    worthless_removals: z.array(z.object({ symbol: z.string(), process_date: isoDate })).default([]),
    cash_mergers: mergers,
    stock_mergers: mergers,
    stock_and_cash_mergers: mergers,
  }),
});

export const tradeSchema = z.object({ t: isoTime, p: price, c: z.array(z.string()).nullish() });
export type Trade = z.output<typeof tradeSchema>;

export interface Bar {
  time: number;
  close: number;
  volume: number;
}

export interface Actions {
  splits: { date: string; ratio: number }[];
  /** What has ended the symbol's trading. */
  endings: { date: string; reason: string }[];
}

export interface Session {
  start: number;
  end: number;
}

export function sessionOf(day: Day, hours = '09:30-16:00'): Session {
  const [start, end] = parseSessions(hours)[0].map((minute) => instantOf(day, minute, NEW_YORK));
  return { start, end };
}

function keyIn({ secret }: SourceContext, name: string): string {
  const value = secret(name);
  if (value && /^[!-~]+$/.test(value)) return value;
  const fault = value ? `${name} has a space or a character that no key has` : `${name} is not set`;
  throw new InputError(`Alpaca needs a key in APCA_API_KEY_ID and APCA_API_SECRET_KEY, and ${fault}.`);
}

export class AlpacaApi {
  readonly service: Service;
  readonly keys: { key: string; secret: string };

  constructor(context: SourceContext) {
    this.keys = { key: keyIn(context, 'APCA_API_KEY_ID'), secret: keyIn(context, 'APCA_API_SECRET_KEY') };
    const headers = { 'apca-api-key-id': this.keys.key, 'apca-api-secret-key': this.keys.secret };
    // The free plan allows 200.
    const limit = { requests: 180, ms: MINUTE };
    this.service = new Service({ name: 'Alpaca', mirrorVariable: 'TAILWATCH_ALPACA_URL', headers, limit }, context);
  }

  /** The daily bars of all exchanges together, which a free key may read up to a quarter of an hour ago. */
  async bars(symbol: string, start: string, end: number, adjustment: 'raw' | 'split'): Promise<Bar[]> {
    const query = { symbols: symbol, timeframe: '1Day', start, end: new Date(end).toISOString(), adjustment };
    const pages = await this.pages('/v2/stocks/bars', { ...query, limit: 10_000, feed: 'sip' }, barsSchema);
    const bars = pages.flatMap((page) => page.bars?.[symbol] ?? []).filter(({ c }) => c > 0);
    return bars.map(({ t, c, v }) => ({ time: Date.parse(t), close: c, volume: v }));
  }

  async actions(symbol: string, start: string, end: string): Promise<Actions> {
    const pages = await this.pages(
      '/v1/corporate-actions',
      { symbols: symbol, start, end, limit: 1000 },
      actionsSchema,
    );
    const all = pages.map((page) => page.corporate_actions);
    return {
      splits: all
        .flatMap((each) => [...each.forward_splits, ...each.reverse_splits])
        .filter((split) => split.symbol === symbol)
        .map((split) => ({ date: split.ex_date, ratio: split.new_rate / split.old_rate })),
      endings: all.flatMap((each) => [
        ...each.name_changes
          .filter((change) => change.old_symbol === symbol && change.new_symbol !== symbol)
          .map((change) => ({
            date: change.process_date,
            reason: `its symbol is now ${change.new_symbol.slice(0, 20)}`,
          })),
        ...each.worthless_removals
          .filter((removal) => removal.symbol === symbol)
          .map((removal) => ({ date: removal.process_date, reason: 'its shares were removed as worthless' })),
        ...[...each.cash_mergers, ...each.stock_mergers, ...each.stock_and_cash_mergers]
          .filter((merger) => merger.acquiree_symbol === symbol)
          .map((merger) => ({ date: merger.effective_date, reason: 'it was taken over' })),
      ]),
    };
  }

  async latestTrades(symbols: readonly string[], feed: string): Promise<[string, Trade][]> {
    const reply = await this.get(`${DATA}/v2/stocks/trades/latest`, { symbols: symbols.join(','), feed });
    return Object.entries(this.service.json(reply, z.object({ trades: z.record(z.string(), tradeSchema) })).trades);
  }

  /** Null on a holiday or a weekend. */
  async session(day: Day): Promise<Session | null> {
    const { service } = this;
    // The days around it tell a holiday from an empty reply.
    const query = { start: formatDay(day - 7), end: formatDay(day + 7) };
    let reply = await service.get(service.locate(`${TRADING_HOSTS[0]}/v2/calendar`, query));
    if (reply.status !== 200) reply = await service.get(service.locate(`${TRADING_HOSTS[1]}/v2/calendar`, query));
    const calendar = service.json(
      reply,
      z.array(z.object({ date: isoDate, open: clockTime, close: clockTime })).min(1),
    );
    const hours = calendar.find(({ date }) => toDay(date) === day);
    return hours ? sessionOf(day, `${hours.open}-${hours.close}`) : null;
  }

  /** The name of the company. A bank can be watched without it. */
  async nameOf(symbol: string): Promise<string | undefined> {
    const { service } = this;
    for (const host of TRADING_HOSTS) {
      const reply = await service.get(service.locate(`${host}/v2/assets/${encodeURIComponent(symbol)}`));
      if (reply.status === 200) return service.json(reply, z.object({ name: z.string().min(1).max(200) })).name;
    }
    return undefined;
  }

  private async get(address: string, query: Record<string, string | number | undefined>): Promise<Reply> {
    const reply = await this.service.get(this.service.locate(address, query));
    if (reply.status === 401 || reply.status === 403)
      throw new ServiceDownError(`${this.service.describe(reply)}: check APCA_API_KEY_ID and APCA_API_SECRET_KEY`);
    if (reply.status === 400 && reply.body.includes('invalid symbol'))
      throw new UnknownSymbolError(`Alpaca does not list ${query.symbols}`);
    return reply;
  }

  private async pages<Page extends z.output<typeof paged>>(
    path: string,
    query: Record<string, string | number>,
    schema: z.ZodType<Page>,
  ): Promise<Page[]> {
    const pages: Page[] = [];
    do {
      if (pages.length === MOST_PAGES) throw new Error("Alpaca's pages do not come to an end");
      const token = pages.at(-1)?.next_page_token ?? undefined;
      pages.push(this.service.json(await this.get(DATA + path, { ...query, page_token: token }), schema));
    } while (pages.at(-1)?.next_page_token);
    return pages;
  }
}
