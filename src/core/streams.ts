// An RxJS scheduler and an operator for running work in batches, without letting it pile up.
import {
  asyncScheduler,
  concatMap,
  defer,
  filter,
  Subscription,
  timer,
  type ObservableInput,
  type OperatorFunction,
  type SchedulerAction,
  type SchedulerLike,
} from 'rxjs';

/**
 * A scheduler on the real clock. With no delay it waits for the end of this turn of the event loop, so that pending
 * input has been read. RxJS's own schedulers either wait a whole millisecond or do not wait for I/O at all.
 */
export const realTime: SchedulerLike = {
  now: () => Date.now(),
  schedule<State>(work: (this: SchedulerAction<State>, state: State) => void, delay = 0, state?: State): Subscription {
    if (delay > 0) return asyncScheduler.schedule(work as (state?: State) => void, delay, state);
    const immediate = setImmediate(() => work.call(action, state as State));
    const subscription = new Subscription(() => clearImmediate(immediate));
    const action: SchedulerAction<State> = Object.assign(subscription, {
      schedule(nextState?: State, nextDelay = 0): Subscription {
        subscription.add(realTime.schedule(work, nextDelay, nextState as State));
        return subscription;
      },
    });
    return subscription;
  },
};

/** Runs `work` after each signal, never two at once. All the signals that come meanwhile share the next run. */
export function oneAtATime<Result>(
  work: () => ObservableInput<Result>,
  scheduler: SchedulerLike,
): OperatorFunction<unknown, Result> {
  return (signals$) =>
    defer(() => {
      let isWaiting = false;
      const run = (): ObservableInput<Result> => {
        isWaiting = false;
        return work();
      };
      return signals$.pipe(
        filter(() => !isWaiting && (isWaiting = true)),
        concatMap(() => timer(0, scheduler).pipe(concatMap(run))),
      );
    });
}
