// What every kind of receiver has in common: a notice goes in, and an answer comes back.
import type { Notice } from '../../protocol/notices.js';
import type { Verdict } from '../rules/retry.js';

export interface Answer {
  verdict: Verdict;
  /** What went wrong, free of secrets. A delivered notice may have a problem too, such as one refused recipient. */
  problem?: string | undefined;
  /** How long the receiver asks us to wait. */
  waitMs?: number;
}

export interface ChannelOptions {
  now: () => number;
  /** Cuts short an attempt at shutdown. */
  signal: AbortSignal;
}

/** Makes one attempt to send a notice, which may be a repeat. A receiver's fault is an `Answer`, never thrown. */
export type Channel = (notice: Notice) => Promise<Answer>;
