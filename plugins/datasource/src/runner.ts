// Turns one query into results: one of them, or as many as the monitor has changes.
import type { DataFrame, DataQueryError, DataQueryRequest, QueryResultMetaNotice } from '@grafana/data';
import { auditTime, combineLatest, defer, map, NEVER, startWith, type Observable } from 'rxjs';
import type { Snapshot } from '../../../src/client/index.js';
import { messageOf } from '../../../src/core/errors.js';
import type { Link, Pulse } from './live/link.js';
import { conflateMap, present } from './live/operators.js';
import { Readings } from './live/readings.js';
import { Recent } from './live/recent.js';
import type { Query } from './query.js';
import { pollMs } from './settings.js';
import { spanOf } from './span.js';
import { withNotices } from './views/frames.js';
import { viewOf } from './views/index.js';
import type { View } from './views/view.js';

export interface Result {
  frames: DataFrame[];
  error?: DataQueryError;
}

/** A seal's events come in a burst, and are drawn together. */
const BURST_MS = 30;
const REMEMBERED_QUERIES = 200;

const SIMULATED: QueryResultMetaNotice = { severity: 'info', text: 'These banks and prices are simulated.' };

async function read({ refId }: Query, view: View, snapshot: Snapshot | Promise<Snapshot>): Promise<Result> {
  try {
    const current = await snapshot;
    const frames = (await view.read(current)).map((frame) => ({ ...frame, refId }));
    return { frames: withNotices(frames, current.simulated ? [SIMULATED] : []) };
  } catch (error) {
    return { frames: [], error: { refId, message: messageOf(error) } };
  }
}

export class Runner {
  private readonly readings: Readings;
  /** What each live query last showed, for when the monitor is away, even over a refresh. */
  private readonly shown = new Recent<DataFrame[]>(REMEMBERED_QUERIES);

  constructor(
    private readonly link: Link,
    uid: string,
  ) {
    this.readings = new Readings(link, uid);
  }

  /** It never fails, as that would end a panel's stream for good: a failure is a result. */
  run(query: Query, request: DataQueryRequest<Query>): Observable<Result> {
    return defer(() => {
      const view = viewOf({ query, client: this.link.client, readings: this.readings, span: () => spanOf(request) });
      if (!query.live) return read(query, view, this.link.snapshot());
      const key = JSON.stringify([query, request.range.raw]);
      const snapshots$ = this.link.pulses$.pipe(
        map(({ snapshot }) => snapshot),
        present(),
      );
      const changes$ = (view.changes?.(snapshots$) ?? NEVER).pipe(startWith(undefined));
      return combineLatest([this.link.pulses$, changes$]).pipe(
        auditTime(BURST_MS),
        conflateMap(([pulse]) => this.readLive(query, view, pulse, key)),
      );
    });
  }

  private async readLive(query: Query, view: View, pulse: Pulse, key: string): Promise<Result> {
    const { snapshot, failure, isFallback } = pulse;
    const { frames, error } =
      snapshot && failure === undefined
        ? await read(query, view, snapshot)
        : { frames: [], error: { refId: query.refId, message: failure } };
    if (error) return { frames: this.shown.get(key) ?? [], error };
    this.shown.set(key, frames);
    const text = `The stream is not connected. Polling every ${pollMs(this.link.settings) / 1000} s until it is.`;
    return { frames: withNotices(frames, isFallback ? [{ severity: 'info', text }] : []) };
  }
}
