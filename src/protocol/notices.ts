// What a webhook is sent, and how a receiver is shown.
import { z } from 'zod';
import { eventSchema } from './event-schema.js';
import { isoTime, SEVERITIES } from './fields.js';

const REASONS = [
  'raised',
  'unsilenced',
  'reminder',
  'confirmed',
  'updated',
  'eased',
  'withdrawn',
  'resolved',
  'info',
] as const;

const noticeItemSchema = z.object({
  reason: z.enum(REASONS),
  page: z
    .boolean()
    .describe("Whether it calls for a person now. Of one bank's news of one date, only the gravest item does"),
  severity: z.enum(SEVERITIES),
  alert: z.string().nullable().describe('The id of the alert that it concerns'),
  stands: z.boolean().describe('Whether that alert stands after this'),
  bank: z.string().nullable(),
  summary: z.string(),
  url: z.string().nullable().describe("The bank's page on the wallboard, where `public_url` is set"),
  event: eventSchema
    .nullable()
    .describe(
      'Null where an alert ended with no event, as when its bank was retired, or where the event was too large to send',
    ),
});

export const noticeSchema = z.object({
  type: z.literal('tailwatch.notice'),
  id: z.string().describe('The same on every attempt, so drop a notice whose id you have seen'),
  timestamp: isoTime,
  receiver: z.string(),
  simulated: z.boolean(),
  test: z.literal(true).optional().describe('Only on the page of `tailwatch notify test`'),
  page: z.boolean().describe('Whether it calls for a person'),
  severity: z.enum(SEVERITIES).describe('Of the gravest item that pages; `info` where none does'),
  summary: z.string().describe('The news in one line'),
  worst: z.array(z.string()).describe('The banks that it pages for, the worst first'),
  refused_before: z.int().describe('Notices that this receiver refused since the last that it took'),
  items: z.array(noticeItemSchema).describe('In the order in which they came about'),
});

const refusedNoticeSchema = z.object({
  id: z.string(),
  time: isoTime,
  problem: z.string(),
  summary: z.string(),
  events: z.array(z.int()).describe('The `seq` of its events'),
});

export const receiverStatusSchema = z.object({
  name: z.string(),
  type: z.string(),
  problem: z.string().nullable(),
  backlog: z.int().describe('Events not yet looked at, and items or alerts not yet delivered'),
  refused: z.array(refusedNoticeSchema).describe('The latest notices that were given up'),
});

export type Notice = z.output<typeof noticeSchema>;
export type NoticeItem = z.output<typeof noticeItemSchema>;
export type Reason = NoticeItem['reason'];
export type RefusedNotice = z.output<typeof refusedNoticeSchema>;
export type ReceiverStatus = z.output<typeof receiverStatusSchema>;
