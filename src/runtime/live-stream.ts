/**
 * The live path, from end to end. All timing is here, on one scheduler; `Stages` does the work of each step.
 *
 *     ticks and reads ─┐
 *     clock, cut-offs ─┼─ inbox ─ apply ─ commit ─ publish ─ history ─ reads
 *     rebuilds        ─┤                              │
 *     checkpoints     ─┴──────────────────────────────┘
 *
 * RxJS has no backpressure, so nothing here may queue: the inbox is bounded, and each timer waits for its last answer.
 */
import {
  catchError,
  concatMap,
  debounceTime,
  defer,
  distinctUntilChanged,
  EMPTY,
  exhaustMap,
  filter,
  finalize,
  ignoreElements,
  interval,
  map,
  merge,
  Observable,
  of,
  race,
  retry,
  share,
  skip,
  startWith,
  Subject,
  take,
  takeUntil,
  tap,
  timer,
  type SchedulerLike,
} from 'rxjs';
import { MS_PER_DAY } from '../core/dates.js';
import { oneAtATime } from '../core/streams.js';
import type { SourceReport } from '../monitor/intraday/feed-watch.js';
import type { Command } from '../monitor/intake/messages.js';
import { lastCutoffDay, type DailyCutoff } from './cutoff.js';
import type { Work } from './inbox.js';
import type { Stages } from './stages.js';

const CLOCK_MS = 1000;
/** Corrections that come one by one share a rebuild: it waits for a pause in them, but not for long. */
const CORRECTIONS_PAUSE_MS = 100;
const CORRECTIONS_WAIT_MS = 2000;
/** A feed that is catching up seals again sooner than this, and a checkpoint after each date would slow it. */
const LULL_MS = 3000;

export interface LiveInputs {
  /** From every route, socket and source. The stream ends once this has, and all that was taken in is done. */
  work$: Observable<Work>;
  /** Fires when someone waits to read what corrections will give. */
  hurry$: Observable<unknown>;
  /** Ends the timers. */
  stop$: Observable<unknown>;
  sources(): readonly SourceReport[];
  dailyCutoff: DailyCutoff | undefined;
  scheduler: SchedulerLike;
}

/** Emits a command as work, and ends when that has been answered. */
function ask(command: Command): Observable<Work> {
  return new Observable((subscriber) => {
    subscriber.next({
      messages: [command],
      resolve: () => subscriber.complete(),
      reject: (error) => subscriber.error(error),
    });
  });
}

/** Only the store can fail here. `Stages` reports that, and the probe below tests the store each second. */
const orNothing = <Value>(source$: Observable<Value>): Observable<Value> => source$.pipe(catchError(() => EMPTY));

export function liveStream(stages: Stages, inputs: LiveInputs): Observable<never> {
  const { work$, hurry$, stop$, dailyCutoff, scheduler } = inputs;
  const turns$ = new Subject<void>();
  const seconds$ = interval(CLOCK_MS, scheduler).pipe(share());

  // Seals that have waited long enough, and the checks for a dead feed and a stuck date.
  const cutoffMs = dailyCutoff ? MS_PER_DAY : 0;
  const clock$ = seconds$.pipe(
    filter(() => stages.failure === undefined),
    exhaustMap(() => orNothing(ask({ type: 'clock', sources: inputs.sources(), cutoffMs }))),
  );

  // A cut-off that passed while the monitor was down seals nothing at the restart: the feed may yet send the missed closes.
  const cutoffs$ = !dailyCutoff
    ? EMPTY
    : seconds$.pipe(
        startWith(0),
        map(() => lastCutoffDay(dailyCutoff, new Date(scheduler.now()))),
        distinctUntilChanged(),
        skip(1),
        concatMap((day) => ask({ type: 'cutoff', day }).pipe(retry({ delay: () => seconds$ }))),
      );

  // The corrected dates are run again in slices beside the state that serves, so that quotes go on meanwhile.
  const revisions$ = turns$.pipe(
    map(() => stages.revisions),
    distinctUntilChanged(),
  );
  const whenCorrectionsPause = (): Observable<unknown> =>
    race(
      revisions$.pipe(startWith(0), debounceTime(CORRECTIONS_PAUSE_MS, scheduler)),
      timer(CORRECTIONS_WAIT_MS, scheduler),
      merge(turns$, hurry$).pipe(
        startWith(0),
        filter(() => stages.isAwaited),
      ),
    ).pipe(take(1));
  const rebuilds$ = turns$.pipe(
    filter(() => stages.hasCorrections),
    exhaustMap(() =>
      orNothing(
        whenCorrectionsPause().pipe(
          concatMap(() => stages.rebuild()),
          concatMap(ask),
        ),
      ),
    ),
  );

  // A checkpoint is written in the lull after each seal, or at once if it is overdue.
  const lulls$ = turns$.pipe(
    map(() => stages.datesSinceCheckpoint),
    distinctUntilChanged(),
    debounceTime(LULL_MS, scheduler),
  );
  const checkpoints$ = merge(
    lulls$.pipe(filter((dates) => dates > 0)),
    turns$.pipe(filter(() => stages.isCheckpointOverdue)),
    // Tries again after a checkpoint that could not be written, as while history was behind.
    interval(10 * LULL_MS, scheduler).pipe(filter(() => stages.datesSinceCheckpoint > 0)),
  ).pipe(
    exhaustMap(() => stages.checkpoint()),
    ignoreElements(),
  );

  // A load balancer sends no ticks to an unready monitor, so the monitor itself must find out that its store is back.
  const probes$ = seconds$.pipe(
    filter(() => stages.failure !== undefined),
    exhaustMap(() => orNothing(defer(() => stages.probe()))),
    ignoreElements(),
  );

  const turn = (): Observable<unknown> =>
    of(stages.beginTurn()).pipe(
      concatMap((begun) =>
        defer(() => stages.load(begun)).pipe(
          map((durable) => stages.apply(begun, durable, scheduler.now())),
          concatMap((applied) => stages.commit(applied)),
          tap((committed) => stages.publish(committed)),
          concatMap((committed) => stages.writeHistory(committed)),
          tap(() => stages.answer(begun)),
          catchError((error: unknown) => of(stages.refuse(begun, error))),
        ),
      ),
      concatMap(() => stages.answerReads()),
    );

  return merge(work$, merge(clock$, cutoffs$, rebuilds$, checkpoints$, probes$).pipe(takeUntil(stop$))).pipe(
    tap((work) => stages.inbox.add(work)),
    // All that arrives during one turn shares the next one, and so its write to disk.
    oneAtATime(turn, scheduler),
    tap(() => turns$.next()),
    finalize(() => turns$.complete()),
    ignoreElements(),
  );
}
