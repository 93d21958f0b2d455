// The names of months and weekdays, in the languages in which vendors write dates.
import { folded } from './text.js';

const LANGUAGES = 'en de de-AT fr es pt it nl sv da nb fi pl cs hu ro tr ru uk el id ms'.split(' ');
const ENGLISH = 'january february march april may june july august september october november december'.split(' ');
const SHORTEST = 3;

type Name = Intl.DateTimeFormatPart & { month: number };

/** Node's own locale data knows the names, both alone and as inflected within a date. */
function namesIn(language: string, width: 'long' | 'short'): Name[] {
  return [{}, { weekday: width, day: 'numeric' } as const].flatMap((others) => {
    const format = new Intl.DateTimeFormat(language, { ...others, month: width, timeZone: 'UTC' });
    // The first days of a year's months fall on all seven weekdays.
    return ENGLISH.flatMap((_, at) =>
      format.formatToParts(Date.UTC(2021, at, 1)).map((part) => ({ ...part, month: at + 1 })),
    );
  });
}

/** Loaded at the first use, since that is slow and most files need none of it. */
let names: Name[] | undefined;

function begunBy(word: string, type: 'month' | 'weekday'): Name[] {
  names ??= LANGUAGES.flatMap((language) => [...namesIn(language, 'long'), ...namesIn(language, 'short')])
    .concat({ type: 'month', value: 'mrz', month: 3 })
    .map((name) => ({ ...name, value: folded(name.value).replace(/[^\p{L}]/gu, '') }));
  return names.filter((name) => name.type === type && name.value.startsWith(word));
}

/** The month, from 1, that a folded word names or begins. English goes first: "mar" also begins November in Finnish. */
export function monthOfWord(word: string): number | undefined {
  if (word.length < SHORTEST) return undefined;
  const english = ENGLISH.findIndex((name) => name.startsWith(word));
  if (english >= 0) return english + 1;
  const begun = begunBy(word, 'month');
  const exact = begun.filter(({ value }) => value === word);
  const months = new Set((exact.length > 0 ? exact : begun).map(({ month }) => month));
  return months.size === 1 ? [...months][0] : undefined;
}

export const isWeekdayWord = (word: string): boolean => word.length > 1 && begunBy(word, 'weekday').length > 0;
