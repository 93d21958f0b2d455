import type { Bank, Dataset } from '../../core/data.js';
import type { Day } from '../../core/dates.js';
import type { Context } from '../../protocol/context.js';
import type { Seed } from '../../runtime/first-start.js';
import type { FollowedFolder } from '../../sources/follow/follower.js';

/** Where a monitor's data comes from. Each part is asked for only if it is needed. */
export interface StartingData {
  /** True if there is neither data nor a model, so that the process can only resume a stored state. */
  isEmpty?: boolean;
  /** The data folder whose new rows, and whose sources, the running monitor follows. */
  followed?: FollowedFolder | undefined;
  /** The data and the model to warm up on. Asked for only if the store holds no state yet. */
  seed(): Promise<Seed>;
  /** The data whose dates a demo or a replay plays. */
  dataset(): Promise<Dataset>;
  /** G-SIB scores and soundness. Undefined keeps those that the store has. */
  context(banks: readonly Bank[], signal?: AbortSignal): Promise<Context | undefined>;
  /** Wraps the warm-up, to show how far it has come. */
  warming?(seed: Seed, work: (reached: (day: Day) => void) => Promise<void>): Promise<void>;
  /** Called in place of `seed` when the store has a state, which wins over this data. */
  superseded?(): void;
}
