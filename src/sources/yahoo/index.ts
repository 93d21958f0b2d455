import { z } from 'zod';
import { MS_PER_DAY, toDay } from '../../core/dates.js';
import { validate } from '../../core/validation.js';
import type { Tick } from '../../protocol/ticks.js';
import { localDate, MINUTE, SECOND } from '../clock.js';
import type { HistoryRequest, Shares, Source, SourceContext } from '../source.js';
import { YahooApi, type Chart, type Quote } from './api.js';
import { settlesAt, tradedCloses } from './closes.js';
import { exchangeOf } from './exchanges.js';
import { QuotePoller } from './poller.js';

export const optionsSchema = z.strictObject({
  poll_seconds: z.number().min(1).max(60).default(30).describe('How often quotes are asked for while a market is open'),
});

/** For this long after the bell, a close that has not come is asked for every 15 minutes. */
const LATE_CLOSE_MS = 120 * MINUTE;

export function openYahoo(context: SourceContext): Source {
  const { clock } = context;
  const pollMs = validate(optionsSchema, context.options, 'sources.yahoo').poll_seconds * SECOND;
  const api = new YahooApi(context);

  /** Today's count of shares. Closes are worth having without it, so a failure here gives only a note. */
  async function sharesOf(id: string, { timezone }: Chart): Promise<Shares[]> {
    const quote = (await api.quotes([id]).catch(() => undefined))?.get(id);
    const shares = quote instanceof Error ? undefined : quote?.shares;
    if (shares) return [{ type: 'shares', id, date: localDate(clock.now(), timezone), shares }];
    context.note('Yahoo gave no share count for some banks, so their new closes have no market cap.');
    return [];
  }

  async function history({ instrument, from, to, askAgainAt }: HistoryRequest): Promise<(Tick | Shares)[]> {
    const { id, kind } = instrument;
    // Ask from a day earlier, since east of Greenwich a date begins before midnight in UTC.
    const chart = await api.chart(id, (toDay(from) - 1) * MS_PER_DAY);
    const now = clock.now();
    const closes = tradedCloses(id, chart, now);
    const isCloseToCome = (closes.at(-1)?.date ?? '') < localDate(chart.session.start, chart.timezone);
    if (now < settlesAt(chart)) askAgainAt(settlesAt(chart));
    else if (isCloseToCome && now < chart.session.end + LATE_CLOSE_MS) askAgainAt(now + 15 * MINUTE);

    const splits = chart.splits.map((split) => ({ type: 'split', id, ...split }) as const);
    const dated = [...splits, ...closes].filter(({ date }) => date >= from && date <= to);
    if (kind === 'index') return dated;
    if (chart.isIndex) throw new Error(`${id} is an index, and no bank`);
    if (!chart.currency) throw new Error(`Yahoo does not say in which currency ${id} is priced`);
    const { name, currency, timezone } = chart;
    return [
      { type: 'bank', id, name, currency, timezone, ...exchangeOf(id) },
      ...dated,
      ...(await sharesOf(id, chart)),
    ];
  }

  return {
    everyMinutes: 180,
    history,
    ticks: (watch) => new QuotePoller(api, context, watch, pollMs).run(),
    async probe([{ id }]) {
      const quotes = await api.quotes([id]);
      if (!quotes)
        return 'Yahoo gives no crumb here, so quotes will be read from charts, with a request for each symbol';
      const quote: Quote | Error = quotes.get(id) ?? new Error(`Yahoo has no quote of ${id}`);
      if (quote instanceof Error) throw quote;
      const delay = quote.delaySeconds > 0 ? `, delayed by ${quote.delaySeconds / 60} minutes` : '';
      const market = quote.market === 'open' ? 'open' : 'closed';
      return `${id} at ${quote.price} as of ${new Date(quote.time).toISOString()}${delay}; its market is ${market}`;
    },
  };
}
