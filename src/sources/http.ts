// All HTTP of the sources: paced, limited in time and size, and retried within what the service allows.
import { defer, firstValueFrom, throwError, timeout, type Observable } from 'rxjs';
import type { z } from 'zod';
import { InputError, messageOf } from '../core/errors.js';
import { httpFetch } from '../core/http.js';
import { describeIssues } from '../core/validation.js';
import { backOff, HOUR, MINUTE, SECOND } from './clock.js';
import { ServiceDownError, type SourceContext } from './source.js';

export interface ServiceOptions {
  /** Its name in error messages. */
  name: string;
  /** The environment variable that may replace the scheme, host and port of its addresses. */
  mirrorVariable?: string;
  headers?: Record<string, string>;
  /** At most so many requests in any such span. */
  limit: { requests: number; ms: number };
  /** The pause after a 429 that names no time. It doubles with each 429 in a row. */
  pauseMs?: number;
  timeoutMs?: number;
}

export interface Reply {
  status: number;
  headers: Headers;
  body: Buffer;
}

const TRIES = 3;
const MOST_BYTES = 64 * 2 ** 20;
/** During a longer pause than this, requests fail rather than wait, so that the user sees the problem. */
const LONGEST_WAIT_MS = 10 * SECOND;

function mirrorIn(variable: string | undefined): URL | undefined {
  const text = variable && process.env[variable];
  if (!text) return undefined;
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url;
  throw new InputError(`${variable} must be a scheme, a host and a port alone, such as http://127.0.0.1:9000.`);
}

