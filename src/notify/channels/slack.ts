import type { Notice } from '../../protocol/notices.js';
import { noticeLines } from './lines.js';
import type { PostRequest } from './post.js';

const escape = (text: string): string => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');

/** With markup off, and Slack's three control characters escaped, a bank's name can neither format nor mention. */
export function slackRequest(notice: Notice): PostRequest {
  const text = escape(noticeLines(notice).join('\n'));
  return { body: JSON.stringify({ text, mrkdwn: false, parse: 'none', unfurl_links: false }) };
}
