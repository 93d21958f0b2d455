// An Adaptive Card, for a workflow of Microsoft Teams.
import type { Notice } from '../../protocol/notices.js';
import type { Channel, ChannelOptions } from './channel.js';
import { noticeLines } from './lines.js';
import { post, type Endpoint } from './post.js';

/** Teams takes about 28 kB. A workflow answers 202 before it tries, so a larger card would be lost unseen. */
const MOST_BYTES = 24_000;

function styleOf(line: string): object {
  if (line.startsWith('[CRITICAL')) return { weight: 'bolder', color: 'attention' };
  return line.startsWith('[WARNING') ? { weight: 'bolder' } : {};
}

/** Unlike a TextBlock, a TextRun knows no Markdown. It does expand {{DATE()}}, so double braces are parted. */
const paragraph = (text: string): object => ({
  type: 'RichTextBlock',
  spacing: 'small',
  inlines: [{ type: 'TextRun', text: text.replace(/\{(?=\{)/g, '{ '), ...styleOf(text) }],
});

function cardOf(notice: Notice): object {
  const links = notice.worst.slice(0, 5).flatMap((bank) => {
    const url = notice.items.find((item) => item.bank === bank && item.url)?.url;
    // A button's title is read as Markdown, so the bank's id loses its punctuation.
    return url ? [{ type: 'Action.OpenUrl', title: `Open ${bank.replace(/[^\p{L}\p{N}. -]/gu, ' ')}`, url }] : [];
  });
  return {
    type: 'AdaptiveCard',
    // Teams may not show a card of a later version.
    version: '1.4',
    msteams: { width: 'Full' },
    body: noticeLines(notice, { links: false }).map(paragraph),
    actions: links,
  };
}

export function teamsChannel(endpoint: Endpoint, options: ChannelOptions): Channel {
  return async (notice) => {
    const attachment = { contentType: 'application/vnd.microsoft.card.adaptive', content: cardOf(notice) };
    const body = JSON.stringify({ type: 'message', attachments: [attachment] });
    if (Buffer.byteLength(body) > MOST_BYTES)
      return { verdict: 'too_large', problem: 'the card is too large for Teams' };
    return post(endpoint, { body }, options);
  };
}
