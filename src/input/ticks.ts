import { InputError, messageOf } from '../core/errors.js';
import { BadTick, parseTick, type Tick } from '../protocol/ticks.js';

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch (error) {
    return new BadTick(`not JSON: ${messageOf(error)}`);
  }
}

export function valuesIn(text: string): unknown[] {
  // One object, one array, or several lines: only trying tells, since a single object may be spread over lines.
  const whole = parseLine(text);
  if (!(whole instanceof BadTick)) return Array.isArray(whole) ? whole : [whole];
  if (text.startsWith('[')) throw new InputError(`the array is ${whole.reason}`);
  return text
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map(parseLine);
}

/** Reads a JSON array, or JSON lines. A message that cannot be read keeps its place, so that the others keep theirs. */
export function parseTicks(text: string): (Tick | BadTick)[] {
  return valuesIn(text.trim()).map(parseTick);
}
