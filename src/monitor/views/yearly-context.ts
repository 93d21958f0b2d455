import type { Day } from '../../core/dates.js';
import type { BankGsib, CountrySoundness } from '../../protocol/context.js';

/** The yearly G-SIB scores and soundness indexes, as far as they had been published on a date. */
export interface YearlyContext {
  gsibOf(bankId: string, day: Day): BankGsib | null;
  soundnessOf(country: string | undefined, day: Day): CountrySoundness | null;
}

export const NO_CONTEXT: YearlyContext = { gsibOf: () => null, soundnessOf: () => null };
