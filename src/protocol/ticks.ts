// The ticks that the monitor takes in.
import { z } from 'zod';
import { REPORT_FIGURES, type ReportFigures } from '../core/data.js';
import { parseInstant } from '../core/instants.js';
import { minorUnitAdvice, minorUnitOf } from '../core/minor-units.js';
import { isTimeZone } from '../core/time-zones.js';
import { describeIssues } from '../core/validation.js';
import { isoDate } from './fields.js';

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  return typeof value === 'number' || typeof value === 'boolean' || value === null
    ? String(value)
    : 'a list or an object';
}

const expected =
  (what: string) =>
  ({ input }: { input?: unknown }): string =>
    input === undefined ? 'is missing' : `must be ${what}, not ${shown(input)}`;

const LONGEST_TEXT = 200;
const text = z
  .string({ error: expected('text') })
  .min(1, 'is empty')
  .max(LONGEST_TEXT, `is over ${LONGEST_TEXT} characters long`)
  .refine((value) => !/\p{Surrogate}/u.test(value), 'is not valid Unicode')
  .refine((value) => !/\p{Cc}/u.test(value), 'has a control character');

// The bounds lie far beyond any real value, and keep every product of the arithmetic finite.
const LEAST_PRICE = 1e-12;
const MOST_PRICE = 1e15;
const amount = z
  .number({ error: expected('a number') })
  .min(-1e18, 'is too large to be real')
  .max(1e18, 'is too large to be real');
const price = z
  .number({ error: expected('a number above 0') })
  .min(LEAST_PRICE)
  .max(MOST_PRICE, 'is too large to be real');
const optionalSize = amount.nonnegative('cannot be negative').nullish();

const time = z
  .string({ error: expected('text') })
  .refine((given) => !Number.isNaN(parseInstant(given)), 'must be a real time with its zone, as 2008-09-09T14:05:00Z')
  .meta({ format: 'date-time' });

const revision = z.int().min(0).optional().describe('Makes a repeat of an accepted message count as a new one');
const jump = z.boolean().optional().describe('Accept this date although it is far past the last seal');

const currency = text
  .superRefine((code, context) => {
    const minor = minorUnitOf(code);
    if (minor) context.addIssue(`${code} ${minorUnitAdvice(minor)}`);
  })
  .toUpperCase();
const reportFigures = Object.fromEntries(REPORT_FIGURES.map((name) => [name, amount.nullish()])) as Record<
  keyof ReportFigures,
  z.ZodOptional<z.ZodNullable<z.ZodNumber>>
>;

// A misspelt field would be lost data, so it is refused. Only a quote may carry extra fields, which are ignored.
const TICKS = [
  z
    .object({
      type: z.literal('quote'),
      id: text,
      time,
      price,
      delay_seconds: z.number().min(0).max(86_400).optional(),
      jump,
    })
    .describe('A price during the day, with its time zone in `time`. It alone may carry fields of your own'),
  z
    .strictObject({
      type: z.literal('close'),
      id: text,
      date: isoDate,
      close: price,
      volume: optionalSize,
      market_cap: optionalSize,
      bid: optionalSize,
      ask: optionalSize,
      revision,
      jump,
    })
    .describe("A bank's or an index's close. A second one for the same date replaces the first whole"),
  z.strictObject({ type: z.literal('seal'), date: isoDate, jump }).describe('Ends this date and all earlier ones'),
  z
    .strictObject({
      type: z.literal('report'),
      id: text,
      period_end: isoDate,
      available_on: isoDate.nullish(),
      ...reportFigures,
      revision,
    })
    .describe("A bank's balance sheet and income. With no `available_on`, it counts from the open date"),
  z
    .strictObject({ type: z.literal('fx'), date: isoDate, currency, usd_per_unit: price, revision, jump })
    .describe('What one unit of a currency is worth in US dollars'),
  z
    .strictObject({ type: z.literal('split'), date: isoDate, id: text, ratio: price, revision, jump })
    .describe('A split that takes effect on this date. The ratio 2 means two for one'),
  z
    .strictObject({
      type: z.literal('bank'),
      id: text,
      name: text.nullish(),
      country: text.nullish(),
      region: text.nullish(),
      currency: currency.nullish(),
      index: text.nullish(),
      gsib: z.boolean().nullish(),
      timezone: text.refine(isTimeZone, 'must be an IANA time zone, such as Europe/Zurich').nullish(),
      until: isoDate.nullish(),
      revision,
    })
    .describe(
      'Adds a bank or changes one. Fields that are left out keep their values, `null` clears one, and `until` retires the bank',
    ),
  z
    .strictObject({
      type: z.literal('status'),
      id: text,
      time,
      status: z.enum(['halted', 'resumed']),
      reason: text.nullish(),
    })
    .describe('Says that trading in a bank is `halted`, or has `resumed`'),
  z
    .strictObject({ type: z.literal('holiday'), date: isoDate, index: text.optional() })
    .describe('Says that the market of this index, or else every market, is shut for the rest of the date'),
  z
    .strictObject({ type: z.literal('retract'), id: text, date: isoDate, revision })
    .describe('Takes back a close, such as one with a mistyped date'),
] as const;

export const tickSchema = z.discriminatedUnion('type', TICKS, {
  error: (issue) =>
    issue.code === 'invalid_union'
      ? `must be one of ${TICKS.map((tick) => tick.shape.type.value).join(', ')}`
      : 'a message must be a JSON object',
});

export const ingestReplySchema = z.object({
  accepted: z.int(),
  rejected: z.array(z.object({ index: z.int(), reason: z.string() })),
  unlisted: z.int().optional().describe('How many more were refused than are listed'),
});

const MOST_LISTED = 1000;

/** Cuts a long list of refusals short, and counts the rest. */
export function withFewRefusals(reply: IngestReply): IngestReply {
  const { accepted, rejected } = reply;
  if (rejected.length <= MOST_LISTED) return reply;
  // The last refusal is kept, since it may say that the rest of the body was not read.
  const listed = [...rejected.slice(0, MOST_LISTED - 1), rejected[rejected.length - 1]];
  return { accepted, rejected: listed, unlisted: rejected.length - MOST_LISTED };
}

export type Tick = z.output<typeof tickSchema>;
export type TickOf<Type extends Tick['type']> = Extract<Tick, { type: Type }>;
export type IngestReply = z.output<typeof ingestReplySchema>;

/** Stands in a batch for a message that could not be read, so that the others keep their index. */
export class BadTick {
  readonly type = 'bad';
  constructor(readonly reason: string) {}
}

/** A fast path for ordinary quotes: the schema would cost more than all the other work on one. */
function isPlainQuote(value: unknown): value is TickOf<'quote'> {
  const quote = value as Partial<Record<keyof TickOf<'quote'>, unknown>> | null | undefined;
  if (quote?.type !== 'quote' || quote.jump !== undefined || quote.delay_seconds !== undefined) return false;
  if (typeof quote.id !== 'string' || typeof quote.price !== 'number' || typeof quote.time !== 'string') return false;
  const isInBounds = quote.price >= LEAST_PRICE && quote.price <= MOST_PRICE && quote.id.length <= LONGEST_TEXT;
  return isInBounds && quote.id !== '' && !Number.isNaN(parseInstant(quote.time));
}

export function parseTick(value: unknown): Tick | BadTick {
  if (isPlainQuote(value) || value instanceof BadTick) return value;
  const result = tickSchema.safeParse(value);
  return result.success ? result.data : new BadTick(describeIssues(result.error));
}
