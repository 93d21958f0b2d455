import type { Logger } from 'pino';
import type { Answer, ChannelOptions } from './channels/channel.js';
import type { ReceiverConfig } from './config.js';
import { backoffMs, type Verdict } from './rules/retry.js';

export interface AttemptOptions extends ChannelOptions {
  logger: Logger;
  count: (receiver: string, verdict: Verdict) => void;
  /** Asked before each request: a process that wakes from a pause may no longer be the active one. */
  mayWrite?: (() => Promise<boolean>) | undefined;
}

/** Runs the attempts to send to one receiver: counts and logs each, and backs off after a failure. */
export class Attempts {
  /** What was wrong with the last attempt. */
  problem: string | undefined;
  /** No attempt should be made before this time. */
  readyAt = 0;
  private failures = 0;

  constructor(
    private readonly config: Pick<ReceiverConfig, 'name' | 'retry_seconds'>,
    private readonly options: AttemptOptions,
  ) {}

  /** With `canShrink`, a verdict of `too_large` is no failure: the caller sends less at once. */
  async make(send: () => Promise<Answer>, canShrink = false): Promise<Verdict> {
    const { now, logger, count, signal, mayWrite } = this.options;
    if (mayWrite && !(await mayWrite())) throw new Error('this process no longer holds the lease');
    const { name: receiver, retry_seconds } = this.config;
    const { verdict, problem, waitMs = 0 } = await send();
    if ((signal.aborted && verdict === 'failed') || (canShrink && verdict === 'too_large')) return verdict;
    count(receiver, verdict);
    const isGone = verdict === 'gone';
    const described = isGone ? `${problem}, so it is sent nothing until the monitor is restarted` : problem;
    if (described === undefined && this.problem) logger.info({ receiver }, 'a receiver works again');
    else if (described !== this.problem) logger.warn({ receiver, problem: described }, 'a receiver is failing');
    this.problem = described;
    if (verdict === 'delivered') this.failures = 0;
    else {
      const backoff = backoffMs(++this.failures, retry_seconds * 1000, Math.random());
      this.readyAt = isGone ? Infinity : now() + Math.max(waitMs, backoff);
    }
    return verdict === 'too_large' ? 'refused' : verdict;
  }

  /** Ends the back-off, for when the notice that failed has been given up. */
  reset(): void {
    this.failures = this.readyAt = 0;
  }
}
