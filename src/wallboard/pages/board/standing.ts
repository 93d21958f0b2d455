// What a tile and a leader's card both say of a bank.
import { computed } from '@preact/signals';
import type { BankSummary } from '../../../protocol/banks.js';
import { formatMove } from '../../logic/format.js';
import { SIGNS } from '../../parts/marks.js';
import { events, readings, sealedDate } from '../../state/live.js';

const justDowngraded = computed(() => {
  const downgrades = events.value.flatMap((event) => {
    if (event.type !== 'transition' || event.scheme !== 'cluster' || event.date !== sealedDate.value) return [];
    return event.status === 'confirmed' && event.direction === 'downgrade' ? event.bank : [];
  });
  return new Set(downgrades);
});

/** The live return while there is one, else that of the last close. A bank out of the ranks has no current one. */
export function latestReturn(bank: BankSummary): number | null {
  const live = readings.value.get(bank.id);
  if (live) return live.return;
  return bank.status === 'rated' || bank.status === 'unrated' ? bank.return : null;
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
  const standing = bank.reason ?? `rating ${bank.rating}, rank ${bank.rank}, ${formatMove(latestReturn(bank))}`;
  return [`${bank.name} (${bank.id}): ${standing}`, ...flagsOf(bank).map(({ words }) => words)].join(', ');
}
