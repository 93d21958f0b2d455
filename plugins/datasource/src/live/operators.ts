import {
  concatMap,
  defer,
  EMPTY,
  filter,
  map,
  ReplaySubject,
  share,
  timer,
  type MonoTypeOperatorFunction,
  type OperatorFunction,
} from 'rxjs';

/** Grafana ends a panel's query before it starts the next, at every refresh. */
const LINGER_MS = 30_000;

/** Shares a source among panels, and keeps it going for a while after the last has left. */
export function lingering<Value>(): MonoTypeOperatorFunction<Value> {
  return share({ connector: () => new ReplaySubject(1), resetOnRefCountZero: () => timer(LINGER_MS) });
}

/** Works on one value at a time. Of those that came meanwhile, only the newest is taken up. */
export function conflateMap<Value, Outcome>(
  work: (value: Value) => Promise<Outcome>,
): OperatorFunction<Value, Outcome> {
  return (source) =>
    defer(() => {
      let newest = 0;
      return source.pipe(
        map((value) => ({ value, turn: ++newest })),
        concatMap(({ value, turn }) => (turn === newest ? work(value) : EMPTY)),
      );
    });
}

export function present<Value>(): OperatorFunction<Value | null | undefined, Value> {
  return filter((value): value is Value => value !== undefined && value !== null);
}
