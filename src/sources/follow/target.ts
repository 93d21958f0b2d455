import type { Message } from '../../monitor/intake/messages.js';
import type { Monitor } from '../../monitor/monitor.js';
import type { Snapshot } from '../../protocol/stream.js';
import type { IngestReply } from '../../protocol/ticks.js';
import type { Documents } from '../../store/contracts.js';

/** What the sources need of the running monitor. */
export interface Target {
  /** Resolves once the accepted messages are on disk. */
  ingest(messages: readonly Message[]): Promise<IngestReply>;
  read<Result>(look: (monitor: Monitor) => Result): Promise<Result>;
  snapshot(): Promise<Snapshot>;
  /** A problem shows at once, and pages once it has lasted. Undefined ends it. */
  reportSource(name: string, problem: string | undefined, patienceSeconds?: number): void;
  readonly log: Documents;
}

/** Called with how many of a source's messages were accepted, and why each of the others was refused. */
export type Tally = (source: string, accepted: number, refusals: readonly string[]) => void;
