import { z } from 'zod';

const count = z.int().min(1);
const MEBIBYTE = 2 ** 20;

export const SCOPES = ['read', 'write', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

const limitsSchema = z.strictObject({
  body_bytes: count.default(16 * MEBIBYTE),
  /** One message on a WebSocket. */
  message_bytes: count.default(MEBIBYTE),
  /** From one address. */
  requests_per_second: count.default(5000),
  /** WebSockets, of both kinds together. */
  connections: count.default(2000),
  /** Past this, a subscriber is sent no more until it has read some. */
  client_queue_bytes: count.default(MEBIBYTE),
  /** A subscriber whose queue stays full for this long is cut off. */
  client_stall_seconds: z.number().positive().default(5),
  /** Messages from feeds that wait for the monitor. */
  queued_messages: count.default(500_000),
});

const origin = z.string().refine((text) => URL.parse(text)?.origin === text, 'must be like https://risk.example.com');

export const serverConfigSchema = z.strictObject({
  tokens: z
    .array(z.strictObject({ token: z.string().min(16, 'must have 16 characters at least'), scope: z.enum(SCOPES) }))
    .default([]),
  /** Web pages, other than the monitor's own, that may call it. */
  origins: z.array(origin).default([]),
  /** Paths of PEM files. */
  tls: z.strictObject({ cert: z.string(), key: z.string() }).optional(),
  heartbeat_seconds: z.number().positive().default(5),
  limits: limitsSchema.prefault({}),
});

export type Limits = z.output<typeof limitsSchema>;
export type ServerConfig = z.output<typeof serverConfigSchema>;
