import { filter, type Observable } from 'rxjs';
import type { Scope } from '../protocol/access.js';
import type { AlertList } from '../protocol/alerts.js';
import type { AuditList } from '../protocol/audit.js';
import type { BankDetail, BankHistory } from '../protocol/banks.js';
import type { Context } from '../protocol/context.js';
import type { EventType, MonitorEvent } from '../protocol/events.js';
import type { Severity } from '../protocol/fields.js';
import type { NetworkView } from '../protocol/network.js';
import type { Page } from '../protocol/pages.js';
import type { Snapshot } from '../protocol/stream.js';
import type { Area, EventPage, IndicatorInfo, Regions, Status, SystemDay } from '../protocol/system.js';
import type { IngestReply, Tick } from '../protocol/ticks.js';
import type { WhatIfReply, WhatIfRequest } from '../protocol/what-if.js';
import { TailwatchError } from './errors.js';
import { pagesOf, type PageOptions, type SubscriptionNews } from './pages.js';
import { resumingStream, type StreamItem, type StreamOptions } from './stream.js';

export interface ClientOptions {
  /**
   * The monitor's address, such as http://127.0.0.1:8080. Of several gateways, a lost stream moves on to the next, and
   * requests follow it.
   */
  url: string | readonly string[];
  token?: string | undefined;
}

/** Dates are YYYY-MM-DD, and both ends count. */
export type Dates = { from?: string; to?: string };

export type EventLogQuery = Dates & {
  after?: number;
  before?: number;
  limit?: number;
  order?: 'asc' | 'desc';
  bank?: string;
  version?: 1 | 2;
  types?: readonly EventType[];
  /** The least that is given. */
  severity?: Severity;
};

export interface AccessInfo {
  /** Whether the monitor asks for tokens. */
  tokens: boolean;
  /** What this client may do; null where its token is lacking or wrong. */
  scope: Scope | null;
  /** Of its token. */
  name: string | null;
}

type Query = Record<string, string | number | readonly string[] | undefined>;

const PROBE_TIMEOUT_MS = 2000;

function baseOf(url: string): string {
  if (!/^(http|ws)s?:\/\/[^/]/.test(url)) throw new TypeError(`"${url}" is not an address like http://127.0.0.1:8080`);
  return url.replace(/^ws/, 'http').replace(/(\/v1\/stream)?\/*$/, '');
}

function withQuery(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const text = new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)])).toString();
  return text ? `${path}?${text}` : path;
}

export function isEvent(item: StreamItem): item is MonitorEvent {
  return 'id' in item;
}

/** A monitor's API and stream, for Node and browsers. */
export class TailwatchClient {
  private readonly bases: string[];
  private readonly token: string | undefined;
  private current = 0;

  constructor({ url, token }: ClientOptions) {
    this.bases = [url].flat().map(baseOf);
    this.token = token;
  }

  /**
   * All that the monitor sends, and changes of the connection. It reconnects and resumes by itself, so each event comes
   * once and in order, or else a `reset` says that some were missed. It fails only on a wrong token or filter.
   */
  stream(options: StreamOptions = {}): Observable<StreamItem> {
    const url = (): string => `${this.bases[this.current].replace(/^http/, 'ws')}/v1/stream`;
    return resumingStream({ url, token: this.token, afterLoss: () => this.afterLoss() }, options);
  }

  /** The stream's events alone. */
  events(options: StreamOptions = {}): Observable<MonitorEvent> {
    return this.stream(options).pipe(filter(isEvent));
  }

  /**
   * Only what calls for a person, each with its sentence in `summary`. It resumes as `stream` does. A connection that stays
   * down, or a resume that is not possible, is critical news too, so silence means that nothing has paged.
   */
  pages({ graceSeconds = 10, ...filters }: PageOptions = {}): Observable<Page | SubscriptionNews> {
    return pagesOf(this.stream({ ...filters, pages: true }), graceSeconds);
  }

  /** Resolves once the accepted messages, quotes apart, are on disk. After a failure it is safe to send them again. */
  send(ticks: readonly Tick[]): Promise<IngestReply> {
    return this.request('POST', '/v1/ticks', ticks);
  }

  whatIf(request: WhatIfRequest): Promise<WhatIfReply> {
    return this.request('POST', '/v1/what-if', request);
  }

  access(): Promise<AccessInfo> {
    return this.request('GET', '/v1/access');
  }

  status(): Promise<Status> {
    return this.request('GET', '/v1/status');
  }

  banks(): Promise<Snapshot> {
    return this.request('GET', '/v1/banks');
  }

  bank(id: string): Promise<BankDetail> {
    return this.request('GET', `/v1/banks/${encodeURIComponent(id)}`);
  }

  bankHistory(id: string, query?: Dates & { indicators?: readonly string[] }): Promise<BankHistory> {
    return this.request('GET', withQuery(`/v1/banks/${encodeURIComponent(id)}/history`, query));
  }

  eventLog(query?: EventLogQuery): Promise<EventPage> {
    return this.request('GET', withQuery('/v1/events', { version: 2, ...query }));
  }

  alerts(): Promise<AlertList> {
    return this.request('GET', '/v1/alerts?version=2');
  }

  audit(query?: { limit?: number; before?: number }): Promise<AuditList> {
    return this.request('GET', withQuery('/v1/audit', query));
  }

  regions(): Promise<Regions> {
    return this.request('GET', '/v1/regions');
  }

  regionHistory(query: Dates & Pick<Area, 'kind' | 'name'>): Promise<{ history: Area[] }> {
    return this.request('GET', withQuery('/v1/regions/history', query));
  }

  systemHistory(query?: Dates): Promise<{ history: SystemDay[] }> {
    return this.request('GET', withQuery('/v1/system/history', query));
  }

  network(): Promise<NetworkView | { reason: string }> {
    return this.request('GET', '/v1/network');
  }

  context(): Promise<Context> {
    return this.request('GET', '/v1/context');
  }

  indicators(): Promise<{ indicators: IndicatorInfo[] }> {
    return this.request('GET', '/v1/indicators');
  }

  /** Any route. Rejects with a `TailwatchError` where the monitor refuses. */
  async request<Reply>(method: string, path: string, body?: unknown, signal?: AbortSignal): Promise<Reply> {
    const headers: Record<string, string> = {};
    if (this.token) headers.authorization = `Bearer ${this.token}`;
    if (body !== undefined) headers['content-type'] = 'application/json';
    const response = await fetch(this.bases[this.current] + path, {
      method,
      headers,
      body: JSON.stringify(body),
      signal,
    });
    const isJson = response.headers.get('content-type')?.includes('json');
    const reply: unknown = isJson ? await response.json() : await response.text();
    if (response.ok) return reply as Reply;
    const cause = (reply as { error?: string } | null)?.error ?? response.statusText;
    throw new TailwatchError(response.status, cause);
  }

  /** A browser is not told why a handshake failed, so we ask. */
  private async afterLoss(): Promise<void> {
    const probe = this.request<AccessInfo>('GET', '/v1/access', undefined, AbortSignal.timeout(PROBE_TIMEOUT_MS));
    const access = await probe.catch(() => undefined);
    if (access?.scope === null) throw new TailwatchError(401, 'the monitor needs a valid token');
    this.current = (this.current + 1) % this.bases.length;
  }
}
