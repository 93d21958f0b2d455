// Alerts, and the silences and acknowledgements that people put on them.
import { z } from 'zod';
import { EVENT_TYPES } from './events.js';
import { driverSchema, figure, grade, isoDate, isoTime, level, SCHEMES, SEVERITIES } from './fields.js';

/** A caller on version 1 of the protocol gets only these, unless it asks for another by name. */
export const VERSION_1_SCHEMES = [...SCHEMES, 'watchlist'] as const;
export const ALERT_SCHEMES = [...VERSION_1_SCHEMES, 'grade', 'shock', 'halt', 'market', 'feed'] as const;

const person = z
  .string()
  .trim()
  .min(1)
  .max(100)
  .regex(/^\P{Cc}*$/u, 'must hold no control characters');
const remark = z
  .string()
  .trim()
  .max(1000)
  .regex(/^[\P{Cc}\t\r\n]*$/u, 'must hold no control characters but line breaks');
const names = z.array(z.string().min(1).max(200)).min(1).max(5000).optional();

/** Which events a route or a silence covers. All that are given must hold. */
export const matcherFields = {
  banks: names.describe('Only these banks, by id'),
  countries: names.describe('Only banks of these countries'),
  regions: names.describe('Only banks of these regions'),
  types: z.array(z.enum(EVENT_TYPES)).min(1).optional().describe('Only these types of event'),
  schemes: z.array(z.enum(ALERT_SCHEMES)).min(1).optional().describe('Only these kinds of alert'),
};

export const acknowledgementRequestSchema = z.strictObject({ by: person.optional(), comment: remark.optional() });

const acknowledgementSchema = z.object({ by: z.string().nullable(), at: isoTime, comment: z.string().nullable() });

export const alertSchema = z.object({
  id: z.string().describe('SCHEME:BANK, market:INDEX or feed'),
  bank: z.string().nullable().describe('Null for a market and for the feed'),
  name: z.string(),
  country: z.string().nullable(),
  region: z.string().nullable(),
  scheme: z.enum(ALERT_SCHEMES),
  level: level.describe('The rating or the ART class; null in any other scheme'),
  grade: grade.describe("The bank's grade in the scheme `grade`; null in any other"),
  page: z.boolean().describe('Whether it has called for a person'),
  severity: z.enum(SEVERITIES).exclude(['info']),
  provisional: z.boolean().describe('True while its level waits for the seal'),
  since: isoTime.describe('When it began, or last got worse'),
  date: isoDate.nullable().describe('The trading date on which it began, or last got worse'),
  cause: z
    .enum(['market', 'refit', 'model', 'correction', 'warm_up'])
    .describe('`warm_up` where the condition already held when the monitor began. Nobody is notified of those'),
  summary: z.string(),
  price: figure,
  return: figure,
  drivers: z.array(driverSchema),
  acknowledged: acknowledgementSchema.nullable(),
  silenced: z.boolean(),
});

export const alertListSchema = z.object({
  alerts: z.array(alertSchema).describe('The gravest first, then the newest'),
});

/** 366 days. */
export const LONGEST_SILENCE_MINUTES = 527_040;

export const silenceRequestSchema = z.strictObject({
  ...matcherFields,
  all: z.literal(true).optional().describe('Needed to silence everything, so that it is never done by omission'),
  starts_at: isoTime.optional().describe('By default, now'),
  ends_at: isoTime.optional().describe('Give this or `minutes`'),
  minutes: z.number().positive().max(LONGEST_SILENCE_MINUTES).optional(),
  by: person.optional(),
  comment: remark.optional(),
});

export const silenceSchema = z.object({
  id: z.string(),
  ...matcherFields,
  starts_at: isoTime,
  ends_at: isoTime,
  by: z.string().nullable(),
  comment: z.string().nullable(),
});

export const silenceListSchema = z.object({ silences: z.array(silenceSchema).describe('Those that have not ended') });

export type AlertScheme = (typeof ALERT_SCHEMES)[number];
export type Matcher = z.output<z.ZodObject<typeof matcherFields>>;
export type Acknowledgement = z.output<typeof acknowledgementSchema>;
export type Alert = z.output<typeof alertSchema>;
export type AlertList = z.output<typeof alertListSchema>;
export type SilenceRequest = z.output<typeof silenceRequestSchema>;
export type Silence = z.output<typeof silenceSchema>;
export type SilenceList = z.output<typeof silenceListSchema>;
