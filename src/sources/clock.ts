import { setTimeout } from 'node:timers/promises';
import { formatDay } from '../core/dates.js';
import { localDay } from '../core/time-zones.js';

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

/** Times are milliseconds since 1970. */
export interface Clock {
  now(): number;
  /** Rejects when the signal is aborted. */
  sleep(ms: number, signal: AbortSignal): Promise<void>;
}

export const SYSTEM_CLOCK: Clock = {
  now: () => Date.now(),
  sleep: (ms, signal) => setTimeout(Math.max(0, ms), undefined, { signal }),
};

export function localDate(time: number, timeZone: string): string {
  return formatDay(localDay(time, timeZone));
}

/** The pause before the next try. It doubles with each failure in a row. */
export function backOff(failures: number, firstMs: number, mostMs: number): number {
  return Math.min(firstMs * 2 ** (failures - 1), mostMs);
}

/** Caches a load for `ms`, or briefly if it failed, so that asking for each bank in turn does not repeat it. */
export function keptFor<Value>(ms: number, clock: Clock, load: () => Promise<Value>): () => Promise<Value> {
  let kept: { until: number; value: Promise<Value> } | undefined;
  return () => {
    if (kept && clock.now() < kept.until) return kept.value;
    const fresh = (kept = { until: Infinity, value: load() });
    fresh.value.then(
      () => (fresh.until = clock.now() + ms),
      () => (fresh.until = clock.now() + Math.min(ms, 10 * SECOND)),
    );
    return fresh.value;
  };
}
