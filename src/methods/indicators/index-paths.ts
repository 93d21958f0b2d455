import type { Day } from '../../core/dates.js';
import type { Settings } from '../../core/settings.js';
import { StateReader, StateWriter } from '../estimators/state.js';
import { NO_MOVE, type Move } from '../grade/market-move.js';
import { PricePath } from '../grade/price-path.js';

export type SavedIndexPaths = Map<string, { lastDay: Day; numbers: Float64Array }>;

/** Each index's recent closes, against which a bank's shock is judged. */
export class IndexPaths {
  private readonly paths = new Map<string, { lastDay: Day; path: PricePath }>();

  constructor(private readonly settings: Settings) {}

  /** Adjusted for any split since. */
  lastClose(id: string): number {
    return this.paths.get(id)?.path.lastClose ?? NaN;
  }

  /** The move that `price` would make as the index's next close. */
  moveTo(id: string, price: number): Move {
    const path = this.paths.get(id)?.path;
    if (!path || Number.isNaN(price)) return NO_MOVE;
    return { return: price / path.lastClose - 1, slide: path.fallTo(price, this.settings.grade.slide_closes) };
  }

  /** Returns the move that this close made. */
  push(id: string, day: Day, close: number): Move {
    if (day - (this.paths.get(id)?.lastDay ?? NaN) > this.settings.method.relisting_days) this.paths.delete(id);
    const move = this.moveTo(id, close);
    const path = this.paths.get(id)?.path ?? this.newPath();
    path.push(close);
    this.paths.set(id, { lastDay: day, path });
    return move;
  }

  split(id: string, ratio: number): void {
    this.paths.get(id)?.path.split(ratio);
  }

  save(): SavedIndexPaths {
    const writer = new StateWriter();
    return new Map(
      Array.from(this.paths, ([id, { lastDay, path }]) => {
        path.save(writer);
        return [id, { lastDay, numbers: writer.take() }];
      }),
    );
  }

  static restore(settings: Settings, saved: SavedIndexPaths): IndexPaths {
    const restored = new IndexPaths(settings);
    for (const [id, { lastDay, numbers }] of saved) {
      const path = restored.newPath();
      path.restore(new StateReader(numbers));
      restored.paths.set(id, { lastDay, path });
    }
    return restored;
  }

  private newPath(): PricePath {
    return new PricePath(this.settings.grade.slide_closes);
  }
}
