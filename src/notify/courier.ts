import { unescape } from 'node:querystring';
import type { Logger } from 'pino';
import { VERSION } from '../core/version.js';
import type { ReceiverConfig } from './config.js';
import { backoffMs, retryAfterMs, verdictOn, type Verdict } from './rules/retry.js';

export interface Letter {
  body: string;
  headers: Record<string, string>;
}

export interface CourierOptions {
  now: () => number;
  logger: Logger;
  count: (receiver: string, verdict: Verdict) => void;
  /** Cuts short an attempt at shutdown. */
  signal: AbortSignal;
  /** Asked before each request: a process that wakes from a pause may no longer be the active one. */
  mayWrite?: (() => Promise<boolean>) | undefined;
}

interface Answer {
  verdict: Verdict;
  problem: string;
  waitMs: number;
}

/** Only the error's code: its message may quote the URL, which is a secret. */
function describeFailure(error: unknown): string {
  const { code, message } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
  if (message === 'bad port') return 'its port is one that HTTP clients refuse';
  return `no connection (${/^\w+$/.test(code ?? '') ? code : 'cause unknown'})`;
}

/** Posts to one receiver, and knows how that has been going. */
export class Courier {
  /** Why the last attempt failed. */
  problem: string | undefined;
  /** No attempt should be made before this time. */
  readyAt = 0;
  private failures = 0;
  private readonly url: URL;
  private readonly headers: Headers;

  constructor(
    private readonly config: ReceiverConfig,
    private readonly options: CourierOptions,
  ) {
    this.url = new URL(config.url);
    this.headers = new Headers(config.headers);
    const { username, password } = this.url;
    if (username || password) {
      this.headers.set('authorization', `Basic ${Buffer.from(unescape(`${username}:${password}`)).toString('base64')}`);
      this.url.username = this.url.password = '';
    }
    this.headers.set('content-type', 'application/json');
    this.headers.set('user-agent', `Tailwatch/${VERSION}`);
  }

  async post(letter: Letter): Promise<Verdict> {
    const { now, logger, count, signal, mayWrite } = this.options;
    if (mayWrite && !(await mayWrite())) throw new Error('this process no longer holds the lease');
    const { name: receiver, retry_seconds } = this.config;
    const { verdict, problem, waitMs } = await this.attempt(letter);
    if (signal.aborted && verdict === 'failed') return verdict;
    count(receiver, verdict);
    if (verdict === 'delivered') {
      if (this.problem) logger.info({ receiver }, 'a receiver works again');
      this.problem = undefined;
      this.failures = 0;
      return verdict;
    }
    const isGone = verdict === 'gone';
    const described = isGone ? `${problem}, so it is sent nothing until the monitor is restarted` : problem;
    if (described !== this.problem) logger.warn({ receiver, problem: described }, 'a receiver is failing');
    this.problem = described;
    const backoff = backoffMs(++this.failures, retry_seconds * 1000, Math.random());
    this.readyAt = isGone ? Infinity : now() + Math.max(waitMs, backoff);
    return verdict;
  }

  /** The next letter is not to blame for the last one. */
  forgive(): void {
    this.failures = 0;
  }

  private async attempt({ body, headers: own }: Letter): Promise<Answer> {
    const { timeout_seconds } = this.config;
    const { now, signal } = this.options;
    const headers = new Headers(this.headers);
    for (const [name, value] of Object.entries(own)) headers.set(name, value);
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    const timer = setTimeout(abort, timeout_seconds * 1000);
    signal.addEventListener('abort', abort);
    try {
      signal.throwIfAborted();
      // A redirect would hand the notice to an address that nobody configured.
      const reply = await fetch(this.url, {
        method: 'POST',
        body,
        headers,
        redirect: 'manual',
        signal: attempt.signal,
      });
      await reply.body?.cancel().catch(() => undefined);
      const waitMs = retryAfterMs(reply.headers.get('retry-after'), now());
      return { verdict: verdictOn(reply.status), problem: `it answers ${reply.status}`, waitMs };
    } catch (error) {
      const problem = attempt.signal.aborted ? `no answer within ${timeout_seconds} s` : describeFailure(error);
      return { verdict: 'failed', problem, waitMs: 0 };
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    }
  }
}
