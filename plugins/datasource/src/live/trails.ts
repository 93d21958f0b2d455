// The monitor keeps no intraday readings, so the browser's tab keeps those that it has seen.
import { Recent } from './recent.js';

/** Times are in milliseconds. */
export type Point = [market: number, wall: number, values: (number | null)[]];

export interface Trail {
  points: Point[];
  /** Places the last point's reading among its bank's, as text that sorts. */
  position: string;
}

const MOST_POINTS = 2000;
const MOST_TRAILS = 500;
/** A tab's storage holds about five million characters, and Grafana needs its share. */
const MOST_STORED = 1_000_000;

/** Drops every other point of the older half, so that a trail keeps its whole length and its recent detail. */
const thinned = (points: Point[]): Point[] => points.filter((_, at) => at % 2 === 0 || at >= points.length / 2);

export class Trails {
  private readonly trails = new Recent<Trail>(MOST_TRAILS);

  constructor(private readonly storageKey: string) {
    try {
      const stored = JSON.parse(sessionStorage.getItem(storageKey) ?? '[]') as [string, Trail][];
      for (const [key, trail] of stored) this.trails.set(key, trail);
    } catch {
      // Storage is forbidden or damaged, and the trails start empty.
    }
    window.addEventListener('pagehide', () => this.store());
  }

  points(key: string): readonly Point[] {
    return this.trails.get(key)?.points ?? [];
  }

  /** Passes over a reading that it has, or that was overtaken. */
  add(key: string, position: string, point: Point): void {
    const trail = this.trails.get(key) ?? { points: [], position: '' };
    const isRepeat = position === trail.position && String(point[2]) === String(trail.points.at(-1)?.[2]);
    if (isRepeat || position < trail.position) return;
    trail.points.push(point);
    this.trails.set(key, {
      points: trail.points.length > MOST_POINTS ? thinned(trail.points) : trail.points,
      position,
    });
  }

  private store(): void {
    let room = MOST_STORED;
    const newestFirst = [...this.trails].reverse().map((entry) => JSON.stringify(entry));
    const kept = newestFirst.filter((text) => (room -= text.length) >= 0).reverse();
    try {
      sessionStorage.setItem(this.storageKey, `[${kept.join()}]`);
    } catch {
      // Storage is forbidden or full, and the trails end with the page.
    }
  }
}
