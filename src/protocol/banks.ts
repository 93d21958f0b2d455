// How a bank is shown.
import { z } from 'zod';
import { bankGsibSchema, countrySoundnessSchema } from './context.js';
import { figure, grade, indicatorValues, isoDate, isoTime, level } from './fields.js';
import { SHOCK_KINDS } from './grades.js';

const gradeFields = {
  grade,
  probability: figure.describe('The chance of a collapse within half a year, as an order of magnitude'),
};

export const shockKind = z.enum(SHOCK_KINDS).nullable();

export const ratingFields = {
  ...gradeFields,
  rank: level.describe('1 is the riskiest'),
  score: figure.describe('Higher is riskier'),
  cluster: level.describe('The nearest centroid; 1 is the riskiest'),
  rating: level.describe(
    'The cluster that is announced: a downgrade counts at once, and an upgrade after several closes',
  ),
  art_class: level.describe('The ART class that is announced; 1 is the lowest risk'),
};

const gsibFields = { gsib_bucket: z.int().nullable(), gsib_to_next_bucket: figure.describe('In basis points') };

export const bankSummarySchema = z.object({
  id: z.string(),
  name: z.string(),
  country: z.string().nullable(),
  region: z.string().nullable(),
  date: isoDate.nullable().describe('The date of its last sealed close'),
  status: z.enum(['rated', 'unrated', 'lapsed', 'retired']),
  reason: z.string().nullable().describe('Why it has no rank'),
  close: figure,
  return: figure,
  ...ratingFields,
  watchlist: z.boolean(),
  stale: z.boolean(),
  halted: z.boolean(),
  shock: z
    .object({
      kind: z.enum(SHOCK_KINDS),
      date: isoDate,
      return: figure,
      market_wide: z.boolean(),
      provisional: z.boolean(),
    })
    .nullable()
    .describe('Its latest shock, while the alert on it stands'),
  downgrade_price: figure.describe("Today's price at which its grade falls; null at E, and 1e15 where any price does"),
  shock_price: figure.describe("Today's price at which a shock comes"),
  provisional: z.object({ cluster: level, art: level, grade }).describe('Downgrades that wait for the seal'),
  ...gsibFields,
});

export const liveReadingSchema = z.object({
  type: z.literal('reading'),
  bank: z.string(),
  date: isoDate,
  time: isoTime.nullable().describe('The time of the quote; null where the price is a close that waits for the seal'),
  delay_seconds: z.number().describe('By how much its source says that the quote is delayed'),
  price: z.number(),
  return: figure,
  ...gradeFields,
  shock: shockKind,
  score: figure,
  cluster: level,
  art_class: level,
  indicators: indicatorValues,
});

export const bankDetailSchema = bankSummarySchema.extend({
  currency: z.string(),
  index: z.string().nullable(),
  peers: z.int(),
  indicators: indicatorValues,
  percentiles: indicatorValues.describe('The share of its ranked peers with a lower value, ties counting half'),
  components: z.record(z.string(), figure).describe("Its coordinates, as the model's centroids have them"),
  hits: z.record(z.string(), z.object({ count: z.int(), window: z.int() })),
  live: liveReadingSchema.nullable().describe('Its values at its newest price that is not sealed yet'),
  path: z
    .array(z.object({ time: isoTime, price: z.number() }))
    .describe('The quotes on the date of its latest price, thinned to the lowest of each interval, and the newest'),
  gsib: bankGsibSchema.nullable(),
  soundness: countrySoundnessSchema.nullable(),
});

const bankDaySchema = z.object({
  date: isoDate,
  close: z.number(),
  return: figure,
  ...ratingFields,
  shock: shockKind,
  peers: z.int(),
  watchlist: z.boolean(),
  hits: z.array(z.string()).describe('The VaRs that this return broke'),
  transmission: figure,
  reception: figure,
  net: figure,
  ...gsibFields,
  indicators: indicatorValues,
});

export const bankHistorySchema = z.object({ id: z.string(), history: z.array(bankDaySchema) });

export type BankSummary = z.output<typeof bankSummarySchema>;
export type BankDetail = z.output<typeof bankDetailSchema>;
export type LiveReading = z.output<typeof liveReadingSchema>;
export type BankDay = z.output<typeof bankDaySchema>;
export type BankHistory = z.output<typeof bankHistorySchema>;
