import type { Fingerprint } from './fingerprint.js';

/** A generation holds this many fingerprints, and the one before it is kept too. */
const GENERATION = 1_000_000;

/**
 * An open-addressed table of pairs of words, at most half full. A pair of zeros marks a free place. A checkpoint holds
 * it as it is, whereas a Set would have to be refilled, which makes a restart with 4,400 banks a fifth slower.
 */
export interface FingerprintTable {
  words: Int32Array;
  count: number;
}

export type SavedAcceptedMessages = [current: FingerprintTable, older: FingerprintTable];

function emptyTable(places = 1024): FingerprintTable {
  return { words: new Int32Array(2 * places), count: 0 };
}

/** Where the pair is, or else the free place where it belongs. */
function placeOf({ words }: FingerprintTable, high: number, low: number): number {
  const mask = words.length - 2;
  let at = low & mask;
  while ((words[at] !== high || words[at + 1] !== low) && (words[at] | words[at + 1]) !== 0) at = (at + 2) & mask;
  return at;
}

function holds(table: FingerprintTable, { high, low }: Fingerprint): boolean {
  const at = placeOf(table, high, low);
  return (table.words[at] | table.words[at + 1]) !== 0;
}

function insert(table: FingerprintTable, high: number, low: number): void {
  const at = placeOf(table, high, low);
  table.words[at] = high;
  table.words[at + 1] = low;
  table.count++;
}

function doubled({ words }: FingerprintTable): FingerprintTable {
  const larger = emptyTable(words.length);
  for (let at = 0; at < words.length; at += 2) {
    if ((words[at] | words[at + 1]) !== 0) insert(larger, words[at], words[at + 1]);
  }
  return larger;
}

/**
 * Remembers at least the last million accepted messages, so that a feed may send again whatever it is unsure of,
 * however old, and a repeat of a value that has since been corrected does not bring it back.
 */
export class AcceptedMessages {
  private current: FingerprintTable;
  private older: FingerprintTable;

  constructor(saved: SavedAcceptedMessages = [emptyTable(), emptyTable()]) {
    [this.current, this.older] = saved.map(({ words, count }) => ({ words: words.slice(), count }));
  }

  has(print: Fingerprint): boolean {
    return holds(this.current, print) || holds(this.older, print);
  }

  add({ high, low }: Fingerprint): void {
    if (this.current.count >= GENERATION) [this.current, this.older] = [emptyTable(), this.current];
    if (4 * this.current.count >= this.current.words.length) this.current = doubled(this.current);
    insert(this.current, high, low);
  }

  save(): SavedAcceptedMessages {
    return [{ ...this.current, words: this.current.words.slice() }, this.older];
  }
}
