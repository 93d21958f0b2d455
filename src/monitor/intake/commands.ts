// Applies the process's own commands, and the findings that a restart reads back from the journal.
import { formatDay, MS_PER_DAY } from '../../core/dates.js';
import { openLedger } from '../alerts/opening.js';
import type { Command, Finding } from './messages.js';
import type { Transaction } from './transaction.js';

/** If the data is this recent at the first start, a feed is expected to follow it, and one that never comes pages. */
const FRESH_DAYS = 5;

function open(transaction: Transaction, { told }: Extract<Command, { type: 'open' }>): void {
  const { monitor, conditions } = transaction;
  const { ledger, state, roster, feedWatch, timetable } = monitor;
  openLedger(ledger, state, monitor.inherited ?? [], told, new Date(conditions.now).toISOString());
  monitor.inherited = undefined;
  transaction.journal.push({ type: 'alerts', ...ledger.takeChanges() });
  if (Math.abs(conditions.now / MS_PER_DAY - state.day) > FRESH_DAYS) return;
  for (const venue of roster.venues)
    transaction.keep(feedWatch.noteCloses(venue, state.day, timetable.closingTime(venue, state.day)));
}

export function takeCommand(transaction: Transaction, command: Command | Finding): void {
  const { monitor, conditions, effects } = transaction;
  switch (command.type) {
    case 'model':
    case 'edges':
      transaction.applyCorrections();
      monitor.amend(command, effects);
      return void transaction.journal.push(command);
    case 'paging':
      monitor.settings.alerts.page_on_classes = command.classes;
      return void transaction.journal.push(command);
    case 'open':
      return open(transaction, command);
    case 'cutoff': {
      const day = monitor.open.dates.findLast((open) => open.day <= command.day && open.closes.size > 0)?.day;
      return void (day !== undefined && transaction.takeSeal({ type: 'seal', date: formatDay(day), jump: true }));
    }
    case 'rebuilt':
      // A rebuild is of no use if the monitor was loaded from its store again while it ran.
      if (command.replaces !== monitor.sealed) return;
      effects.dates += command.dates;
      monitor.adopt(command.sealed, effects);
      return void transaction.journal.push({ type: 'corrected' });
    case 'clock':
      transaction.sealIfDue();
      transaction.announce(monitor.feedWatch.check(conditions.now, command.sources));
      return void transaction.announce(monitor.stuckDateWatch.check(conditions.now, command.cutoffMs));
    case 'alerts':
      monitor.inherited = undefined;
      return monitor.ledger.restore(command);
    case 'arrival':
      return monitor.feedWatch.remember(command);
    case 'habits':
      return command.habits.forEach(([id, silenceMs]) => monitor.intraday.quoteWatch.habits.set(id, silenceMs));
    case 'raised':
      return void monitor.inherited?.push(command.event);
    case 'corrected':
      return transaction.applyCorrections();
    case 'correcting':
  }
}
