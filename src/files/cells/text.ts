import { withoutFormulaGuard } from '../../core/csv.js';
import type { RawCell } from '../grid/row.js';

const PLAIN = /^[\w.^][\w.^=:/&-]*$/;
/** Marks of direction, zero-width spaces, and the padding and end marks of old systems. */
// eslint-disable-next-line no-control-regex
const INVISIBLE = /[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\0\x1a]/g;
/** How exports keep Excel from dropping leading zeros: ="0005". */
const KEPT_AS_TEXT = /^="([^"]*)"$/;

/** Text as its writer saw it: trimmed, in one Unicode form, with ordinary spaces. */
export function cleanText(cell: RawCell | undefined): string {
  const text = String(cell ?? '');
  if (PLAIN.test(text)) return text;
  const visible = text
    .replace(INVISIBLE, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .trim()
    .normalize('NFC');
  return withoutFormulaGuard(visible.replace(KEPT_AS_TEXT, '$1'));
}

/** Lower case, with no accents, and full-width letters as ordinary ones. */
export function folded(text: string): string {
  if (PLAIN.test(text)) return text.toLowerCase();
  return text.normalize('NFKD').replace(/\p{M}/gu, '').normalize('NFC').toLowerCase();
}

/** A code of a country or a currency, however it was typed: "u.s." is US. */
export function asCode(text: string): string {
  return text.normalize('NFKC').replaceAll('.', '').toUpperCase();
}

const MISSING =
  /^(|[-–—.?]{1,3}|…|n\.? ?[/.]? ?[acdmv]\.?|nan|nat|<na>|null|none|nil|missing|\\n|k\. ?a\.?|s\/d|н\/д|#(n\/a|na|nv|n\/d|н\/д).*|\$\$er:.*)$/i;
/** What a spreadsheet shows for a formula that failed, such as #DIV/0!. */
export const FAILED_FORMULA = /^#[\p{L}/\d¡¿_]+[!?]$/u;

export function isMissing(text: string): boolean {
  return MISSING.test(text) || FAILED_FORMULA.test(text);
}

const CURRENCIES = new Set([...Intl.supportedValuesOf('currency'), 'CNH']);

export const isCurrencyCode = (text: string): boolean => CURRENCIES.has(text);
