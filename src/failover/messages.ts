// What the active engine and the gateways say to each other, over Redis's channels.
import { unescape } from 'node:querystring';
import type { MonitorEvent } from '../protocol/events.js';
import type { Status } from '../protocol/system.js';
import type { Caller } from '../server/access.js';

/** The names on Redis are fixed, since engines and gateways of different releases may run together. */
export const CHANNELS = { updates: 'bulletins', readings: 'readings', questions: 'questions' } as const;

export const answersChannel = (gateway: string): string => `answers:${gateway}`;

export const UPDATE_EVERY_MS = 1000;

/** What the engine publishes after each write, and every second. Gateways show no event past its `status.seq`. */
export interface EngineUpdate {
  status: Status;
  /** Changes whenever a snapshot would. */
  revision: string;
  /** The events of this write, if they are few. Otherwise the gateway reads them from the log. */
  events: readonly MonitorEvent[];
  problems: string[];
}

/** A request to a gateway that only the engine can answer. */
export interface Request {
  method: string;
  url: string;
  body?: string | undefined;
  /** Absent where the gateway reads on its own account. */
  caller?: Caller | undefined;
}

export interface Answer {
  status: number;
  /** JSON text. */
  body: string;
}

/**
 * Redis cuts off a subscriber for whom 32 MB wait. So a long answer stays with the engine, and the gateway fetches it
 * part by part, a few at a time. A gateway of the first release does not say `inParts`, and gets each answer whole.
 */
export type Question = { gateway: string; id: number } & (
  (Request & { inParts?: true }) | { of: number; part: number }
);

export interface Reply extends Answer {
  id: number;
  /** How many parts hold the body, which is then empty here. */
  parts?: number;
}

export const ANSWER_LIMIT_MS = 15_000;

/** Gateways relay all of the API except ticks, which go by the Redis stream. The engine checks this too. */
export function isRelayed({ url }: Pick<Request, 'url'>): boolean {
  const { pathname } = new URL(`http://localhost/${url.slice(1)}`);
  // The router decodes a path before it matches it.
  return pathname.startsWith('/v1/') && !['/v1/ticks', '/v1/ingest'].includes(unescape(pathname));
}
