// What a receiver is told though no event came: an alert's quiet end, the end of a silence, a reminder.
import type { NoticeItem } from '../../protocol/notices.js';
import type { AlertBook, Firing } from './alert-book.js';
import { isSilenced, topicOfAlert, topicOfEvent } from './matching.js';
import { DRIFT_THREAD, itemOf, wasTold, type Circumstances, type Decision, type Thread } from './threads.js';

export interface Review extends Pick<Decision, 'steps'> {
  item?: NoticeItem | undefined;
}

export interface ReviewCircumstances extends Circumstances {
  book: AlertBook;
  remindAfterMs: number;
}

function quietEnd(id: string): NoticeItem {
  const bank = id.slice(id.indexOf(':') + 1);
  const summary = id.startsWith('art:')
    ? `${bank} is no longer in the top ART class, after a refit of the classes or its retirement`
    : `The alert on ${bank} has ended, as the bank is retired or no longer rated there`;
  return { reason: 'resolved', page: false, severity: 'info', alert: id, bank, summary, event: null };
}

function reminderOf(firing: Firing, thread: Thread, circumstances: ReviewCircumstances): NoticeItem | undefined {
  const { now, silences, remindAfterMs } = circumstances;
  const { event } = firing.origin;
  if (!event || firing.severity !== 'critical' || firing.acknowledged) return undefined;
  if (now - thread.pagedAt < remindAfterMs || isSilenced(silences, topicOfAlert(firing), now)) return undefined;
  return itemOf(event, 'reminder');
}

/** The receiver must have taken every event that the book has. Undefined where nothing changes. */
export function review(id: string, thread: Thread, circumstances: ReviewCircumstances): Review | undefined {
  const { steps } = thread;
  const firing = circumstances.book.get(id);
  if (!firing && id !== DRIFT_THREAD) return { steps: [], item: wasTold(steps) ? quietEnd(id) : undefined };

  const { withheld } = steps[steps.length - 1];
  if (withheld) {
    if (isSilenced(circumstances.silences, topicOfEvent(withheld), circumstances.now)) return undefined;
    const released = steps.map(({ level, severity, provisional }) => ({ level, severity, provisional }));
    // One who has acknowledged it meanwhile needs no page, but will want to hear how it ends.
    return { steps: released, item: firing?.acknowledged ? undefined : itemOf(withheld, 'unsilenced') };
  }
  const item = firing && reminderOf(firing, thread, circumstances);
  return item && { steps, item };
}
