import { z } from 'zod';
import { isTimeZone } from './time-zones.js';

const minutes = z.number().positive().max(10_080);
const SESSIONS = /^(\d\d:[0-5]\d-\d\d:[0-5]\d)( \d\d:[0-5]\d-\d\d:[0-5]\d)*$/;

const marketSchema = z.strictObject({
  timezone: z
    .string()
    .refine(isTimeZone, 'must be an IANA time zone, such as Europe/Zurich')
    .optional()
    .describe('The time zone of its exchange'),
  hours: z
    .string()
    .regex(SESSIONS, 'must be as 09:30-16:00, or 09:00-11:30 12:30-15:00')
    .optional()
    .describe('Its trading hours, as `09:30-16:00` or `09:00-11:30 12:30-15:00`'),
  holidays: z.array(z.iso.date()).default([]).describe('The dates on which it is shut'),
});

/** The `feed` block of the configuration: what the monitor expects of its feed by the clock. */
export const feedRulesSchema = z.strictObject({
  closed_minutes: minutes
    .default(60)
    .describe("How long `--cutoff auto` waits for a market's closes after it has shut"),
  quiet_minutes: minutes.default(10).describe('It also waits until no close has come for this long'),
  overdue_minutes: minutes.default(180).describe('How long closes may be late, or a date unsealed, before that pages'),
  markets: z
    .record(z.string(), marketSchema)
    .default({})
    .describe('Calendars by national index, or by country for banks that have no index'),
});

export type FeedRules = z.output<typeof feedRulesSchema>;

export const DEFAULT_FEED_RULES: FeedRules = feedRulesSchema.parse({});
