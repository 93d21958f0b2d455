import type { ReceiverStatus } from '../protocol/notices.js';
import type { Documents, EventLog } from '../store/contracts.js';
import type { AttemptOptions } from './attempts.js';
import type { AlertControls } from './alert-controls.js';

export interface ReceiverContext extends AttemptOptions {
  log: EventLog & Documents;
  controls: Pick<AlertControls, 'list'>;
  simulated: boolean;
  publicUrl: string | undefined;
}

export interface Receiver {
  /** Takes up where it left off, or stores that it starts from now. */
  load(): Promise<void>;
  /** Does what is due, and resolves to the milliseconds until more is. */
  work(): Promise<number>;
  /** The oldest event that a restart would need. */
  hold(): number;
  status(): ReceiverStatus;
}
