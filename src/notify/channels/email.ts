// Plain-text mail, over SMTP.
import { once } from 'node:events';
import { Socket } from 'node:net';
import { unescape } from 'node:querystring';
import type { SMTPTransportOptions } from 'nodemailer';
import { isLoopback } from '../../core/http.js';
import { printable } from '../../core/text.js';
import type { Notice } from '../../protocol/notices.js';
import type { EmailConfig } from '../config.js';
import type { Answer, Channel, ChannelOptions } from './channel.js';
import { noticeLines } from './lines.js';

const LONGEST_SUBJECT = 200;
const MESSAGE_TOO_LARGE = 552;
/** A full mailbox can defer mail for days. Retries are limited, since the next notice to everyone waits for them. */
const TRIES_FOR_DEFERRED = 5;

interface SmtpFailure {
  code?: string | undefined;
  responseCode?: number | undefined;
  recipient?: string | undefined;
}

function serverOf({ url: given, require_tls, timeout_seconds }: EmailConfig): SMTPTransportOptions {
  const url = new URL(given);
  const secure = url.protocol === 'smtps:';
  const requireTLS = require_tls ?? !isLoopback(url.hostname);
  const limitMs = timeout_seconds * 1000;
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || (secure ? 465 : 587)),
    ...{ secure, requireTLS, ignoreTLS: !requireTLS },
    ...(url.username && { auth: { user: unescape(url.username), pass: unescape(url.password) } }),
    ...{ connectionTimeout: limitMs, greetingTimeout: limitMs, socketTimeout: limitMs, dnsTimeout: limitMs },
  };
}

function subjectOf({ page, severity, summary, simulated }: Notice): string {
  const marks = [page ? severity.toUpperCase() : 'Tailwatch', ...(simulated ? ['simulated'] : [])];
  return printable([...`[${marks.join(', ')}] ${summary}`].slice(0, LONGEST_SUBJECT).join(''));
}

/** Reports only the codes of a failure, since the server's own words may quote the login. */
function answerTo({ code = 'cause unknown', responseCode }: SmtpFailure): Answer {
  if (responseCode === undefined) return { verdict: 'failed', problem: `no connection (${code})` };
  const step = { EAUTH: 'the login', ETLS: 'STARTTLS', EENVELOPE: 'the sender or the recipients' }[code];
  const problem = `it answers ${responseCode}${step ? ` to ${step}` : ''}`;
  // Only a 5xx to the message blames this notice. Other failures come from the set-up, and are retried until mended.
  if (code !== 'EMESSAGE' || responseCode < 500) return { verdict: 'failed', problem };
  return { verdict: responseCode === MESSAGE_TOO_LARGE ? 'too_large' : 'refused', problem };
}

export function emailChannel(config: EmailConfig, { signal }: ChannelOptions): Channel {
  /** The recipients who have accepted the current notice. A retry goes only to the others. */
  let served = { id: '', recipients: [] as string[], tries: 0 };

  /** The answer for a mail that at least one recipient accepted. A 4xx for another is worth a retry. */
  function afterRefusals(refusals: readonly SmtpFailure[]): Answer {
    if (refusals.length === 0) return { verdict: 'delivered' };
    const problems = refusals.map(({ recipient, responseCode }) => `it answers ${responseCode} for ${recipient}`);
    const mayPass = refusals.some(({ responseCode = 0 }) => responseCode < 500);
    return {
      verdict: mayPass && ++served.tries < TRIES_FOR_DEFERRED ? 'failed' : 'delivered',
      problem: problems.join('; '),
    };
  }

  async function send(notice: Notice, socket: Socket): Promise<Answer> {
    if (served.id !== notice.id) served = { id: notice.id, recipients: [], tries: 0 };
    const { createTransport } = await import('nodemailer');
    const { accepted, rejectedErrors } = await createTransport({ ...serverOf(config), socket }).sendMail({
      from: { name: 'Tailwatch', address: config.from },
      to: config.to,
      envelope: {
        from: config.from,
        to: config.to.filter((address) => !served.recipients.includes(address.toLowerCase())),
      },
      // The same on every attempt, so that a mailbox can drop a repeat.
      messageId: `<${notice.id}@${config.from.split('@')[1]}>`,
      subject: subjectOf(notice),
      text: noticeLines(notice, { banksInFull: Infinity }).join('\n'),
      priority: notice.page && notice.severity === 'critical' ? 'high' : 'normal',
      headers: { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' },
    });
    served.recipients.push(...accepted.map((address) => address.toLowerCase()));
    return afterRefusals(rejectedErrors ?? []);
  }

  return async (notice) => {
    if (signal.aborted) return { verdict: 'failed' };
    const socket = new Socket();
    const ended = new AbortController();
    const cutShort = once(signal, 'abort', { signal: ended.signal }).then((): Answer => ({ verdict: 'failed' }));
    try {
      return await Promise.race([send(notice, socket), cutShort]);
    } catch (error) {
      const failure = error as SmtpFailure & { rejectedErrors?: SmtpFailure[] };
      const hasReachedSome = served.id === notice.id && served.recipients.length > 0;
      return hasReachedSome && failure.rejectedErrors ? afterRefusals(failure.rejectedErrors) : answerTo(failure);
    } finally {
      ended.abort();
      if (signal.aborted) socket.destroy();
    }
  };
}
