// What a tile, a card and a bank's page all say of a bank.
import { computed } from '@preact/signals';
import type { BankSummary } from '../../../protocol/banks.js';
import { currentGrade, currentRating, latestPrice, type LatestPrice } from '../../logic/condition.js';
import { formatAge, formatDayAndMonth, formatMove } from '../../logic/format.js';
import { SIGNS } from '../../parts/marks.js';
import { events, newestDate, readings, sealedDate } from '../../state/live.js';

/** The downgrades that the last seal confirmed, as `grade:BANK` or `cluster:BANK`. */
const justDowngraded = computed(() => {
  const downgrades = events.value.flatMap((event) => {
    if ((event.type !== 'transition' && event.type !== 'grade') || event.date !== sealedDate.value) return [];
    const scheme = event.type === 'grade' ? 'grade' : event.scheme;
    return event.status === 'confirmed' && event.direction === 'downgrade' ? `${scheme}:${event.bank}` : [];
  });
  return new Set(downgrades);
});

export const priceOf = (bank: BankSummary): LatestPrice =>
  latestPrice(bank, readings.value.get(bank.id), newestDate.value);

export const describeDelay = ({ delaySeconds }: LatestPrice): string =>
  delaySeconds > 0 ? `delayed ${formatAge(1000 * delaySeconds)}` : '';

export interface Flag {
  sign: string;
  words: string;
}

type PossibleFlag = [holds: boolean, sign: string, words: string];

const flagsThatHold = (flags: PossibleFlag[]): Flag[] =>
  flags.filter(([holds]) => holds).map(([, sign, words]) => ({ sign, words }));

/** The flags that show with grades and with ratings alike, the most urgent first. */
export function priceFlags({ halted, shock, stale }: BankSummary): Flag[] {
  const kind = `${shock?.market_wide ? 'market-wide ' : ''}shock`;
  return flagsThatHold([
    [halted, SIGNS.halt, 'halted'],
    [shock !== null, SIGNS.shock, `${kind} on ${formatDayAndMonth(shock?.date ?? null)}`],
    [stale && !halted, SIGNS.stale, 'stale prices'],
  ]);
}

export function gradeFlags({ id, provisional, grade }: BankSummary): Flag[] {
  return flagsThatHold([
    [provisional.grade !== null, SIGNS.provisional, `provisionally down from ${grade}`],
    [provisional.grade === null && justDowngraded.value.has(`grade:${id}`), SIGNS.downgrade, 'downgraded'],
  ]);
}

export function ratingFlags({ id, provisional: { cluster, art }, watchlist }: BankSummary): Flag[] {
  return flagsThatHold([
    [cluster !== null, SIGNS.provisional + cluster, `provisionally rated ${cluster}`],
    [art !== null, `${SIGNS.provisional}ART`, `provisionally ART class ${art}`],
    [justDowngraded.value.has(`cluster:${id}`), SIGNS.downgrade, 'rating lowered'],
    [watchlist, SIGNS.watchlist, 'watchlist'],
  ]);
}

export function describeBank(bank: BankSummary): string {
  const latest = priceOf(bank);
  const grade = currentGrade(bank);
  const parts = [
    grade ? `grade ${grade}` : (bank.reason ?? 'no grade yet'),
    currentRating(bank) !== null && `rating ${bank.rating}, rank ${bank.rank}`,
    latest.return !== null && `${formatMove(latest.return)} on ${formatDayAndMonth(latest.date)}`,
    describeDelay(latest),
    ...[priceFlags, gradeFlags, ratingFlags].flatMap((flagsOf) => flagsOf(bank)).map(({ words }) => words),
  ];
  return `${bank.name === bank.id ? bank.id : `${bank.name} (${bank.id})`}: ${parts.filter(Boolean).join(', ')}`;
}
