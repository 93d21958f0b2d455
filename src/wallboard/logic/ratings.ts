import type { BankSummary } from '../../protocol/banks.js';

/** A bank that has lapsed or retired keeps its last rating, which must not pass for a current one. */
export const currentRating = (bank: BankSummary | undefined): number | null =>
  bank?.status === 'rated' ? bank.rating : null;

export const isProvisional = ({ provisional }: BankSummary): boolean =>
  provisional.cluster !== null || provisional.art !== null;
