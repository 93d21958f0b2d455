// Sends a page that is marked as a test, through the same channel as a real one.
import { randomUUID } from 'node:crypto';
import type { Notice } from '../protocol/notices.js';
import type { Documents } from '../store/contracts.js';
import { alertsEndpoint } from './channels/alertmanager.js';
import type { Answer, ChannelOptions } from './channels/channel.js';
import { openChannel } from './channels/open.js';
import { post } from './channels/post.js';
import type { ReceiverConfig } from './config.js';
import { noticeOf } from './rules/notice.js';
import { barePage } from './rules/delivery.js';

const SUMMARY = 'TEST of Tailwatch paging. No bank is in trouble, and nothing needs doing';
/** Longer than Alertmanager's usual `group_wait`, or it would be resolved before it paged. */
const FIRING_MS = 300_000;

/** A test must leave nothing behind in a monitor's state. */
const NO_DOCUMENTS: Documents = { getDocument: () => Promise.resolve(undefined), putDocument: () => Promise.resolve() };

/** The test is critical, so that it rings whatever a real page would. Routes and silences play no part. */
export function sendTestPage(config: ReceiverConfig, publicUrl: string | undefined): Promise<Answer> {
  const options: ChannelOptions = { now: Date.now, signal: new AbortController().signal };
  if (config.type === 'alertmanager') {
    const alert = {
      labels: { alertname: 'TailwatchBankRisk', severity: 'critical', test: 'true', news: randomUUID() },
      annotations: { summary: SUMMARY },
      endsAt: new Date(Date.now() + FIRING_MS).toISOString(),
    };
    return post({ ...config, url: alertsEndpoint(config.url) }, { body: JSON.stringify([alert]) }, options);
  }
  const facts = { receiver: config.name, timestamp: new Date().toISOString(), simulated: false, refused_before: 0 };
  const notice: Notice = { ...noticeOf([barePage(SUMMARY)], facts, publicUrl), test: true };
  return openChannel(config, options, NO_DOCUMENTS)(notice);
}
