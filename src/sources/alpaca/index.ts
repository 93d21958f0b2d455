import { from as observe, merge, type Observable } from 'rxjs';
import { z } from 'zod';
import { formatDay, toDay } from '../../core/dates.js';
import { messageOf } from '../../core/errors.js';
import { counted, listed } from '../../core/text.js';
import { localDay } from '../../core/time-zones.js';
import { validate } from '../../core/validation.js';
import type { Tick } from '../../protocol/ticks.js';
import { HOUR, keptFor, localDate, MINUTE, SECOND } from '../clock.js';
import {
  UnknownSymbolError,
  type Batch,
  type HistoryRequest,
  type Instrument,
  type Source,
  type SourceContext,
  type Watch,
} from '../source.js';
import { usualSplitRatio } from '../split-ratio.js';
import { AlpacaApi, NEW_YORK, sessionOf, type Actions, type Bar, type Session } from './api.js';
import { quoteOf, streamOf, type Subscription } from './stream.js';

export const optionsSchema = z.strictObject({
  feed: z
    .enum(['iex', 'sip'])
    .default('iex')
    .describe('The stream: `iex` needs only a free key, and `sip` has all exchanges'),
});

/** Alpaca has no indexes, so a fund stands in for the S&P 500. */
const US_BANK = { country: 'US', currency: 'USD', timezone: NEW_YORK, index: 'SPY' };
const FREE_PLAN_LAG_MS = 16 * MINUTE;
const SETTLING_MS = 30 * MINUTE;
const POLL_MS = 15 * SECOND;

/** The list of corporate actions can lag, but a step between raw and adjusted closes shows a split too. */
function splitsShown(raw: Bar[], adjusted: Bar[], comingDate: string | undefined): Actions['splits'] {
  const closes = new Map(adjusted.map(({ time, close }) => [time, close]));
  const factors = raw.map(({ time, close }) => close / (closes.get(time) ?? NaN));
  return factors.flatMap((factor, at) => {
    const ratio = usualSplitRatio(factor / (factors[at + 1] ?? 1));
    const date = raw[at + 1] ? localDate(raw[at + 1].time, NEW_YORK) : comingDate;
    return ratio && date ? [{ date, ratio }] : [];
  });
}

/** Indexes come first, since every bank needs them and the plan may stream only some symbols. */
function subscriptionTo(instruments: readonly Instrument[]): Subscription {
  const ids = (kind: Instrument['kind']): string[] =>
    instruments.filter((each) => each.kind === kind).map(({ id }) => id);
  // One symbol of another market would void the whole request.
  const isListed = (id: string): boolean => /^[A-Z]+(\.[A-Z]+)?$/.test(id);
  return { trades: [...ids('index'), ...ids('bank')].filter(isListed), statuses: ids('bank').filter(isListed) };
}

