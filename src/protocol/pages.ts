// What a desk is sent when it asks only for what pages.
import { z } from 'zod';
import { eventSchema } from './event-schema.js';
import { SEVERITIES } from './fields.js';

const pageSchema = z.object({
  type: z.literal('page'),
  epoch: z.string(),
  seq: z.int().describe('Of its event. With `epoch`, it is the place to resume after'),
  severity: z.enum(SEVERITIES),
  alert: z.string().describe('The id of the alert that began or got worse'),
  summary: z.string().describe('The news in one sentence'),
  event: eventSchema,
});

export const pageListSchema = z.object({
  epoch: z.string(),
  seq: z.int().describe('Every page up to here has been given. Send it as the next `after`, with `epoch`'),
  warnings: z.array(z.string()).describe('That pages may have been missed, or that a filter matches no bank'),
  pages: z.array(pageSchema),
});

export type Page = z.output<typeof pageSchema>;
export type PageList = z.output<typeof pageListSchema>;
