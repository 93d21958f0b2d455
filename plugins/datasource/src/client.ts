import { getBackendSrv, isFetchError } from '@grafana/runtime';
import { lastValueFrom, timeout, TimeoutError } from 'rxjs';
import { TailwatchClient, TailwatchError } from '../../../src/client/index.js';

const REQUEST_LIMIT_MS = 30_000;
/** Grafana's proxy turns a 401 into a 400 with these words, lest the browser take it for its own session's end. */
const PROXY_REFUSAL = /authentication to data source failed/i;

export const TOKEN_REFUSED = "The monitor refused the token. Set a read token in the data source's settings.";
const UNREACHABLE = "Grafana cannot reach the monitor. Check that it runs, and the URL in the data source's settings.";

function explained(error: unknown): unknown {
  if (error instanceof TimeoutError) return new TailwatchError(504, 'The monitor does not answer.');
  if (!isFetchError<{ error?: string; message?: string } | undefined>(error)) return error;
  const { status, data } = error;
  if (PROXY_REFUSAL.test(JSON.stringify(data ?? ''))) return new TailwatchError(401, TOKEN_REFUSED);
  if (status === 502 || status === 504) return new TailwatchError(status, UNREACHABLE);
  return new TailwatchError(status, data?.error || data?.message || `The request failed with status ${status}.`);
}

/** The monitor's own client, sent through Grafana's proxy. It never holds the token. */
export class ProxiedClient extends TailwatchClient {
  constructor(private readonly proxyPath: string) {
    // Grafana may be served under a sub-path, which its page gives as the base.
    super({ url: new URL(proxyPath.replace(/^\//, ''), document.baseURI).href });
  }

  override async request<Reply>(method: string, path: string): Promise<Reply> {
    const response = getBackendSrv().fetch<Reply>({ method, url: this.proxyPath + path, showErrorAlert: false });
    try {
      return (await lastValueFrom(response.pipe(timeout(REQUEST_LIMIT_MS)))).data;
    } catch (error) {
      throw explained(error);
    }
  }
}
