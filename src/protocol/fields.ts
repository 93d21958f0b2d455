// Fields that several messages share.
import { z } from 'zod';
import { GRADES } from './grades.js';

const NOT_A_DATE = 'must be a real date, as YYYY-MM-DD';

// Some systems write year 1 for "no date", and JavaScript would read it as 1901.
export const isoDate = z.iso.date({ error: NOT_A_DATE, abort: true }).refine((text) => text >= '1000', NOT_A_DATE);
export const isoTime = z.iso.datetime({ offset: true, error: 'must be a time with a zone, as 2008-09-09T14:05:00Z' });

/** Null where the value is missing. */
export const figure = z.number().nullable();
export const level = z.int().min(1).nullable();
export const grade = z.enum(GRADES).nullable().describe('How near it is to collapse; E is the nearest');

export const indicatorValues = z.record(z.string(), figure).describe('By name, as GET /v1/indicators lists them');

export const driverSchema = z.object({
  factor: z.string().describe('A factor of the indicators, or `Grade` for an input of the grade'),
  label: z.string(),
  before: figure,
  after: figure,
  indicators: z.array(
    z.object({
      name: z.string(),
      before: figure,
      after: figure,
      median: z.literal(true).optional().describe("The values are the indicator's rolling median, not one day's"),
    }),
  ),
});

export const versionSchema = z
  .literal([1, 2])
  .describe('2 adds the events and alerts of grades, shocks, market falls, halts and feed faults');

export const SEVERITIES = ['info', 'warning', 'critical'] as const;
export const SCHEMES = ['cluster', 'art'] as const;
export const DIRECTIONS = ['downgrade', 'upgrade'] as const;

export type Driver = z.output<typeof driverSchema>;
export type Severity = (typeof SEVERITIES)[number];
export type Scheme = (typeof SCHEMES)[number];
export type IndicatorValues = z.output<typeof indicatorValues>;
