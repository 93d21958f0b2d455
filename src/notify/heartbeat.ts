import type { Logger } from 'pino';
import {
  distinctUntilChanged,
  exhaustMap,
  filter,
  interval,
  startWith,
  type SchedulerLike,
  type Subscription,
} from 'rxjs';
import { httpFetch } from '../core/http.js';
import type { NotifyConfig } from './config.js';

const TIMEOUT_MS = 10_000;

/** Calls the heartbeat's URL, and resolves to the problem, if any. The URL is a secret, and is never quoted. */
async function beat(url: string): Promise<string | undefined> {
  try {
    const response = await httpFetch(url, { redirect: 'manual', signal: AbortSignal.timeout(TIMEOUT_MS) });
    await response.body?.cancel();
    return response.ok ? undefined : `it answered ${response.status}`;
  } catch {
    return 'it cannot be reached';
  }
}

/** Calls an outside service for as long as the monitor can page, so that the service can page when it cannot. */
export function sendHeartbeats(
  { url, seconds }: NonNullable<NotifyConfig['heartbeat']>,
  canPage: () => boolean,
  { scheduler, logger }: { scheduler: SchedulerLike; logger: Logger },
  report: (problem: string | undefined) => void,
): Subscription {
  return interval(seconds * 1000, scheduler)
    .pipe(
      startWith(0),
      filter(canPage),
      exhaustMap(() => beat(url)),
      distinctUntilChanged(),
    )
    .subscribe((problem) => {
      if (problem) logger.warn({ problem }, 'the heartbeat was not taken');
      report(problem);
    });
}
