// What an answer means, and how long to wait after a failure.

/** `failed` is retried. `refused` blames the notice itself, so a retry will not help. `gone` asks us to stop. */
export type Verdict = 'delivered' | 'failed' | 'refused' | 'too_large' | 'gone';

const LONGEST_BACKOFF_MS = 30_000;
const LONGEST_RETRY_AFTER_MS = 3_600_000;

export function verdictOn(status: number): Verdict {
  if (status >= 200 && status < 300) return 'delivered';
  if (status === 410) return 'gone';
  if (status === 413) return 'too_large';
  // A redirect, a 401 or a 404 is a fault of the set-up, which every notice would meet and someone can mend.
  return [400, 422].includes(status) ? 'refused' : 'failed';
}

/** Reads a Retry-After header, which holds seconds or a date. */
export function retryAfterMs(header: string | null, now: number): number {
  if (header === null) return 0;
  const wait = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return wait > 0 ? Math.min(wait, LONGEST_RETRY_AFTER_MS) : 0;
}

/** The wait doubles with each failure in a row. `chance`, from 0 to 1, scales it to between half and all of that. */
export function backoffMs(failures: number, firstMs: number, chance: number): number {
  return (Math.min(firstMs * 2 ** (failures - 1), Math.max(firstMs, LONGEST_BACKOFF_MS)) * (1 + chance)) / 2;
}