export function openAlpaca(context: SourceContext): Source {
  const { clock, note } = context;
  const { feed } = validate(optionsSchema, context.options, 'sources.alpaca');
  const api = new AlpacaApi(context);

  const calendar = keptFor(10 * MINUTE, clock, async () => {
    const day = localDay(clock.now(), NEW_YORK);
    return { day, session: await api.session(day) };
  });

  /** Without the calendar, every day is taken to have the usual hours. */
  async function sessionOn(day: number): Promise<Session | null> {
    const known = await calendar().catch((error: unknown) => note(`Holidays are not known: ${messageOf(error)}.`));
    return known && known.day === day ? known.session : sessionOf(day);
  }

  async function history({ instrument, from, to, askAgainAt }: HistoryRequest): Promise<Tick[]> {
    const { id, kind } = instrument;
    const now = clock.now();
    const today = localDate(now, NEW_YORK);
    const raw = await api.bars(id, from, now - FREE_PLAN_LAG_MS, 'raw');
    // Actions are filed under the day on which they are processed, which may follow the ex-date.
    const { splits, endings } = await api.actions(id, from, formatDay(toDay(today) + 14));
    const lastDate = raw.length > 0 ? localDate(raw[raw.length - 1].time, NEW_YORK) : '';
    const ending = endings.find(({ date }) => date >= lastDate && date <= today);
    if (ending) throw new UnknownSymbolError(`Alpaca says of ${id} that ${ending.reason}`);
    if (raw.length === 0) throw new UnknownSymbolError(`Alpaca has no closes of ${id} since ${from}`);
    const adjusted = await api.bars(id, from, now - FREE_PLAN_LAG_MS, 'split');

    const session = await sessionOn(toDay(today));
    // Shortly before the open, for the day's splits.
    if (session) [session.start - 10 * MINUTE, session.end + SETTLING_MS].forEach(askAgainAt);
    const isTodayOver = session !== null && now >= session.end + SETTLING_MS;
    const isListed = ({ date }: { date: string }): boolean =>
      splits.some((split) => Math.abs(toDay(split.date) - toDay(date)) < 7);
    const shown = splitsShown(raw, adjusted, session && lastDate < today ? today : undefined);
    const dated = [
      ...[...splits, ...shown.filter((split) => !isListed(split))].map(
        (split) => ({ type: 'split', id, ...split }) as const,
      ),
      ...raw
        .map(
          ({ time, close, volume }) => ({ type: 'close', id, date: localDate(time, NEW_YORK), close, volume }) as const,
        )
        .filter(({ date }) => date < today || isTodayOver),
    ].filter(({ date }) => date >= from && date <= to && date <= today);
    if (kind === 'index') return dated;
    const name = instrument.currency ? undefined : await api.nameOf(id).catch(() => undefined);
    return [{ type: 'bank', id, name, ...US_BANK }, ...dated];
  }

  function ticks({ instruments, signal, report, lastClose }: Watch): Observable<Tick | Batch> {
    const wanted = subscriptionTo(instruments);
    let unstreamed: string[] = [];

    async function* streamed(): AsyncGenerator<Batch> {
      for await (const item of streamOf(api, feed, wanted, signal)) {
        if (Array.isArray(item)) {
          yield { ticks: item };
          continue;
        }
        report();
        unstreamed = wanted.trades.filter((id) => !item.trades.includes(id));
        if (unstreamed.length > 0) note(`The plan streams too few symbols, so ${listed(unstreamed)} will be polled.`);
        if (item.statuses.length === 0) note('The plan has no trading statuses, so a halt will show only as silence.');
      }
    }

    async function* polled(): AsyncGenerator<Batch> {
      const seen = new Map<string, string>();
      for (let isFailing = false; ; await clock.sleep(POLL_MS, signal)) {
        if (unstreamed.length === 0) continue;
        const trades = await api.latestTrades(unstreamed, feed).catch((error: unknown) => report(messageOf(error)));
        if (trades && isFailing) report();
        isFailing = !trades;
        const fresh = (trades ?? []).filter(
          ([id, { t }]) => seen.get(id) !== t && localDate(Date.parse(t), NEW_YORK) > (lastClose(id)?.date ?? ''),
        );
        for (const [id, { t }] of fresh) seen.set(id, t);
        yield { ticks: fresh.flatMap(([id, trade]) => quoteOf(id, trade)) };
      }
    }

    async function* holidays(): AsyncGenerator<Tick> {
      const indexes = new Set(instruments.flatMap(({ index }) => index ?? []));
      for (;;) {
        const day = localDay(clock.now(), NEW_YORK);
        const session = await sessionOn(day);
        const earlyEnd = session && session.end < sessionOf(day).end ? session.end : Infinity;
        const isShut = !session || clock.now() >= earlyEnd;
        if (isShut) for (const index of indexes) yield { type: 'holiday', date: formatDay(day), index };
        await clock.sleep(isShut ? HOUR : Math.min(HOUR, earlyEnd - clock.now()), signal);
      }
    }

    return merge(observe(streamed()), observe(polled()), observe(holidays()));
  }

  async function probe(instruments: readonly Instrument[]): Promise<string> {
    for await (const item of streamOf(api, feed, subscriptionTo(instruments), context.signal)) {
      if (Array.isArray(item)) continue;
      return `the ${feed} stream gives the trades of ${counted(item.trades.length, 'symbol')}, and the halts of ${item.statuses.length}`;
    }
    throw new Error("Alpaca's stream ended");
  }

  return { everyMinutes: 180, history, ticks, probe };
}
