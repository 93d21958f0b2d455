// How a bank stands now, from its last close and what has happened since.
import type { BankSummary, LiveReading } from '../../protocol/banks.js';
import { GRADES, type Grade } from '../../protocol/grades.js';

/** A bank that has lapsed or retired keeps its last grade and rating, which must not pass for current ones. */
export const isInMarket = ({ status }: BankSummary): boolean => status === 'rated' || status === 'unrated';

export const currentRating = (bank: BankSummary | undefined): number | null =>
  bank?.status === 'rated' ? bank.rating : null;

/** A provisional downgrade counts at once. */
export const currentGrade = (bank: BankSummary | undefined): Grade | null =>
  bank && isInMarket(bank) ? (bank.provisional.grade ?? bank.grade) : null;

export const isDistressed = (grade: Grade | null): boolean => grade === 'D' || grade === 'E';

export const isProvisional = ({ provisional, shock }: BankSummary): boolean =>
  Object.values(provisional).some((level) => level !== null) || shock?.provisional === true;

export type Alarm = 'halt' | 'shock';

/** Why a bank gets a large card: a halt, or a shock that its market did not share, until the next close is sealed. */
export function alarmOf(bank: BankSummary, sealed: string | null): Alarm | undefined {
  if (!isInMarket(bank)) return undefined;
  if (bank.halted) return 'halt';
  return bank.shock && !bank.shock.market_wide && bank.shock.date >= (sealed ?? '') ? 'shock' : undefined;
}

/** Alarms first, then by grade. Live prices are left out, or the tiles would never stand still. */
export function byDanger(banks: readonly BankSummary[], sealed: string | null): BankSummary[] {
  const keyOf = (bank: BankSummary): number[] => [
    Number(alarmOf(bank, sealed) !== undefined),
    GRADES.findIndex((grade) => grade === currentGrade(bank)),
    Number(bank.provisional.grade !== null),
    bank.probability ?? 0,
  ];
  return banks
    .map((bank) => ({ bank, key: keyOf(bank) }))
    .sort((left, right) => right.key.map((part, at) => part - left.key[at]).find(Boolean) ?? 0)
    .map(({ bank }) => bank);
}

export interface LatestPrice {
  price: number | null;
  return: number | null;
  date: string | null;
  /** False for an older price, which must be shown with its date so that it does not pass for today's. */
  isCurrent: boolean;
  delaySeconds: number;
}

/** `today` is the newest date for which the monitor has prices. */
export function latestPrice(bank: BankSummary, live: LiveReading | undefined, today: string | null): LatestPrice {
  const { date, return: move } = live ?? bank;
  return {
    price: live?.price ?? bank.close,
    return: move,
    date,
    isCurrent: date === today && !bank.halted,
    delaySeconds: live?.delay_seconds ?? 0,
  };
}
