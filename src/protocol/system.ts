// How the monitor as a whole is shown.
import { z } from 'zod';
import { eventSchema } from './event-schema.js';
import { figure, isoDate, isoTime } from './fields.js';

export const statusSchema = z.object({
  version: z.string(),
  epoch: z.string(),
  seq: z.int(),
  date: isoDate.nullable().describe('The last sealed date'),
  open_dates: z.array(isoDate).describe('Dates that have prices and wait for their seal'),
  last_tick: isoTime.nullable().describe('When a tick was last accepted; null if none has been since the start'),
  last_tick_type: z
    .string()
    .nullable()
    .describe("That tick's type. Silence after a quote is an outage, while silence after a close is normal"),
  model: z.object({ id: z.string(), fitted_until: z.string(), drift: z.string().nullable() }),
  clusters: z.int(),
  art_classes: z.int(),
  peers: z.int().describe('How many banks are ranked'),
  simulated: z.boolean(),
  page_on_classes: z.enum(['corroborated', 'always']),
  feed_problems: z.array(z.string()).describe('Why prices are not coming in, or a date is not sealed'),
});

export const areaSchema = z.object({
  date: isoDate,
  kind: z.enum(['country', 'region']),
  name: z.string(),
  banks: z.int(),
  mean_cluster: z.number(),
  mean_rating: z.number(),
  weighting: z.enum(['assets', 'equal']).describe('Equal unless every bank there reports its assets'),
  soundness: figure.describe("The country's first soundness index"),
});

export const regionsSchema = z.object({
  date: isoDate.nullable(),
  countries: z.array(areaSchema),
  regions: z.array(areaSchema),
});

export const systemDaySchema = z.object({
  date: isoDate,
  peers: z.int(),
  clusters: z.array(z.int()).describe('Banks in each cluster, from cluster 1 on'),
  ratings: z.array(z.int()).describe('Banks with each rating'),
  grades: z.array(z.int()).nullable().describe('Banks with each grade, from A on'),
  mean_score: figure,
  watchlist: z.int(),
  network_index: figure,
  network_equal_index: figure.describe('The same with every bank weighted alike, which does not shrink with prices'),
  network_density: figure,
  srisk: figure.describe("The sum of the banks' positive SRISK, in millions of US dollars; null where none has one"),
  srisk_banks: z.int().nullable().describe('How many banks have an SRISK'),
});

const transitionCounts = z.array(z.array(z.int()));

export const classStatisticsSchema = z.object({
  weekly_clusters: transitionCounts.describe("Moves from one week's cluster (row) to the next's (column)"),
  monthly_art: transitionCounts.describe("Moves from one refit's ART class to the next's"),
  art_months: z.array(z.object({ date: isoDate, sizes: z.array(z.int()), thresholds: z.array(z.number()) })),
});

export const eventPageSchema = z.object({
  epoch: z.string(),
  seq: z.int().describe('The `seq` of the newest event in the log'),
  oldest_seq: z.int().describe('Events before this one have been dropped by retention'),
  events: z.array(eventSchema),
});

export const refitRequestSchema = z.strictObject({
  from: isoDate.optional().describe('The first date of history to fit on'),
  until: isoDate.optional().describe('The last date of history to fit on'),
  seed: z.int().min(0).optional().describe("By default, the present model's"),
});

export const jobStatusSchema = z.object({
  state: z.enum(['idle', 'running', 'done', 'failed']),
  message: z.string().nullable(),
});

export const indicatorInfoSchema = z.object({
  name: z.string(),
  factor: z.string(),
  label: z.string(),
  unit: z.enum(['fraction', 'number', 'usd_millions']),
  higher_is: z.enum(['riskier', 'safer']),
  formula: z.string(),
  needs: z.string().describe('The input without which it is missing'),
});

export type Status = z.output<typeof statusSchema>;
export type Area = z.output<typeof areaSchema>;
export type Regions = z.output<typeof regionsSchema>;
export type SystemDay = z.output<typeof systemDaySchema>;
export type ClassStatistics = z.output<typeof classStatisticsSchema>;
export type EventPage = z.output<typeof eventPageSchema>;
export type RefitRequest = z.output<typeof refitRequestSchema>;
export type JobStatus = z.output<typeof jobStatusSchema>;
export type IndicatorInfo = z.output<typeof indicatorInfoSchema>;
