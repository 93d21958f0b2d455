// The schema of every event, built from the declarations in events.ts.
import { z } from 'zod';
import { commonFields, fieldKit } from './event-fields.js';
import { EVENT_TYPES, EVENTS, type EventType, type MonitorEvent } from './events.js';

function schemaOf(type: EventType): z.ZodObject {
  const { fields, description, severityInWords } = EVENTS[type];
  return z
    .object({ type: z.literal(type), ...commonFields, ...fields(fieldKit) })
    .describe(`${description} Its severity is ${severityInWords}.`);
}

const [first, ...rest] = EVENT_TYPES.map(schemaOf);

// `map` forgets which fields go with which type. `MonitorEvent` is derived from the same declarations, so the cast is safe.
export const eventSchema = z.discriminatedUnion('type', [first, ...rest]) as unknown as z.ZodType<
  MonitorEvent,
  MonitorEvent
> & {
  options: z.ZodObject[];
};
