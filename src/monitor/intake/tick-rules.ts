// How each kind of tick is checked and applied. Each gives its refusal, or undefined where it is accepted.
import { formatDay, toDay, type Day } from '../../core/dates.js';
import { parseInstant } from '../../core/instants.js';
import { localDay } from '../../core/time-zones.js';
import { EVENTS, type Announcement } from '../../protocol/events.js';
import type { TickOf } from '../../protocol/ticks.js';
import { aboutBankIfAny, eventId } from '../alerts/announcements.js';
import { alertsRaisedOn } from '../alerts/settlement.js';
import type { Monitor } from '../monitor.js';
import { refuseBank, refuseInput, refuseInstrument, refuseOldDate, type Refusal } from './admission.js';
import { Fingerprint, fingerprintOf } from './fingerprint.js';
import { inputOf, instrumentOf, type Input } from './inputs.js';
import { updatedBank } from './roster.js';
import { checkUnits, endOfSuspicion } from './suspect-close.js';
import type { Transaction } from './transaction.js';

const refuseSettledDate = ({ sealed, settings }: Monitor, day: Day): Refusal =>
  refuseOldDate(day, sealed.settledThrough, settings.alerts);

export function takeQuote(
  transaction: Transaction,
  { id, time: stamp, price, jump, delay_seconds: delaySeconds = 0 }: TickOf<'quote'>,
): Refusal {
  const { roster, lastSealed } = transaction.monitor;
  const time = parseInstant(stamp);
  const day = localDay(time, roster.timeZoneOf(id));
  if (day <= lastSealed) return `the quote's date, ${formatDay(day)}, is sealed; a "close" corrects it`;
  const refusal = refuseInstrument(roster, id, day) ?? (jump ? undefined : transaction.refuseFarDate(day));
  if (!refusal) transaction.quotes.push({ id, day, time, price, delaySeconds });
  return refusal;
}

export function takeStatus(transaction: Transaction, tick: TickOf<'status'>): Refusal {
  const { roster, state, intraday, lastSealed } = transaction.monitor;
  const standing = state.standings.get(tick.id);
  if (!standing) return `"${tick.id}" is not a bank; a "bank" message adds one`;
  // A halt that began on a sealed date still stands.
  const day = Math.max(localDay(parseInstant(tick.time), standing.bank.timezone), lastSealed);
  const refusal = refuseInstrument(roster, tick.id, day);
  if (!refusal) transaction.announce(intraday.halts.ofReport(standing, day, tick));
  return refusal;
}

export function takeHoliday(transaction: Transaction, tick: TickOf<'holiday'>): Refusal {
  const { roster, timetable, lastSealed } = transaction.monitor;
  const { index } = tick;
  if (index !== undefined && !roster.venues.some(({ name }) => name === index))
    return `"${index}" is no bank's national index`;
  if (timetable.addHoliday(toDay(tick.date), index, lastSealed)) transaction.journal.push(tick);
  return undefined;
}

export function takeInput(transaction: Transaction, tick: TickOf<Input['kind']>): Refusal {
  const { monitor } = transaction;
  const input = inputOf(tick, monitor.lastSealed + 1);
  const { day } = input.value;
  const isReport = tick.type === 'report';
  const print = fingerprintOf(input, tick.revision, isReport && !tick.available_on ? NaN : day);
  if (monitor.accepted.has(print)) return undefined;
  const mayBeFar = isReport || tick.jump;
  // In a long batch a date may seem far ahead only because the dates before it have not been sealed yet.
  if (!mayBeFar && transaction.refuseFarDate(day)) transaction.sealIfDue();
  const isCorrection = day <= monitor.lastSealed;
  const refusal =
    refuseInput(monitor.roster, input) ??
    (isCorrection ? refuseSettledDate(monitor, day) : undefined) ??
    (mayBeFar ? undefined : transaction.refuseFarDate(day));
  if (refusal) return refusal;

  if (!isReport && tick.jump) monitor.jumpedTo = Math.max(monitor.jumpedTo, day);
  if (transaction.isLive) transaction.announce(checkUnits(monitor, input));
  if (isCorrection) {
    noteCorrection(transaction, input.kind, instrumentOf(input), day, !monitor.sealed.correct(input));
  } else {
    monitor.open.put(input);
    monitor.intraday.noteInput(input);
  }
  if (input.kind === 'close') transaction.noteClose(input.value.id, day);
  monitor.accepted.add(print);
  return void transaction.journal.push(tick);
}

export function takeRetraction(transaction: Transaction, tick: TickOf<'retract'>): Refusal {
  const { monitor } = transaction;
  const { id, date } = tick;
  const day = toDay(date);
  const print = new Fingerprint().text(JSON.stringify(tick));
  if (monitor.accepted.has(print)) return undefined;
  const lacking = `there is no close of "${id}" on ${date} to take back`;
  if (day <= monitor.lastSealed) {
    const refusal = refuseSettledDate(monitor, day) ?? (monitor.sealed.retract(id, day) ? undefined : lacking);
    if (refusal) return refusal;
    noteCorrection(transaction, 'close', id, day, false);
  } else {
    const closes = monitor.open.on(day)?.closes;
    const close = closes?.get(id);
    if (!closes || !close) return lacking;
    closes.delete(id);
    monitor.intraday.noteInput({ kind: 'close', value: close });
    transaction.announce(alertsRaisedOn(monitor.ledger, id, day));
  }
  transaction.announce(endOfSuspicion(monitor, id, `The close of ${id} on ${date} was taken back`));
  monitor.accepted.add(print);
  return void transaction.journal.push(tick);
}

export function takeBank(transaction: Transaction, tick: TickOf<'bank'>): Refusal {
  const { monitor } = transaction;
  const print = new Fingerprint().text(JSON.stringify(tick));
  if (monitor.accepted.has(print)) return undefined;
  transaction.applyCorrections();
  const known = monitor.roster.banks.get(tick.id);
  const bank = updatedBank(known, tick);
  const lastClose = monitor.state.standings.get(tick.id)?.indicators.lastDay ?? -Infinity;
  const refusal = refuseBank(monitor.roster, bank, lastClose, monitor.sealed.settledThrough);
  if (refusal) return refusal;

  monitor.setBank(bank);
  const firstChanged = Math.min(known?.until ?? Infinity, bank.until ?? Infinity) + 1;
  if (known && known.until !== bank.until && firstChanged <= monitor.lastSealed) {
    noteCorrection(transaction, 'bank', bank.id, firstChanged, known.until === undefined);
  }
  monitor.accepted.add(print);
  return void transaction.journal.push(tick);
}

function noteCorrection(
  transaction: Transaction,
  kind: Announcement<'correction'>['kind'],
  instrument: string,
  day: Day,
  late: boolean,
): void {
  const { monitor } = transaction;
  const date = formatDay(day);
  const corrections = (monitor.corrections ??= { from: day, instruments: new Set() });
  corrections.from = Math.min(corrections.from, day);
  corrections.instruments.add(instrument);
  const id = eventId('correction', kind, instrument, date, `r${++monitor.revisions}`);
  const bank = aboutBankIfAny(kind === 'fx' ? undefined : monitor.roster.banks.get(instrument));
  transaction.announce([
    {
      id,
      type: 'correction',
      date,
      ...bank,
      kind,
      instrument,
      late,
      severity: EVENTS.correction.severity(),
      page: false,
    },
  ]);
}
