import { InputError, messageOf } from '../core/errors.js';
import { BadTick, parseTick, type Tick } from '../protocol/ticks.js';

/** One quote, its fields in the manual's order, with nothing escaped. This reads it faster than `JSON.parse`. */
const BARE_QUOTE =
  /^\{"type": ?"quote", ?"id": ?"([ !#-[\]-~]+)", ?"time": ?"([\w:.+-]+)", ?"price": ?((?:0|[1-9]\d*)(?:\.\d+)?)\}$/;

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch (error) {
    return new BadTick(`not JSON: ${messageOf(error)}`);
  }
}

/** Refusing a message costs many times as much as reading one, so a body of rubbish is not read to its end. */
const MOST_UNREADABLE = 1000;
const NOT_READ = new BadTick('not read, since most of the messages before it could not be');

/** Gives up on the rest once the unreadable far outnumber the readable. */
function readEach<Item, Value>(items: readonly Item[], read: (item: Item) => Value | BadTick): (Value | BadTick)[] {
  let excess = 0;
  return items.map((item) => {
    if (excess >= MOST_UNREADABLE) return NOT_READ;
    const value = read(item);
    excess += value instanceof BadTick ? 1 : -1;
    return value;
  });
}

export function valuesIn(text: string): unknown[] {
  // One object, one array, or several lines: only trying tells, since a single object may be spread over lines.
  const whole = parseLine(text);
  if (!(whole instanceof BadTick)) return Array.isArray(whole) ? whole : [whole];
  if (text.startsWith('[')) throw new InputError(`the array is ${whole.reason}`);
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  return readEach(lines, parseLine);
}

/** Reads a JSON array, or JSON lines. A message that cannot be read keeps its place, so that the others keep theirs. */
export function parseTicks(text: string): (Tick | BadTick)[] {
  const quote = BARE_QUOTE.exec(text);
  if (quote) return [parseTick({ type: 'quote', id: quote[1], time: quote[2], price: Number(quote[3]) })];
  return readEach(valuesIn(text.trim()), parseTick);
}
