// Finds the rows of a data folder that the monitor lacks, whether a source or the user wrote them.
import { indexesInUse, type Bank, type Dataset, type Report } from '../../core/data.js';
import { formatDay, type Day } from '../../core/dates.js';
import { tradingDays } from '../../core/trading-days.js';
import { fingerprintOf } from '../../monitor/intake/fingerprint.js';
import { inputsOf, instrumentOf, type Input } from '../../monitor/intake/inputs.js';
import type { Newcomers } from '../../monitor/intake/newcomers.js';
import type { Monitor } from '../../monitor/monitor.js';
import type { Tick } from '../../protocol/ticks.js';
import { after, bankTick, tickOf } from '../ticks.js';

/** By id, each bank's row when the monitor last read the folder. The state stores it, so its shape is fixed. */
export type BankRows = Record<string, string>;

export interface Delivery {
  newcomers: Newcomers | undefined;
  ticks: Tick[];
  /** The number of dates after the last seal that it has closes for. */
  newDates: number;
  /** The first date in the future that had closes or rates. Those rows are left out. */
  futureDate: string | undefined;
  banks: BankRows;
  /** The rows that could still be corrected, for the next delivery to compare with. */
  rows: Map<string, string>;
}

export interface DeliveryContext {
  banks: BankRows | undefined;
  rows: ReadonlyMap<string, string>;
  tomorrow: Day;
  /** Marks a tick as new although it equals an earlier one, as when an edit is taken back. */
  revision: number;
}

const keyOf = (input: Input): string =>
  `${input.kind} ${instrumentOf(input)} ${input.value.day} ${input.kind === 'report' ? input.value.periodEnd : ''}`;

const rowOf = (bank: Bank): string => JSON.stringify(bankTick(bank));

/** Only a change of a bank's row is passed on, so that `bank` messages from elsewhere are not undone. */
function sortBanks(
  data: Dataset,
  monitor: Monitor,
  before: BankRows | undefined,
): { joining: Bank[]; changed: Bank[] } {
  const { prices } = data;
  const hasOldCloses = new Set<string>();
  for (let row = 0; prices.day[row] <= monitor.sealed.settledThrough; row++)
    hasOldCloses.add(prices.ids[prices.instrument[row]]);
  const sorted = { joining: [] as Bank[], changed: [] as Bank[] };
  for (const bank of data.banks) {
    const known = monitor.state.standings.get(bank.id);
    const [until, knownUntil] = [bank.until ?? Infinity, known?.bank.until ?? Infinity];
    const isChanged = before ? before[bank.id] !== rowOf(bank) : until < knownUntil;
    const lacksPast = known?.indicators.lastDay === -Infinity && hasOldCloses.has(bank.id);
    if (!known || lacksPast || (isChanged && until > knownUntil)) sorted.joining.push(bank);
    else if (isChanged) sorted.changed.push(bank);
  }
  return sorted;
}

function newcomersOf(data: Dataset, banks: Bank[], lastSealed: Day): Newcomers {
  const ids = new Set([...banks.map(({ id }) => id), ...indexesInUse(banks, data.settings)]);
  const currencies = new Set(banks.map(({ currency }) => currency));
  const past: Newcomers['past'] = [];
  for (const day of tradingDays(data, lastSealed)) {
    for (const input of inputsOf(day))
      if ((input.kind === 'fx' ? currencies : ids).has(instrumentOf(input))) past.push(tickOf(input));
  }
  return { type: 'newcomers', banks: banks.map(bankTick), past };
}

/** Each bank's newest report, if its date is too old to correct. It then counts from the next date instead. */
function lateReports({ reports }: Dataset, { accepted, sealed }: Monitor): Report[] {
  const inOrder = reports.toSorted((one, other) => one.periodEnd - other.periodEnd || one.day - other.day);
  return [...new Map(inOrder.map((report) => [report.id, report])).values()].filter(
    (value) => value.day <= sealed.settledThrough && !accepted.has(fingerprintOf({ kind: 'report', value })),
  );
}

export function deliveryOf(data: Dataset, monitor: Monitor, context: DeliveryContext): Delivery {
  const { tomorrow, revision } = context;
  const { joining, changed } = sortBanks(data, monitor, context.banks);
  const isJoining = new Set(joining.map(({ id }) => id));
  const ticks: Tick[] = [
    ...changed.map((bank) => ({ ...bankTick(bank), revision })),
    ...lateReports(data, monitor)
      .filter(({ id }) => !isJoining.has(id))
      .map((value) => ({ ...tickOf({ kind: 'report', value }), available_on: null })),
  ];
  const rows = new Map<string, string>();
  const newDates = new Set<Day>();
  let futureDate: string | undefined;
  for (const date of tradingDays(after(data, monitor.sealed.settledThrough))) {
    const { day } = date;
    for (const input of inputsOf(date)) {
      const tick = tickOf(input);
      const [key, text] = [keyOf(input), JSON.stringify(tick)];
      const isKnown = monitor.accepted.has(fingerprintOf(input));
      rows.set(key, text);
      if (isKnown && (context.rows.get(key) ?? text) === text) continue;
      if (day > tomorrow && (input.kind === 'close' || input.kind === 'fx')) {
        futureDate ??= formatDay(day);
        continue;
      }
      if (input.kind === 'close' && day > monitor.lastSealed) newDates.add(day);
      // The folder is trusted, so a date far past the last seal is not refused as a typing error.
      const jump = tick.type !== 'report' && day <= tomorrow && { jump: true };
      ticks.push({ ...tick, ...jump, ...(isKnown && { revision }) });
    }
  }
  const newcomers = joining.length > 0 ? newcomersOf(data, joining, monitor.lastSealed) : undefined;
  const banks = Object.fromEntries(data.banks.map((bank) => [bank.id, rowOf(bank)]));
  return { newcomers, ticks, newDates: newDates.size, futureDate, banks, rows };
}
