// A reading's values are stored with a list of their names, so that the catalogue of indicators can change.
import { READING_NAMES, readingFrom, type Reading } from '../methods/indicators/catalogue.js';
import { UNNAMED_READING } from './unnamed-reading.js';

/** Turns values that were stored under `names` into a reading of today's catalogue. */
export function readerOf(names: readonly string[] = UNNAMED_READING): (values: Float64Array) => Reading {
  const isCurrent = names.length === READING_NAMES.length && names.every((name, at) => name === READING_NAMES[at]);
  return isCurrent ? (values) => values : (values) => readingFrom(names, values);
}
