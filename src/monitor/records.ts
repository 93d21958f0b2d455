import type { Day } from '../core/dates.js';
import type { Settings } from '../core/settings.js';
import type { Ledger } from './alerts/ledger.js';
import type { DailyState } from './daily/state.js';
import type { OpenDates } from './intake/open-dates.js';
import type { Roster } from './intake/roster.js';
import type { Timetable } from './intake/timetable.js';

/** What the monitor's own parts read of it. A correction replaces `state`, so a part must not keep it. */
export interface MonitorRecords {
  readonly settings: Settings;
  readonly roster: Roster;
  readonly timetable: Timetable;
  readonly state: DailyState;
  readonly open: OpenDates;
  readonly ledger: Ledger;
  readonly lastSealed: Day;
  readonly jumpedTo: Day;
}
