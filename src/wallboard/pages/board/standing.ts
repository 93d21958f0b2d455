// What a tile and a leader's card both say of a bank.
import { computed } from '@preact/signals';
import type { BankSummary } from '../../../protocol/banks.js';
import { formatDate, formatMove } from '../../logic/format.js';
import { SIGNS } from '../../parts/marks.js';
import { events, readings, sealedDate } from '../../state/live.js';

const justDowngraded = computed(() => {
  const downgrades = events.value.flatMap((event) => {
    if (event.type !== 'transition' || event.scheme !== 'cluster' || event.date !== sealedDate.value) return [];
    return event.status === 'confirmed' && event.direction === 'downgrade' ? event.bank : [];
  });
  return new Set(downgrades);
});

/** The live return, else that of the last close. An older close gives its date: its return would pass for today's. */
export function latestMove({ id, date, return: lastReturn }: BankSummary): string {
  const live = readings.value.get(id);
  if (live) return formatMove(live.return);
  return date === sealedDate.value ? formatMove(lastReturn) : `last ${formatDate(date).replace(/ \d+$/, '')}`;
}

export interface Flag {
  sign: string;
  words: string;
}

/** The most urgent first. */
export function flagsOf({ id, provisional, stale, watchlist }: BankSummary): Flag[] {
  const flags: [boolean, string, string][] = [
    [provisional.cluster !== null, SIGNS.provisional + provisional.cluster, `provisionally ${provisional.cluster}`],
    [provisional.art !== null, `${SIGNS.provisional}ART`, `provisionally ART class ${provisional.art}`],
    [stale, SIGNS.stale, 'stale prices'],
    [justDowngraded.value.has(id), SIGNS.downgrade, 'downgraded'],
    [watchlist, SIGNS.watchlist, 'watchlist'],
  ];
  return flags.filter(([holds]) => holds).map(([, sign, words]) => ({ sign, words }));
}

export function describeBank(bank: BankSummary): string {
  const standing = bank.reason ?? `rating ${bank.rating}, rank ${bank.rank}, ${latestMove(bank)}`;
  return [`${bank.name} (${bank.id}): ${standing}`, ...flagsOf(bank).map(({ words }) => words)].join(', ');
}
