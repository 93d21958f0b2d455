import type { Announcement } from '../../protocol/events.js';
import { describeBankMove } from '../../protocol/phrases.js';

export type MoveEvent = Announcement<'grade' | 'shock'>;

/** Several steps as one, from where the first began to where the last ended. */
function overall<Level>(steps: readonly { from: Level; to: Level }[]): { from: Level; to: Level } | undefined {
  return steps.length > 0 ? { from: steps[0].from, to: steps[steps.length - 1].to } : undefined;
}

/** One line for all the `events` of one bank and date, oldest first. `move` is the one that has its latest price. */
export function describeNews(move: MoveEvent, events: readonly Announcement[]): string {
  return describeBankMove(move, {
    grades: overall(events.filter((event) => event.type === 'grade')),
    shock: events.findLast((event) => event.type === 'shock'),
    ratings: overall(
      events.filter((event) => event.type === 'transition').filter(({ scheme }) => scheme === 'cluster'),
    ),
  });
}
