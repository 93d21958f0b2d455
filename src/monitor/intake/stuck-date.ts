import { formatDay, MS_PER_MINUTE, toDay, type Day } from '../../core/dates.js';
import { listed } from '../../core/text.js';
import { feedEvent, type FeedEvent } from '../alerts/silence-events.js';
import type { LiveRecords } from '../intraday/intraday.js';
import { awaited, haveMarketsClosed, laterDates } from './sealing.js';

const TOPIC = 'seal';
/** A feed that sends several dates and then their seal needs a moment for that. */
const MOMENT_MS = 5000;

/** Notices a date that stays unsealed, and so freezes every grade and rating. */
export class StuckDateWatch {
  private overtaken: { day: Day; at: number } | undefined;

  constructor(private readonly monitor: LiveRecords) {}

  /** `cutoffMs` is how long a daily cut-off may still keep a date waiting. */
  check(now: number, cutoffMs: number): FeedEvent[] {
    const { ledger, lastSealed, intraday, open } = this.monitor;
    const [day] = intraday.credibleDays();
    const told = ledger.marksOf('feed').find(({ key }) => key === TOPIC)?.event;
    if (told?.type === 'feed') {
      if (toDay(told.date) > lastSealed && day === toDay(told.date)) return [];
      return [
        feedEvent({
          ...told,
          status: 'recovered',
          waiting_for: [],
          message: `${told.date} no longer waits for its seal`,
        }),
      ];
    }
    if (day === undefined || !this.isStuck(day, now, cutoffMs)) return [];
    const date = formatDay(day);
    const lacking = [...awaited(this.monitor, open.on(day) ?? open.empty(day))];
    const cause =
      lacking.length > 0
        ? `It waits for ${listed(lacking)}: send what is lacking, or a seal`
        : 'It waits for a seal message';
    const message = `${date} is not sealed, so grades and ratings stand still. ${cause}`;
    return [feedEvent({ status: 'stuck', topic: TOPIC, date, since: date, waiting_for: lacking, message })];
  }

  private isStuck(day: Day, now: number, cutoffMs: number): boolean {
    const { monitor } = this;
    const open = monitor.open.on(day);
    const overdueMs = monitor.timetable.rules.overdue_minutes * MS_PER_MINUTE + cutoffMs;
    const { closed, quoted } = laterDates(monitor, day);
    if (closed + quoted === 0) this.overtaken = undefined;
    else if (this.overtaken?.day !== day) this.overtaken = { day, at: now };
    if (this.overtaken && now - this.overtaken.at >= (closed >= 2 ? MOMENT_MS : overdueMs)) return true;
    if (!open || open.closes.size === 0) return false;
    return (
      now - (open.lastCloseAt ??= now) >= overdueMs && haveMarketsClosed(monitor, open, now, overdueMs / MS_PER_MINUTE)
    );
  }
}
