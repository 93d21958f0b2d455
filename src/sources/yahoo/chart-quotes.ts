// Reads quotes from charts, for when Yahoo withholds the token (its "crumb") that its quotes need.
// A chart has the last trade too, but takes a request for each symbol.
import { MS_PER_DAY } from '../../core/dates.js';
import { localMinute } from '../../core/time-zones.js';
import { localDate, MINUTE, type Clock } from '../clock.js';
import { ServiceDownError, UnknownSymbolError } from '../source.js';
import type { Chart, Quote, YahooApi } from './api.js';
import { SETTLING_MS } from './closes.js';

const WHILE_CLOSED_MS = 15 * MINUTE;
const DELAY_STEP_MS = 5 * MINUTE;
const LONGEST_DELAY_MS = 20 * MINUTE;

function quoteOf({ lastTrade, session, timezone, rows, isInMinorUnit }: Chart, now: number): Quote | undefined {
  if (!lastTrade) return undefined;
  const isOtherDate = localDate(session.start, timezone) !== localDate(now, timezone);
  const date = localDate(lastTrade.time, timezone);
  return {
    ...lastTrade,
    timezone,
    isInMinorUnit,
    market: now >= session.start && now < session.end ? 'open' : isOtherDate ? 'shut' : 'closed',
    previousClose: rows.findLast((row) => row.date < date)?.close,
    delaySeconds: 0,
  };
}

/** A chart does not state its delay, but the freshest price of an open market shows it. */
function withDelays(quotes: Map<string, Quote | Error>, now: number): Map<string, Quote | Error> {
  const open = [...quotes.values()].filter((quote): quote is Quote => 'market' in quote && quote.market === 'open');
  for (const quote of open) {
    const freshest = Math.max(...open.filter(({ timezone }) => timezone === quote.timezone).map(({ time }) => time));
    const delay = Math.floor(Math.max(0, now - freshest) / DELAY_STEP_MS) * DELAY_STEP_MS;
    quote.delaySeconds = Math.min(delay, LONGEST_DELAY_MS) / 1000;
  }
  return quotes;
}

export class ChartQuotes {
  private readonly kept = new Map<string, { chart: Chart | undefined; until: number }>();

  constructor(
    private readonly api: YahooApi,
    private readonly clock: Clock,
  ) {}

  /** Gives what `YahooApi.quotes` would. */
  async quotes(symbols: readonly string[]): Promise<Map<string, Quote | Error>> {
    const quotes = new Map<string, Quote | Error>();
    const read = async (symbol: string): Promise<void> => {
      try {
        const chart = await this.chartOf(symbol);
        const quote = chart && quoteOf(chart, this.clock.now());
        if (quote) quotes.set(symbol, quote);
      } catch (error) {
        if (error instanceof ServiceDownError) throw error;
        quotes.set(symbol, error as Error);
      }
    };
    await Promise.all(symbols.map(read));
    return withDelays(quotes, this.clock.now());
  }

  /** A market that is closed is asked seldom, and again when it usually opens. */
  private async chartOf(symbol: string): Promise<Chart | undefined> {
    const now = this.clock.now();
    const kept = this.kept.get(symbol);
    if (kept && now < kept.until) return kept.chart;
    const chart = await this.api.chart(symbol, now - 7 * MS_PER_DAY).catch((error: unknown) => {
      if (error instanceof UnknownSymbolError) return undefined;
      throw error;
    });
    let until = now;
    if (chart && (now < chart.session.start || now > chart.session.end + SETTLING_MS)) {
      const toOpen = (localMinute(chart.session.start, chart.timezone) - localMinute(now, chart.timezone)) * MINUTE;
      until += toOpen > -WHILE_CLOSED_MS ? Math.min(toOpen, WHILE_CLOSED_MS) : WHILE_CLOSED_MS;
    }
    this.kept.set(symbol, { chart, until });
    return chart;
  }
}
