// Alpaca's WebSocket: trades and halts.
import { on } from 'node:events';
import { WebSocket } from 'ws';
import { z } from 'zod';
import { webSocketAgent } from '../../core/http.js';
import { isoTime } from '../../protocol/fields.js';
import type { Tick } from '../../protocol/ticks.js';
import { SECOND } from '../clock.js';
import { causeOf } from '../http.js';
import { tradeSchema, type AlpacaApi, type Trade } from './api.js';

/** The conditions of trades that set no last price: odd lots, late reports, average prices, extended hours and such. */
const NO_LAST_PRICE = new Set('BCGHIMNPQRTUVWZ479');
const STATUSES = new Map<string, 'halted' | 'resumed'>([
  ...['2', 'H', 'P'].map((code) => [code, 'halted'] as const),
  ...['3', 'T'].map((code) => [code, 'resumed'] as const),
]);
const ADVICE = new Map([
  [402, 'check APCA_API_KEY_ID and APCA_API_SECRET_KEY'],
  [406, 'another program has the one connection that the key allows'],
  [409, 'the plan does not have this feed'],
]);
const TOO_MANY_SYMBOLS = 405;
const NOT_IN_PLAN = [409, 410];
const FREE_SYMBOLS = 30;
const PING_MS = 20 * SECOND;

const frameSchema = z.array(z.looseObject({ T: z.string() }));
const errorSchema = z.object({ code: z.number(), msg: z.string() });
const statusSchema = z.object({
  S: z.string(),
  t: isoTime,
  sc: z.string(),
  sm: z.string().nullish(),
  rm: z.string().nullish(),
});

export function quoteOf(id: string, { t: time, p: price, c: conditions }: Trade): Tick[] {
  return conditions?.some((condition) => NO_LAST_PRICE.has(condition)) ? [] : [{ type: 'quote', id, time, price }];
}

function statusOf({ S: id, t: time, sc, sm, rm }: z.output<typeof statusSchema>): Tick[] {
  const status = STATUSES.get(sc);
  return status ? [{ type: 'status', id, time, status, reason: (rm || sm)?.slice(0, 200) || undefined }] : [];
}

/** The symbols that the user's plan allows to be streamed. */
export interface Subscription {
  trades: readonly string[];
  statuses: readonly string[];
}

async function* messagesOf(url: URL, signal: AbortSignal): AsyncGenerator<[text: string, socket: WebSocket]> {
  const socket = new WebSocket(url, {
    agent: await webSocketAgent(url),
    handshakeTimeout: PING_MS,
    maxPayload: 2 ** 24,
  });
  // A night has no trades, so only an answer to a ping shows that the connection lives.
  let isHeard = true;
  socket.on('pong', () => (isHeard = true)).on('error', () => {});
  const pinger = setInterval(() => {
    if (!isHeard) return socket.terminate();
    isHeard = false;
    if (socket.readyState === WebSocket.OPEN) socket.ping();
  }, PING_MS);
  try {
    for await (const [data] of on(socket, 'message', { signal, close: ['close'] })) yield [String(data), socket];
  } catch (error) {
    throw new Error(`cannot reach Alpaca's stream at ${url.host} (${causeOf(error)})`, { cause: error });
  } finally {
    clearInterval(pinger);
    socket.terminate();
  }
  throw new Error("Alpaca's stream was cut off");
}

/** Yields the subscription once it stands, and then the ticks of each frame. */
export async function* streamOf(
  api: AlpacaApi,
  feed: string,
  wanted: Subscription,
  signal: AbortSignal,
): AsyncGenerator<Subscription | Tick[]> {
  const { service } = api;
  const stopper = new AbortController();
  const lateness = setTimeout(() => stopper.abort(new Error('it did not answer the login')), PING_MS);
  const url = service.locate(`wss://stream.data.alpaca.markets/v2/${feed}`);
  let asked: Subscription | undefined;
  try {
    for await (const [text, socket] of messagesOf(url, AbortSignal.any([signal, stopper.signal]))) {
      const subscribe = (to: Subscription): void =>
        socket.send(JSON.stringify({ action: 'subscribe', ...(asked = to) }));
      const ticks: Tick[] = [];
      for (const message of service.check(parsed(text), frameSchema)) {
        // An unreadable trade is dropped. If all are unreadable, the silence pages.
        const trade = message.T === 't' ? tradeSchema.safeParse(message).data : undefined;
        if (trade) ticks.push(...quoteOf(String(message.S), trade));
        else if (message.T === 's') ticks.push(...statusOf(service.check(message, statusSchema)));
        else if (message.T === 'error') subscribe(lesser(asked, service.check(message, errorSchema)));
        else if (message.msg === 'connected') socket.send(JSON.stringify({ action: 'auth', ...api.keys }));
        else if (message.msg === 'authenticated') subscribe(wanted);
        else if (message.T === 'subscription' && asked) {
          clearTimeout(lateness);
          yield asked;
        }
      }
      if (ticks.length > 0) yield ticks;
    }
  } finally {
    clearTimeout(lateness);
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** What to ask for after a refusal, which voids the whole request. Throws where less would not help. */
function lesser(asked: Subscription | undefined, { code, msg }: z.output<typeof errorSchema>): Subscription {
  if (asked && code === TOO_MANY_SYMBOLS && asked.trades.length > FREE_SYMBOLS)
    return { ...asked, trades: asked.trades.slice(0, FREE_SYMBOLS) };
  if (asked && [TOO_MANY_SYMBOLS, ...NOT_IN_PLAN].includes(code) && asked.statuses.length > 0)
    return { ...asked, statuses: [] };
  throw new Error([`Alpaca's stream answered ${code} "${msg}"`, ...[ADVICE.get(code) ?? []].flat()].join(': '));
}
