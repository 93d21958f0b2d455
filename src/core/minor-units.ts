/** A part of a currency in which an exchange quotes prices. Market caps and reports are still in the currency itself. */
export interface MinorUnit {
  currency: string;
  /** The power of ten that turns a price into that currency. */
  power: number;
  name: string;
}

const PENCE = { currency: 'GBP', power: -2, name: 'pence' };
const RAND_CENTS = { currency: 'ZAR', power: -2, name: 'cents' };
const AGOROT = { currency: 'ILS', power: -2, name: 'agorot' };
const FILS = { currency: 'KWD', power: -3, name: 'fils' };
const US_CENTS = { currency: 'USD', power: -2, name: 'cents' };

const CODES = new Map(
  Object.entries({ GBX: PENCE, ZAC: RAND_CENTS, ZAX: RAND_CENTS, ILA: AGOROT, ILX: AGOROT, KWF: FILS, USX: US_CENTS }),
);
/** Only the small last letter tells these from the currency itself. */
const SPELLINGS = new Map(Object.entries({ GBp: PENCE, ZAr: RAND_CENTS, ILs: AGOROT, KWd: FILS }));

/** Undefined for any other code. Pass the code in its original case: `GBp` is pence, and `GBP` is pounds. */
export function minorUnitOf(code: string): MinorUnit | undefined {
  return SPELLINGS.get(code) ?? CODES.get(code.toUpperCase());
}

/** Why a minor unit cannot be a bank's currency, and what to do. It follows the code in a sentence. */
export function minorUnitAdvice({ currency, power, name }: MinorUnit): string {
  return `means ${name}. Give ${currency} as the currency, and divide the prices by ${10 ** -power}`;
}
