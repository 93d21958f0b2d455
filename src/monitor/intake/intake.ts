// Takes one batch of messages into the monitor: validate, note for the journal, apply.
import { toDay } from '../../core/dates.js';
import type { LoggedEvent } from '../../protocol/logged.js';
import type { IngestReply } from '../../protocol/ticks.js';
import type { Monitor } from '../monitor.js';
import type { HistoryDay } from '../views/history-day.js';
import type { Refusal } from './admission.js';
import { takeCommand } from './commands.js';
import { gapEvent, thinOut, type Gap } from './gap.js';
import type { JournalItem, Message } from './messages.js';
import { admit, type Newcomers } from './newcomers.js';
import { takeBank, takeHoliday, takeInput, takeQuote, takeRetraction, takeStatus } from './tick-rules.js';
import { Transaction, type Conditions } from './transaction.js';

export interface Outcome {
  /** How many of the messages were taken, accepted or not. The rest must be given again. */
  taken: number;
  rejected: IngestReply['rejected'];
  /** Must be on disk, with the events, before anyone hears of either. */
  journal: JournalItem[];
  events: LoggedEvent[];
  history: HistoryDay[];
  dates: number;
}

/** While corrections wait, so does any change of the daily state. More corrections wait once a rebuild has begun. */
function mustWait(transaction: Transaction, message: Message): boolean {
  const { monitor, conditions } = transaction;
  if (!monitor.corrections || conditions.rebuild === 'now') return false;
  switch (message.type) {
    case 'seal':
      return toDay(message.date) > monitor.lastSealed;
    case 'cutoff':
    case 'gap':
    case 'newcomers':
    case 'bank':
    case 'model':
    case 'edges':
      return true;
    case 'report':
      return (
        conditions.rebuild === 'meanwhile' &&
        Boolean(message.available_on) &&
        toDay(message.available_on ?? '') <= monitor.lastSealed
      );
    case 'close':
    case 'fx':
    case 'split':
    case 'retract':
      return conditions.rebuild === 'meanwhile' && toDay(message.date) <= monitor.lastSealed;
    default:
      return false;
  }
}

function take(transaction: Transaction, message: Message | JournalItem): Refusal {
  if (message.type === 'quote') return takeQuote(transaction, message);
  if (message.type === 'bad') return message.reason;
  transaction.judgeQuotes();
  switch (message.type) {
    case 'seal':
      return transaction.takeSeal(message);
    case 'bank':
      return takeBank(transaction, message);
    case 'newcomers':
      return takeNewcomers(transaction, message);
    case 'gap':
      return takeGap(transaction, message);
    case 'status':
      return takeStatus(transaction, message);
    case 'holiday':
      return takeHoliday(transaction, message);
    case 'retract':
      return takeRetraction(transaction, message);
    case 'close':
    case 'report':
    case 'fx':
    case 'split':
      return takeInput(transaction, message);
    default:
      return void takeCommand(transaction, message);
  }
}

function takeNewcomers(transaction: Transaction, message: Newcomers): Refusal {
  transaction.applyCorrections();
  const { admitted, refusal } = admit(transaction.monitor, message, transaction.effects);
  if (admitted.banks.length > 0) transaction.journal.push(admitted);
  return refusal;
}

/** Its dates seal here and now, so that all their events can be weighed together. */
function takeGap(transaction: Transaction, { ticks }: Gap): Refusal {
  const { monitor, events } = transaction;
  const [{ lastSealed }, first] = [monitor, events.length];
  const refusals = ticks.flatMap((tick) => take(transaction, tick) ?? []);
  if (monitor.corrections) transaction.journal.push({ type: 'corrected' });
  transaction.applyCorrections();
  transaction.noteClosedVenues();
  transaction.sealIfDue();
  monitor.intraday.judgeCloses(transaction.announce);
  thinOut(events.slice(first));
  transaction.announce(gapEvent(ticks, lastSealed, events.slice(first)));
  return refusals.length > 1 ? `${refusals[0]} (and ${refusals.length - 1} more)` : refusals.at(0);
}

export function takeBatch(monitor: Monitor, messages: readonly Message[], conditions: Conditions): Outcome {
  const history: HistoryDay[] = [];
  const transaction = new Transaction(monitor, conditions, true, history);
  const { journal, events } = transaction;
  const rejected: Outcome['rejected'] = [];
  let taken = 0;
  let isOnlyQuotes = true;
  for (; taken < messages.length && !mustWait(transaction, messages[taken]); taken++) {
    isOnlyQuotes &&= messages[taken].type === 'quote';
    const reason = take(transaction, messages[taken]);
    if (reason !== undefined) rejected.push({ index: taken, reason });
  }
  transaction.judgeQuotes();
  if (!isOnlyQuotes && journal.length > 0) {
    transaction.noteClosedVenues();
    // The rest of an unfinished batch may hold the seal, which would make provisional alerts on these closes needless.
    if (taken === messages.length) {
      transaction.sealIfDue();
      monitor.intraday.judgeCloses(transaction.announce);
    }
  }
  if (monitor.ledger.hasChanges || (events.length > 0 && journal.length === 0))
    journal.push({ type: 'alerts', ...monitor.ledger.takeChanges() });
  if (monitor.corrections && journal.length > 0) journal.push({ type: 'correcting' });
  return { taken, rejected, journal, events, history, dates: transaction.effects.dates };
}

/** Applies a journal entry again after a restart. Its events are in the log already. */
export function takeJournal(
  monitor: Monitor,
  items: readonly JournalItem[],
  needsHistory = true,
): Pick<Outcome, 'history' | 'dates'> {
  const history: HistoryDay[] = [];
  const transaction = new Transaction(
    monitor,
    { now: 0, seq: 0, sealing: 'none', rebuild: 'later' },
    false,
    needsHistory ? history : undefined,
  );
  for (const item of items) {
    const reason = take(transaction, item);
    if (reason !== undefined) throw new Error(`The journal holds a message that is now refused: ${reason}`);
  }
  if (items.at(-1)?.type !== 'correcting') transaction.applyCorrections();
  return { history, dates: transaction.effects.dates };
}
