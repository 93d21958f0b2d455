// The stream while it is connected, and polling whenever it is not.
import {
  catchError,
  connect,
  defer,
  distinctUntilChanged,
  EMPTY,
  endWith,
  exhaustMap,
  map,
  merge,
  repeat,
  startWith,
  switchMap,
  takeWhile,
  tap,
  timer,
  type Observable,
} from 'rxjs';
import type { StreamItem } from '../../../../src/client/index.js';
import { messageOf } from '../../../../src/core/errors.js';
import { pollMs, type Settings } from '../settings.js';
import { present } from './operators.js';

export type Update<Polled> =
  | { kind: 'pushed'; item: StreamItem }
  /** It is no fallback while the first attempt to connect is under way, nor where polling was asked for. */
  | { kind: 'polled'; value: Polled; isFallback: boolean }
  | { kind: 'failed'; message: string };

const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 30_000;

/**
 * Null marks each loss. Every connection starts afresh rather than resuming, as polling has covered the gap, and a
 * fresh one opens with a snapshot.
 */
function reconnecting(stream$: Observable<StreamItem>): Observable<StreamItem | null> {
  return defer(() => {
    let failures = 0;
    return stream$.pipe(
      takeWhile((item) => item.type !== 'connection' || item.state === 'open'),
      tap(() => (failures = 0)),
      catchError(() => EMPTY),
      endWith(null),
      repeat({ delay: () => timer(Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** failures++)) }),
    );
  });
}

export function follow<Polled>(
  stream$: Observable<StreamItem>,
  poll: () => Promise<Polled>,
  settings: Settings,
): Observable<Update<Polled>> {
  const polls = (isFallback: boolean): Observable<Update<Polled>> =>
    timer(0, pollMs(settings)).pipe(
      exhaustMap(() =>
        poll().then(
          (value): Update<Polled> => ({ kind: 'polled', value, isFallback }),
          (error: unknown): Update<Polled> => ({ kind: 'failed', message: messageOf(error) }),
        ),
      ),
    );
  if (settings.pollOnly) return polls(false);

  return reconnecting(stream$).pipe(
    connect((items$) =>
      merge(
        items$.pipe(
          map((item) => (item ? 'open' : 'lost')),
          startWith('connecting'),
          distinctUntilChanged(),
          // This also drops a poll in flight, whose answer might be older than what the stream has brought.
          switchMap((state) => (state === 'open' ? EMPTY : polls(state === 'lost'))),
        ),
        items$.pipe(
          present(),
          map((item): Update<Polled> => ({ kind: 'pushed', item })),
        ),
      ),
    ),
  );
}
