import { z } from 'zod';
import { SCOPES } from '../protocol/access.js';

const count = z.int().min(1);
const MEBIBYTE = 2 ** 20;

const limitsSchema = z.strictObject({
  body_bytes: count.default(16 * MEBIBYTE).describe('A larger request gets a 413'),
  message_bytes: count.default(MEBIBYTE).describe('A larger message closes its WebSocket with 1009'),
  requests_per_second: count
    .default(5000)
    .describe(
      'More from one token at one address get a 429. Callers with no valid token count by address, and health checks are exempt',
    ),
  connections: count.default(2000).describe('The most WebSockets, senders and subscribers together. More get a 503'),
  client_queue_bytes: count
    .default(MEBIBYTE)
    .describe(
      'When this much waits for a subscriber, it is sent no more until it reads. It then catches up from the log',
    ),
  client_stall_seconds: z
    .number()
    .positive()
    .default(5)
    .describe('A subscriber whose queue stays full this long is closed with 1013, and may resume'),
  queued_messages: count.default(500_000).describe('When this many ticks wait for the monitor, more get a 503'),
});

const origin = z.string().refine((text) => URL.parse(text)?.origin === text, 'must be like https://risk.example.com');

const tokenSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[^\p{Cc}]{1,100}$/u, 'must be 1 to 100 characters, on one line')
    .optional()
    .describe('Who holds it, for the audit log. By default, its scope and six digits of its SHA-256 digest'),
  token: z.string().min(16, 'must have 16 characters at least').describe('The secret, of 16 characters or more'),
  scope: z.enum(SCOPES).describe('What its holder may do'),
});

const proxyAddress = z.union(
  [z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()],
  'must be an address, or a range such as 10.0.0.0/8',
);

export const serverConfigSchema = z.strictObject({
  tokens: z.array(tokenSchema).default([]).describe('Who may call the monitor. With none, it serves only on loopback'),
  origins: z
    .array(origin)
    .default([])
    .describe('Web pages that may call it besides its own, as `https://risk.example.com`'),
  tls: z
    .strictObject({
      cert: z.string().describe("The certificate's PEM file"),
      key: z.string().describe("The key's PEM file, with no passphrase"),
    })
    .optional()
    .describe('Serves HTTPS'),
  trust_proxy: z
    .array(proxyAddress, 'must list the addresses or ranges of your proxies')
    .default([])
    .describe('The addresses or ranges of proxies whose `X-Forwarded-For` is believed'),
  heartbeat_seconds: z.number().positive().default(5).describe('How often the stream sends a heartbeat'),
  limits: limitsSchema.prefault({}),
});

export type Limits = z.output<typeof limitsSchema>;
export type ServerConfig = z.output<typeof serverConfigSchema>;