async function bodyOf(response: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((bytes += chunk.length) > MOST_BYTES) throw new RangeError(`its reply is over ${MOST_BYTES / 2 ** 20} MiB`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** When a reply allows the next request; NaN if it does not say. */
function retryTimeOf(headers: Headers, now: number): number {
  const after = headers.get('retry-after');
  if (after) return /^\d+$/.test(after) ? now + Number(after) * SECOND : Date.parse(after);
  return Number(headers.get('x-ratelimit-reset') ?? NaN) * SECOND;
}

/** `fetch` says only "fetch failed", and keeps the reason in its cause. */
export function causeOf(error: unknown): string {
  const cause = error instanceof AggregateError ? (error.errors[0] as unknown) : (error as Error | undefined)?.cause;
  return cause ? causeOf(cause) : messageOf(error);
}

/** Gives up waiting for `work`, which may go on. */
export function within<Result>(ms: number, work: () => Promise<Result>): Promise<Result> {
  const late = (): Observable<never> => throwError(() => new ServiceDownError(`no answer in ${ms / SECOND} s`));
  return firstValueFrom(defer(work).pipe(timeout({ first: ms, with: late })));
}

/** An HTTP client for one outside service. */
export class Service {
  private readonly mirror: URL | undefined;
  /** When the latest requests were, or will be, sent. */
  private readonly sent: number[] = [];
  private pause = { until: 0, reason: '' };
  private refusals = 0;

  constructor(
    private readonly options: ServiceOptions,
    private readonly context: Pick<SourceContext, 'clock' | 'signal'>,
  ) {
    this.mirror = mirrorIn(options.mirrorVariable);
  }

  /** The address, at the mirror if there is one. */
  locate(address: string, query: Record<string, string | number | undefined> = {}): URL {
    const given = new URL(address);
    const origin = given.protocol.startsWith('ws') ? this.mirror?.origin.replace('http', 'ws') : this.mirror?.origin;
    const url = new URL((origin ?? given.origin) + given.pathname + given.search);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, `${value}`);
    return url;
  }

  /** Resolves to any reply but a 429 or a 5xx. A redirect is not followed, as it could carry a key elsewhere. */
  async get(url: URL, headers: Record<string, string> = {}): Promise<Reply> {
    const { clock, signal } = this.context;
    for (let attempt = 1; ; attempt++) {
      await this.takeTurn();
      const outcome = await this.attempt(url, headers);
      if (!(outcome instanceof Error)) return outcome;
      if (attempt === TRIES) throw outcome;
      await clock.sleep(backOff(attempt, SECOND / 4, SECOND), signal);
    }
  }

  /** The body of a reply that must be a success of this shape. */
  json<Schema extends z.ZodType>(reply: Reply, schema: Schema): z.output<Schema> {
    if (reply.status !== 200) throw new Error(this.describe(reply));
    let value: unknown;
    try {
      value = JSON.parse(reply.body.toString());
    } catch {
      throw new Error(`${this.describe(reply)}, which is not JSON`);
    }
    return this.check(value, schema);
  }

  check<Schema extends z.ZodType>(value: unknown, schema: Schema): z.output<Schema> {
    const result = schema.safeParse(value);
    if (result.success) return result.data;
    throw new Error(`the reply of ${this.options.name} has changed its shape (${describeIssues(result.error)})`);
  }

  describe({ status, body }: Reply): string {
    const text = body.toString('utf8', 0, 4096).replace(/<[^>]*>?|\s+/g, ' ');
    const words = text.replace(/ +/g, ' ').trim();
    // Cut between words: half of a key that the service echoes could not be masked.
    const start = words.length > 160 ? `${words.slice(0, 160).replace(/[\w+/=-]*$/, '')}…` : words;
    return `${this.options.name} answered ${status}${start && ` "${start}"`}`;
  }

  /** Sends nothing for a while. */
  pauseFor(ms: number, reason: string): ServiceDownError {
    const until = this.context.clock.now() + ms;
    this.pause = { until, reason: `${reason}; the next try is at ${new Date(until).toISOString().slice(11, 19)} UTC` };
    return new ServiceDownError(this.pause.reason);
  }

  private async takeTurn(): Promise<void> {
    const { clock, signal } = this.context;
    const { requests, ms } = this.options.limit;
    const now = clock.now();
    if (this.pause.until - now > LONGEST_WAIT_MS) throw new ServiceDownError(this.pause.reason);
    const turn = Math.max(now, this.pause.until, (this.sent.at(-requests) ?? -Infinity) + ms);
    if (this.sent.push(turn) > requests) this.sent.shift();
    if (turn > now) await clock.sleep(turn - now, signal);
    if (this.pause.until > turn) await this.takeTurn();
  }

  /** Sends the request once. It returns an error that is worth another try, and throws any other. */
  private async attempt(url: URL, headers: Record<string, string>): Promise<Reply | Error> {
    const { name, timeoutMs = 15 * SECOND } = this.options;
    const { signal } = this.context;
    signal.throwIfAborted();
    const stopper = new AbortController();
    const stop = (): void => stopper.abort();
    const timer = setTimeout(stop, timeoutMs);
    signal.addEventListener('abort', stop);
    try {
      const init = { headers: { ...this.options.headers, ...headers }, redirect: 'manual' as const };
      const response = await httpFetch(url, { ...init, signal: stopper.signal });
      const reply = { status: response.status, headers: response.headers, body: await bodyOf(response) };
      if (reply.status === 429) return this.slowDown(reply);
      this.refusals = 0;
      return reply.status >= 500 ? new Error(this.describe(reply)) : reply;
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof RangeError) throw new Error(`${name}: ${error.message}`, { cause: error });
      if (stopper.signal.aborted) return new Error(`${name} did not answer within ${timeoutMs / SECOND} s`);
      return new ServiceDownError(`cannot reach ${name} at ${url.host} (${causeOf(error)})`);
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', stop);
    }
  }

  private slowDown({ headers }: Reply): Error {
    const { name, pauseMs = 2 * SECOND } = this.options;
    const now = this.context.clock.now();
    // Requests that were under way together count as one refusal.
    if (this.pause.until > now) return new ServiceDownError(this.pause.reason);
    const usual = backOff(++this.refusals, pauseMs, Math.max(pauseMs, 5 * MINUTE));
    const named = retryTimeOf(headers, now) - now;
    return this.pauseFor(named > 0 ? Math.min(named, HOUR) : usual, `${name} answered 429, too many requests`);
  }
}
