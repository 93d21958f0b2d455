// The `notify` block of the configuration. No message here quotes a value, since most are secrets.
import { z } from 'zod';
import { matcherFields } from '../protocol/alerts.js';
import { SEVERITIES } from '../protocol/fields.js';

const seconds = z.number().positive().max(600);

const routeSchema = z.strictObject({
  ...matcherFields,
  severity: z
    .enum(SEVERITIES)
    .default('warning')
    .describe('The least severity. With `info`, events that do not page are sent too'),
});

const secret = z
  .string()
  .regex(/^whsec_[A-Za-z0-9+/]{32,}={0,2}$/, 'must be whsec_ and 24 bytes or more in base64: openssl rand -base64 32');

export const webAddress = z
  .string()
  .refine((text) => /^https?:$/.test(URL.parse(text)?.protocol ?? ''), 'must be an http or https URL');

const common = {
  name: z
    .string()
    .regex(/^[\w.-]{1,64}$/, 'must be 1 to 64 letters, digits, dots, dashes or underscores')
    .describe('Its place in the log is kept under this name, so a new name starts from now'),
  routes: z
    .array(routeSchema)
    .min(1)
    .default([{ severity: 'warning' }])
    .describe('It gets an event if any route covers it. All that one route gives must hold'),
  timeout_seconds: seconds.default(10).describe('How long one attempt may take'),
  retry_seconds: seconds.default(1).describe('The first wait after a failure'),
};

const overHttp = {
  url: webAddress.describe('Where to post. A `user:password@` in it is sent as basic authentication'),
  headers: z
    .record(z.string().regex(/^[\w-]+$/), z.string().regex(/^[ -~]*$/, 'must be one line of ASCII'))
    .default({})
    .describe('Added to each request'),
};

const CONFIRMATIONS = 'Also says when the close confirms a provisional alert, which never pages';

const ofNotices = {
  group_seconds: z
    .number()
    .min(0)
    .max(600)
    .default(10)
    .describe('For how long after a notice further news is gathered into the next'),
  max_items: z.int().min(1).max(5000).default(500).describe('The most items in one notice'),
  remind_minutes: z
    .number()
    .positive()
    .optional()
    .describe('Repeats a critical alert this often until it is acknowledged'),
  confirmations: z.boolean().default(false).describe(CONFIRMATIONS),
};

const webhookSchema = z.strictObject({
  type: z.literal('webhook'),
  ...common,
  ...overHttp,
  ...ofNotices,
  secret: z
    .preprocess((given) => (typeof given === 'string' ? [given] : given), z.array(secret, 'is needed').min(1))
    .describe('`whsec_` and a key in base64. A list signs with each, while you change keys'),
  confirmations: z.boolean().default(true).describe(CONFIRMATIONS),
});

const slackSchema = z.strictObject({ type: z.literal('slack'), ...common, ...overHttp, ...ofNotices });

const teamsSchema = slackSchema.extend({ type: z.literal('teams') });

const pagerDutySchema = slackSchema.extend({
  type: z.literal('pagerduty'),
  url: webAddress
    .default('https://events.pagerduty.com/v2/enqueue')
    .describe('The address of the Events API, which differs for the EU'),
  routing_key: z
    .string()
    .regex(/^\w{32}$/, 'must be the 32 characters of an Events API v2 integration key')
    .describe('The key of an Events API v2 integration'),
});

// Not zod's own test, which refuses internal addresses such as risk@mailhost.
const mailbox = z
  .string()
  .regex(/^[\w.!#$%&'*+/=?^`{|}~-]+@[a-z\d.-]+$/i, 'must be a plain address, as in risk@example.com');

function isMailServer(text: string): boolean {
  const url = URL.parse(text);
  return (
    url !== null && /^smtps?:$/.test(url.protocol) && url.hostname !== '' && url.pathname.length < 2 && !url.search
  );
}

const emailSchema = z.strictObject({
  type: z.literal('email'),
  ...common,
  ...ofNotices,
  url: z
    .string()
    .refine(isMailServer, 'must be like smtp://HOST:587 or smtps://USER:PASSWORD@HOST:465')
    .describe(
      '`smtp://[USER:PASSWORD@]HOST[:587]`, or `smtps://…[:465]` for TLS from the start. Percent-encode the login',
    ),
  from: mailbox.describe("The sender's address"),
  to: z
    .preprocess((given) => (typeof given === 'string' ? [given] : given), z.array(mailbox, 'is needed').min(1))
    .describe('One address, or a list'),
  require_tls: z
    .boolean()
    .optional()
    .describe('Whether `smtp://` must switch to TLS. By default it must, except on loopback'),
});

const alertmanagerSchema = z
  .strictObject({
    type: z.literal('alertmanager'),
    ...common,
    ...overHttp,
    resend_seconds: seconds.default(60).describe('How often every alert that stands is sent again'),
  })
  .refine(
    ({ routes }) =>
      routes
        .flatMap(({ types }) => types ?? [])
        .every((type) => /^(transition|watchlist|grade|shock|halt|market|feed)$/.test(type)),
    {
      path: ['routes'],
      error:
        'Alertmanager is sent alerts alone, so its types can be grade, shock, halt, market, feed, transition and watchlist',
    },
  );

export const notifyConfigSchema = z.strictObject({
  receivers: z
    .array(
      z.discriminatedUnion('type', [
        webhookSchema,
        slackSchema,
        teamsSchema,
        emailSchema,
        pagerDutySchema,
        alertmanagerSchema,
      ]),
    )
    .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, 'each needs a name of its own')
    .default([])
    .describe('Who is notified'),
  heartbeat: z
    .strictObject({
      url: webAddress.describe('Gets a GET for as long as the store and at least one receiver work'),
      seconds: seconds.default(60).describe('How often it is called'),
    })
    .optional()
    .describe('Calls a service that pages when the calls stop'),
});

export type Route = z.output<typeof routeSchema>;
export type EmailConfig = z.output<typeof emailSchema>;
export type PagerDutyConfig = z.output<typeof pagerDutySchema>;
export type NoticeReceiverConfig =
  z.output<typeof webhookSchema | typeof slackSchema | typeof teamsSchema> | EmailConfig | PagerDutyConfig;
export type AlertmanagerConfig = z.output<typeof alertmanagerSchema>;
export type ReceiverConfig = NoticeReceiverConfig | AlertmanagerConfig;
export type NotifyConfig = z.output<typeof notifyConfigSchema>;
