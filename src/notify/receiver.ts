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
  /** Restores the receiver's saved state. A new receiver saves that it starts from now. */
  load(): Promise<void>;
  /** Does what is due, and resolves to the milliseconds until more is. */
  work(): Promise<number>;
  /** The seq of the oldest event that a restart would need, which retention must keep. */
  hold(): number;
  status(): ReceiverStatus;
}
