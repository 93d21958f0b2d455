import { randomUUID } from 'node:crypto';
import { UnavailableError } from '../core/errors.js';
import type { HistoryReader } from '../store/contracts.js';
import type { RedisSession } from '../store/redis/session.js';
import { ANSWER_LIMIT_MS, answersChannel, CHANNELS, type Answer, type Reply, type Request } from './messages.js';

const MOST_WAITING = 1000;
/** The size of all open questions. More could overflow the engine's buffer in Redis, and cost it the lease. */
const MOST_WAITING_BYTES = 4 * 2 ** 20;
const PARTS_AT_ONCE = 4;

const unavailable = (cause: string): Error => new UnavailableError(`this gateway has to ask the engine, ${cause}`);

/** Puts a gateway's questions to the active engine, wherever that is. No token travels with them. */
export class Relay {
  private readonly gateway = randomUUID();
  private readonly waiting = new Map<number, (reply: Reply | Error) => void>();
  private waitingBytes = 0;
  private asked = 0;
  /** Queues that limit how many parts are fetched at once. Long answers share them, so none holds up another. */
  private readonly lanes = Array.from({ length: PARTS_AT_ONCE }, (): Promise<unknown> => Promise.resolve());
  private fetched = 0;
  /** The channel of this gateway's answers. Its listener must pass each message to `take`. */
  readonly channel: string;

  constructor(private readonly session: RedisSession) {
    this.channel = session.address.channel(answersChannel(this.gateway));
    void session.ended.then((reason) => this.waiting.forEach((settle) => settle(reason)));
  }

  take(text: string): void {
    const reply = JSON.parse(text) as Reply;
    this.waiting.get(reply.id)?.(reply);
  }

  async ask(request: Request): Promise<Answer> {
    if (this.waiting.size >= MOST_WAITING || this.waitingBytes >= MOST_WAITING_BYTES) {
      throw new UnavailableError('too many requests wait for the engine');
    }
    const { id, status, body, parts = 0 } = await this.exchange({ ...request, inParts: true });
    let whole = body;
    for (let part = 0; part < parts; part++) whole += await this.fetchPart(id, part);
    return { status, body: whole };
  }

  private async fetchPart(of: number, part: number): Promise<string> {
    const lane = this.fetched++ % PARTS_AT_ONCE;
    const fetching = this.lanes[lane].then(() => this.exchange({ of, part }));
    this.lanes[lane] = fetching.catch(() => undefined);
    const { status, body } = await fetching;
    if (status !== 200) throw unavailable('which no longer has its answer');
    return body;
  }

  private exchange(question: object): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const id = ++this.asked;
      const text = JSON.stringify({ ...question, gateway: this.gateway, id });
      const bytes = Buffer.byteLength(text);
      const settle = (outcome: Reply | Error): void => {
        if (!this.waiting.delete(id)) return;
        clearTimeout(timer);
        this.waitingBytes -= bytes;
        if (outcome instanceof Error) reject(outcome);
        else resolve(outcome);
      };
      const timer = setTimeout(() => settle(unavailable('which did not answer')), ANSWER_LIMIT_MS);
      this.waiting.set(id, settle);
      this.waitingBytes += bytes;
      this.session
        .call((redis) => redis.publish(this.session.address.channel(CHANNELS.questions), text))
        .then((listeners) => listeners === 0 && settle(unavailable('and none is active')), settle);
    });
  }

  async get<Body>(path: string, query: Record<string, string | undefined> = {}): Promise<Body> {
    const given = Object.entries(query).filter((pair): pair is [string, string] => pair[1] !== undefined);
    const { status, body } = await this.ask({ method: 'GET', url: `${path}?${String(new URLSearchParams(given))}` });
    if (status !== 200) throw new UnavailableError((JSON.parse(body) as { error: string }).error);
    return JSON.parse(body) as Body;
  }
}

/** History as the engine reads it, from whichever store it has. */
export function relayedHistory(relay: Relay, problems: () => string[]): HistoryReader {
  const rows = async <Row>(path: string, query: Record<string, string | undefined>): Promise<Row[]> =>
    (await relay.get<{ history: Row[] }>(path, query)).history;
  return {
    bankHistory: (id, { from, to }, indicators) =>
      rows(`/v1/banks/${encodeURIComponent(id)}/history`, {
        from,
        to,
        indicators: indicators.map(({ name }) => name).join(),
      }),
    systemHistory: ({ from, to }) => rows('/v1/system/history', { from, to }),
    areaHistory: (kind, name, { from, to }) => rows('/v1/regions/history', { kind, name, from, to }),
    problems: () => Promise.resolve(problems()),
  };
}
