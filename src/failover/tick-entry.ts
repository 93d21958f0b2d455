// How an entry of the tick stream is read, and what is kept of one that is refused.
import type { z } from 'zod';
import { InputError } from '../core/errors.js';
import { valuesIn } from '../files/ticks.js';
import { BadTick, parseTick, tickSchema, type IngestReply, type Tick } from '../protocol/ticks.js';

/** An entry's names and values, alternating. Null for an entry that was removed while it was pending. */
export type Fields = readonly string[] | null;

const JSON_FIELD = 'data';
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const BOOLEANS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }));
/** Of a larger entry, only the refused messages are kept, since a sender may repeat one mistake in every batch. */
const WHOLE_ENTRY_CHARACTERS = 16_384;
const REASONS_IN_SUMMARY = 3;

/** Redis keeps only text, so the schemas are asked which fields hold something else. */
function fieldsAccepting(value: unknown): Set<string> {
  const shapes = tickSchema.options.flatMap(({ shape }) => Object.entries<z.ZodType>(shape));
  return new Set(shapes.filter(([, schema]) => schema.safeParse(value).success).map(([name]) => name));
}

const NUMBER_FIELDS = fieldsAccepting(1);
const BOOLEAN_FIELDS = fieldsAccepting(true);

/** Converts a field's text to its type. Text that does not convert is left for the schema to refuse by name. */
function typed(name: string, text: string): unknown {
  if (NUMBER_FIELDS.has(name) && NUMBER.test(text)) return Number(text);
  return BOOLEAN_FIELDS.has(name) ? (BOOLEANS.get(text.toLowerCase()) ?? text) : text;
}

function mapOf(fields: readonly string[]): Map<string, string> {
  const map = new Map<string, string>();
  for (let at = 0; at < fields.length; at += 2) map.set(fields[at], fields[at + 1]);
  return map;
}

function valuesOf(fields: Fields, limitBytes: number): unknown[] {
  if (!fields) return [new BadTick('the entry was trimmed or deleted before it was acknowledged; send it again')];
  const named = mapOf(fields);
  if (named.size < fields.length / 2) return [new BadTick('the entry has two fields of one name')];
  const json = named.get(JSON_FIELD) ?? (named.size === 1 && !named.has('type') ? fields[1] : undefined);
  if (json === undefined) {
    if (!named.has('type')) return [new BadTick(`the entry needs a field "${JSON_FIELD}" with JSON, or a "type"`)];
    const present = [...named].filter(([, text]) => text !== '');
    return [Object.fromEntries(present.map(([name, text]) => [name, typed(name, text)]))];
  }
  if (Buffer.byteLength(json) > limitBytes) {
    return [new BadTick(`the entry is over the limit of ${limitBytes} bytes; send it in parts`)];
  }
  try {
    return valuesIn(json.trim());
  } catch (error) {
    if (error instanceof InputError) return [new BadTick(error.message)];
    throw error;
  }
}

/** An entry holds either JSON in one field, like the body of a POST, or one tick spread over its fields. */
export function ticksIn(fields: Fields, limitBytes: number): (Tick | BadTick)[] {
  return valuesOf(fields, limitBytes).map(parseTick);
}

export function sizeOf(fields: Fields): number {
  return (fields ?? []).reduce((sum, text) => sum + text.length, 0);
}

/** The record of a refused entry: the reason in words, the refusals as JSON, and the entry's fields as JSON. */
export function deadLetter(fields: Fields, rejected: IngestReply['rejected']): [string, string, string] {
  const reasons = [...new Set(rejected.map(({ reason }) => reason))];
  const more = reasons.length > REASONS_IN_SUMMARY ? [`and ${reasons.length - REASONS_IN_SUMMARY} more`] : [];
  let entry = fields && Object.fromEntries(mapOf(fields));
  if (sizeOf(fields) > WHOLE_ENTRY_CHARACTERS) {
    const values = valuesOf(fields, Infinity);
    const refused = rejected.map(({ index }) => values[index]);
    const isWholeEntry =
      rejected[0].reason.startsWith('the entry') || refused.some((value) => value instanceof BadTick);
    if (!isWholeEntry) entry = { [JSON_FIELD]: JSON.stringify(refused) };
  }
  return [
    [...reasons.slice(0, REASONS_IN_SUMMARY), ...more].join('; '),
    JSON.stringify(rejected),
    JSON.stringify(entry),
  ];
}
