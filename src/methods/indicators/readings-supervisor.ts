// Starts the readings worker, and tells the replay why it failed. Node reports a thread that cannot load, or runs out
// of memory, only to its parent's event loop, and a replay never yields to its own. So this idle thread is the parent.
import { workerData } from 'node:worker_threads';
import { messageOf } from '../../core/errors.js';
import { runInWorker } from '../../core/workers.js';
import { ReadingPipe } from './reading-pipe.js';
import type { ReadingsJob } from './threaded-calculator.js';

const job = workerData as ReadingsJob;
// The prices are moved on, so that they are not copied a second time.
const columns = Object.values(job.data.prices).filter((column) => ArrayBuffer.isView(column));
const transferList = [...new Set(columns.map(({ buffer }) => buffer as ArrayBuffer))];

try {
  await runInWorker('methods/indicators/readings-worker', job, { transferList });
} catch (error) {
  new ReadingPipe(job.memory).fail(messageOf(error));
}
