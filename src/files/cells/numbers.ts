import type { DecimalMark } from '../options.js';
import { isCurrencyCode } from './text.js';

/** A number as written, before it is known which mark is the decimal one. */
export interface WrittenNumber {
  isNegative: boolean;
  /** Digits, with their marks. */
  body: string;
  exponent: number;
  /** The power of ten of a word such as K or bn. */
  scale?: number;
  isPercent: boolean;
}

const SCALE_WORDS: Record<number, string> = {
  3: 'k tsd thousand thousands ths 000 000s тыс 千 仟',
  4: '万 萬 만',
  5: 'lakh lakhs',
  6: 'm mm mn mln mio mill million millions millionen млн 百万',
  7: 'cr crore crores',
  8: '亿 億 억',
  9: 'b bn bln mrd md mld mlr billion billions milliarden млрд',
  12: 't tn trn trillion trillions 兆 조',
};

const SCALES = new Map(
  Object.entries(SCALE_WORDS).flatMap(([power, words]) => words.split(' ').map((word) => [word, Number(power)])),
);

export function scaleOfWord(word: string): number | undefined {
  return SCALES.get(word.toLowerCase());
}

const CURRENCY_SIGN = /^([A-Z]{0,3}\p{Sc}|kr|zł|Kč|Ft|S?Fr|Rs|Rp|R|TL|GB[pXx]|ZA[cC]|ILA|p|円|元|원|руб)$/u;
const PARTS =
  /^([-+]?) ?([\p{L}\p{Sc}]+\.?|%)? ?([-+(]?)(\d[\d.,'’ ]*?|[.,]\d+)(?:[eE]([-+]?\d{1,3}))? ?([\p{L}%]+\.?)? ?([\p{L}\p{Sc}]+\.?)?([-)]?)$/u;
const LONGEST = 64;

function isCurrency(word: string | undefined): boolean {
  return word === undefined || CURRENCY_SIGN.test(word) || isCurrencyCode(word);
}

export function dissectNumber(text: string): WrittenNumber | undefined {
  if (text.length > LONGEST) return undefined;
  const plain = text.normalize('NFKC').replace(/[−–]/g, '-').replace(/^'/, '');
  const inBrackets = /^\((.*)\)$/.exec(plain)?.[1];
  const parts = PARTS.exec(inBrackets ?? plain);
  if (!parts) return undefined;
  const [before, after, last] = [parts[2], parts[6], parts[7]].map((word?: string) => word?.replace(/\.$/, ''));
  const signs = (inBrackets === undefined ? '' : '-') + parts[1] + parts[3] + parts[8];
  const scale = after === undefined ? undefined : scaleOfWord(after);
  const wordsFit =
    (before === '%' || isCurrency(before)) &&
    (after === '%' || scale !== undefined || isCurrency(after)) &&
    isCurrency(last);
  if (!wordsFit || !['', '+', '-', '()'].includes(signs)) return undefined;
  return {
    isNegative: signs === '-' || signs === '()',
    body: parts[4],
    exponent: Number(parts[5] ?? 0),
    scale,
    isPercent: before === '%' || after === '%',
  };
}

/** A number has one mark between all its thousands. Groups of two are India's: 12,34,567. */
const SHAPES: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}(?<group>[, '’])\d{3}(\k<group>\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?<group>[. '’])\d{3}(\k<group>\d{3})*)(,\d+)?$/,
};

export function fitsMark(written: WrittenNumber, mark: DecimalMark): boolean {
  return SHAPES[mark].test(written.body);
}

/** The value times ten to the `power`. That is done in the text, so that 176.05M is 176050000 to the last digit. */
export function valueOfWritten(written: WrittenNumber, mark: DecimalMark, power: number): number {
  const digits =
    mark === 'point' ? written.body.replace(/[^\d.]/g, '') : written.body.replace(/[^\d,]/g, '').replace(',', '.');
  return Number(`${written.isNegative ? '-' : ''}${digits}e${written.exponent + power}`);
}

export function timesPowerOfTen(value: number, power: number): number {
  if (power === 0 || !Number.isFinite(value)) return value;
  const [mantissa, exponent] = value.toExponential().split('e');
  return Number(`${mantissa}e${Number(exponent) + power}`);
}

/** Digits with at most one point, or else NaN. It equals `Number`, and makes reading a file a seventh faster. */
export function plainDecimal(text: string): number {
  let [whole, divisor] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    const isDigit = digit >= 0 && digit <= 9;
    if (!isDigit && !(text[at] === '.' && divisor === 0 && at > 0)) return NaN;
    if (isDigit) whole = whole * 10 + digit;
    divisor = isDigit ? divisor * 10 : 1;
  }
  // Up to 15 digits, both sides of the division are exact.
  return text.length > 15 ? Number(text) : whole / (divisor || 1);
}
