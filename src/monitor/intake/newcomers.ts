// Banks that join a running monitor with their past. Up to the oldest waypoint that past is grafted on. From there the
// dates are run again for everyone, as for any correction.
import { emptyDay, indexesInUse, type Bank, type TradingDay } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { EVENTS } from '../../protocol/events.js';
import type { TickOf } from '../../protocol/ticks.js';
import { aboutBankIfAny, eventId } from '../alerts/announcements.js';
import type { Seal } from '../daily/seal.js';
import type { Effects, Monitor } from '../monitor.js';
import { historyDay, type HistoryDay } from '../views/history-day.js';
import { refuseBank } from './admission.js';
import { fingerprintOf } from './fingerprint.js';
import { withNewcomers } from './graft.js';
import { inputOf, instrumentOf, putInput, type Input } from './inputs.js';
import { updatedBank } from './roster.js';

/** A stored format. A bank that is known already has its past replaced. */
export interface Newcomers {
  type: 'newcomers';
  banks: TickOf<'bank'>[];
  /** Up to the last seal: their closes, splits and reports, and those of their indexes and currencies. */
  past: TickOf<Input['kind']>[];
}

function byDate(inputs: readonly Input[]): TradingDay[] {
  const days = new Map<Day, TradingDay>();
  for (const input of inputs) {
    const date = days.get(input.value.day) ?? emptyDay(input.value.day);
    days.set(date.day, date);
    putInput(date, input);
  }
  return [...days.values()];
}

/** History rows for the new banks' past. They were not compared with the others then, so they have no rank or ART class. */
function pastRows(seal: Seal, { context }: Monitor): HistoryDay {
  const day = historyDay(seal, context);
  const banks = day.banks.map((row) => ({ ...row, rank: null, peers: 0, art_class: null, watchlist: false }));
  return { ...day, banks, isAddition: true };
}

function addPast(monitor: Monitor, banks: Bank[], past: Newcomers['past'], effects: Effects): void {
  const { sealed, settings, lastSealed, accepted } = monitor;
  const { base } = sealed;
  const ids = new Set(banks.map(({ id }) => id));
  const shared = new Set([...indexesInUse(banks, settings), ...banks.map(({ currency }) => currency)]);
  const settled: Input[] = [];
  for (const tick of past) {
    const input = inputOf(tick, lastSealed);
    const isOwn = input.kind !== 'fx' && ids.has(input.value.id);
    if (input.value.day > lastSealed || !(isOwn || shared.has(instrumentOf(input)))) continue;
    if (input.value.day <= base.through) settled.push(input);
    // An index close or a rate that the monitor has already is kept, since the other banks' figures rest on it.
    else if (isOwn || !sealed.holds(input)) sealed.correct(input);
    else continue;
    accepted.add(fingerprintOf(input));
  }
  sealed.rebase(
    withNewcomers(base, banks, byDate(settled), settings, (seal) => effects.history?.push(pastRows(seal, monitor))),
  );
  // A correction announces new shocks only for the instruments that it names, so the new banks' past pages nobody.
  monitor.corrections = { from: base.through + 1, instruments: new Set() };
}

/** Apply waiting corrections first. The new banks show in the state after the next rebuild. */
export function admit(
  monitor: Monitor,
  message: Newcomers,
  effects: Effects,
): { admitted: Newcomers; refusal: string | undefined } {
  const { roster, state, sealed, lastSealed } = monitor;
  const admitted: Newcomers = { ...message, banks: [] };
  const banks: Bank[] = [];
  let refusal: string | undefined;
  for (const tick of message.banks) {
    const bank = updatedBank(roster.banks.get(tick.id), tick);
    const reason = refuseBank(
      roster,
      bank,
      state.standings.get(bank.id)?.indicators.lastDay ?? -Infinity,
      sealed.settledThrough,
    );
    refusal ??= reason;
    if (reason !== undefined) continue;
    monitor.setBank(bank);
    admitted.banks.push(tick);
    banks.push(bank);
  }
  if (banks.length === 0 || lastSealed === -Infinity) return { admitted, refusal };

  addPast(monitor, banks, message.past, effects);
  const [date, revision] = [formatDay(lastSealed), `r${++monitor.revisions}`];
  const common = {
    type: 'correction',
    date,
    kind: 'bank',
    late: true,
    severity: EVENTS.correction.severity(),
    page: false,
  } as const;
  effects.announce?.(
    banks.map((bank) => ({
      id: eventId('correction', 'bank', bank.id, date, revision),
      ...common,
      ...aboutBankIfAny(bank),
      instrument: bank.id,
    })),
  );
  return { admitted, refusal };
}
