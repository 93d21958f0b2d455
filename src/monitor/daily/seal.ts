import type { TradingDay } from '../../core/data.js';
import type { Announcement } from '../../protocol/events.js';
import type { Standing } from './standing.js';
import type { DailyState } from './state.js';

/** One date as it passes through `sealDate`. `state` is the live object, so it moves on with the next date. */
export interface Seal {
  state: DailyState;
  input: TradingDay;
  date: string;
  /** The banks that closed. */
  closed: Standing[];
  /** Undefined during a warm-up or a rebuild, which announce nothing and so skip the work of building events. */
  events: Announcement[] | undefined;
}
