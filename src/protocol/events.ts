// What the monitor announces.
import { z } from 'zod';
import { DIRECTIONS, driverSchema, figure, isoDate, isoTime, level, SCHEMES, SEVERITIES } from './fields.js';

const common = {
  seq: z.int().describe('Its place in the log, without gaps'),
  id: z.string().describe('Derived from its content, and so the same live and in replay'),
  date: isoDate.describe('The trading date that it concerns'),
  time: isoTime.describe('When it was logged'),
  severity: z.enum(SEVERITIES),
};

const aboutBank = { bank: z.string(), name: z.string(), country: z.string().nullable(), region: z.string().nullable() };
const perhapsAboutBank = z.object(aboutBank).partial().shape;

const cause = z
  .enum(['market', 'refit', 'model', 'correction'])
  .describe("New data, ART's monthly refit, a model swap, or corrected data");

const transition = z.object({
  type: z.literal('transition'),
  ...common,
  ...aboutBank,
  scheme: z.enum(SCHEMES),
  from: z.int(),
  to: z.int(),
  direction: z.enum(DIRECTIONS),
  status: z.enum(['provisional', 'confirmed', 'withdrawn']),
  cause,
  score: figure,
  drivers: z.array(driverSchema),
  price: z.number().optional().describe('The price that raised a provisional downgrade'),
});

const watchlist = z.object({
  type: z.literal('watchlist'),
  ...common,
  ...aboutBank,
  action: z.enum(['enter', 'leave']),
  rank: level.describe('Null where the bank has left the ranks'),
  peers: z.int(),
  cause,
  score: figure,
  drivers: z.array(driverSchema),
});

const hit = z.object({
  type: z.literal('hit'),
  ...common,
  ...aboutBank,
  measure: z.enum(['VaR', 'VaRBRW', 'VaRHW']),
  return: z.number(),
  var: z.number().describe("The previous close's VaR"),
  count: z.int().describe('Hits among the last `window` closes, this one included'),
  window: z.int(),
});

const stale = z.object({
  type: z.literal('stale'),
  ...common,
  ...perhapsAboutBank,
  instrument: z.string(),
  feed: z.enum(['closes', 'quotes']),
  status: z.enum(['stale', 'recovered']),
  since: z.string().describe('The date of the last close, or the time of the last quote, before the silence'),
});

const correction = z.object({
  type: z.literal('correction'),
  ...common,
  ...perhapsAboutBank,
  kind: z.enum(['close', 'report', 'fx', 'split', 'bank']),
  instrument: z.string().describe('A bank, an index or a currency'),
  late: z.boolean().describe('True where the value was lacking, false where it replaces another'),
});

const model = z.object({
  type: z.literal('model'),
  ...common,
  action: z.enum(['swap', 'drift', 'drift_ended']),
  model: z.string().describe('The id of the model now in use'),
  message: z.string(),
});

const network = z.object({
  type: z.literal('network'),
  ...common,
  ...perhapsAboutBank,
  action: z.enum(['update', 'leader']).describe("A seal's figures, or a bank that has become a leading transmitter"),
  index: z.number(),
  density: z.number(),
  banks: z.array(z.object({ id: z.string(), transmission: z.number(), reception: z.number(), net: z.number() })),
});

const EVENTS = [transition, watchlist, hit, stale, correction, model, network] as const;

export const eventSchema = z.discriminatedUnion('type', EVENTS);
export const EVENT_TYPES = EVENTS.map((event) => event.shape.type.value);

export type MonitorEvent = z.output<typeof eventSchema>;
export type EventType = MonitorEvent['type'];
export type EventOf<Type extends EventType> = Extract<MonitorEvent, { type: Type }>;

/** An event before the log has given it a place and a time. */
export type Announcement<Type extends EventType = EventType> = {
  [Each in Type]: Omit<EventOf<Each>, 'seq' | 'time'>;
}[Type];
