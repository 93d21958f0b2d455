// The messages of the WebSocket at GET /v1/stream.
import { z } from 'zod';
import { bankSummarySchema, type LiveReading } from './banks.js';
import { EVENT_TYPES, type MonitorEvent } from './events.js';
import { DIRECTIONS, versionSchema } from './fields.js';
import type { Page } from './pages.js';
import { statusSchema, type Status } from './system.js';

export const EMPTY_FILTER = 'is empty and would match nothing: leave it out to match all';

const names = z.array(z.string()).min(1, EMPTY_FILTER).optional();

export const subscribeSchema = z.strictObject({
  op: z.literal('subscribe'),
  version: versionSchema.optional(),
  banks: names.describe('Only events about these banks or their markets, by id'),
  countries: names.describe('Only events about banks of these countries'),
  regions: names.describe('Only events about banks of these regions'),
  types: z.array(z.enum(EVENT_TYPES)).optional().describe('Only these types of event'),
  direction: z
    .enum(DIRECTIONS)
    .optional()
    .describe('Only transitions and grades in this direction. Other events are sent only if `types` names them'),
  pages: z.boolean().optional().describe('In place of events, send only what pages, each with its sentence'),
  readings: z
    .boolean()
    .optional()
    .describe('Also send `reading` messages: live values with no `seq`, at most five a second for a bank'),
  snapshots: z.boolean().optional().describe('Also send a new snapshot whenever the ranks have changed'),
  after: z
    .strictObject({ epoch: z.string(), seq: z.int().min(0) })
    .optional()
    .describe('Resume after this event'),
});

export const snapshotSchema = statusSchema.extend({ type: z.literal('snapshot'), banks: z.array(bankSummarySchema) });

export type Subscribe = z.output<typeof subscribeSchema>;
export type Snapshot = z.output<typeof snapshotSchema>;

/** Every matching event up to its `seq` has been sent before it. */
export interface Heartbeat extends Status {
  type: 'heartbeat';
  time: string;
  /** The next one is due within this long. */
  interval_ms: number;
}

/** The resume was not possible, so events may have been missed. A snapshot follows. */
export interface Reset {
  type: 'reset';
  reason: 'epoch' | 'too_old' | 'ahead';
  message: string;
}

export interface StreamError {
  type: 'error';
  message: string;
}

/** The subscription stands, but may not be what was meant. */
export interface StreamWarning {
  type: 'warning';
  message: string;
}

export type StreamMessage =
  MonitorEvent | Page | Snapshot | LiveReading | Heartbeat | Reset | StreamError | StreamWarning;
