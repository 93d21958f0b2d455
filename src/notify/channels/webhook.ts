import { createHmac } from 'node:crypto';
import type { Notice } from '../../protocol/notices.js';
import type { PostRequest } from './post.js';

/** Signed as standardwebhooks.com specifies. The timestamp is the attempt's, so that a late retry still verifies. */
export function webhookRequest(notice: Notice, secrets: readonly string[], now: number): PostRequest {
  const body = JSON.stringify(notice);
  const timestamp = String(Math.floor(now / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.slice('whsec_'.length), 'base64');
    return `v1,${createHmac('sha256', key).update(`${notice.id}.${timestamp}.${body}`).digest('base64')}`;
  });
  return {
    body,
    headers: { 'webhook-id': notice.id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') },
  };
}
