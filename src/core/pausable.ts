/** Long work that pauses at each `yield`, so that whoever runs it can serve others in between. */
export type Pausable<Result> = Generator<void, Result>;

export function runToEnd<Result>(work: Pausable<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** How long work runs before it lets quotes in. */
const SLICE_MS = 10;

/** Runs the work to its end, or to its first pause after a slice of time. */
export function runSlice<Result>(work: Pausable<Result>): IteratorResult<void, Result> {
  for (const pauseAt = performance.now() + SLICE_MS; ;) {
    const step = work.next();
    if (step.done || performance.now() >= pauseAt) return step;
  }
}
