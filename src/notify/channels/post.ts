import { unescape } from 'node:querystring';
import { InputError } from '../../core/errors.js';
import { httpFetch } from '../../core/http.js';
import { VERSION } from '../../core/version.js';
import { retryAfterMs, verdictOn } from '../rules/retry.js';
import type { Answer, ChannelOptions } from './channel.js';

export interface PostRequest {
  body: string;
  headers?: Record<string, string>;
}

export interface Endpoint {
  url: string;
  headers: Record<string, string>;
  timeout_seconds: number;
}

/** Never quotes the error's own message, which may hold the URL, and a webhook's URL is a secret. */
function describeFailure(error: unknown): string {
  if (error instanceof InputError) return error.message;
  let cause = error as NodeJS.ErrnoException;
  while (cause.cause instanceof Error) cause = cause.cause;
  if (cause.message === 'bad port') return 'its port is one that HTTP clients refuse';
  const proxyStatus = /^Proxy (?:response|Authentication Required) \((\d+)\)/.exec(cause.message)?.[1];
  if (proxyStatus) return `the proxy answers ${proxyStatus}`;
  return `no connection (${/^\w+$/.test(cause.code ?? '') ? cause.code : 'cause unknown'})`;
}

function addressed(
  { url: given, headers: configured }: Endpoint,
  request: PostRequest,
): { url: URL; headers: Headers } {
  const url = new URL(given);
  const headers = new Headers(configured);
  if (url.username || url.password) {
    headers.set(
      'authorization',
      `Basic ${Buffer.from(unescape(`${url.username}:${url.password}`)).toString('base64')}`,
    );
    url.username = url.password = '';
  }
  const own = { 'content-type': 'application/json', 'user-agent': `Tailwatch/${VERSION}`, ...request.headers };
  for (const [name, value] of Object.entries(own)) headers.set(name, value);
  return { url, headers };
}

export async function post(endpoint: Endpoint, request: PostRequest, { now, signal }: ChannelOptions): Promise<Answer> {
  const { url, headers } = addressed(endpoint, request);
  const attempt = new AbortController();
  const abort = (): void => attempt.abort();
  const timer = setTimeout(abort, endpoint.timeout_seconds * 1000);
  signal.addEventListener('abort', abort);
  try {
    signal.throwIfAborted();
    // A redirect would hand the notice to an address that nobody configured.
    const init = { method: 'POST', body: request.body, headers, redirect: 'manual', signal: attempt.signal } as const;
    const reply = await httpFetch(url, init);
    await reply.body?.cancel().catch(() => undefined);
    if (reply.ok) return { verdict: 'delivered' };
    const waitMs = retryAfterMs(reply.headers.get('retry-after'), now());
    return { verdict: verdictOn(reply.status), problem: `it answers ${reply.status}`, waitMs };
  } catch (error) {
    const problem = attempt.signal.aborted ? `no answer within ${endpoint.timeout_seconds} s` : describeFailure(error);
    return { verdict: 'failed', problem };
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
  }
}
