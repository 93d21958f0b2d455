import { parentPort, Worker, workerData } from 'node:worker_threads';
import { InputError, messageOf, type Progress } from './errors.js';

type WorkerMessage<Result> =
  { progress: [done: number, total: number] } | { result: Result } | { error: string; isInputError: boolean };

export interface WorkerOptions {
  onProgress?: Progress;
  /** Ends the worker; the job then rejects. */
  signal?: AbortSignal;
  /** Buffers of the job that are moved to the worker instead of being copied. */
  transferList?: ArrayBuffer[];
}

/** Starts a module, named by its path under src/ without the extension, in a thread of its own. */
export function startWorker(module: string, job: unknown, transferList?: ArrayBuffer[]): Worker {
  // A thread cannot load TypeScript, so this names the built file whether we run from src/ or from dist/.
  return new Worker(new URL(`../../dist/${module}.js`, import.meta.url), {
    workerData: job,
    transferList,
    execArgv: [],
  });
}

/** Starts a module that calls `serveJob`, and waits for its result. */
export function runInWorker<Job, Result>(module: string, job: Job, options: WorkerOptions = {}): Promise<Result> {
  const { onProgress, signal, transferList } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const worker = startWorker(module, job, transferList);
    const stop = (): void => void worker.terminate();
    signal?.addEventListener('abort', stop);
    worker.on('message', (message: WorkerMessage<Result>) => {
      if ('progress' in message) onProgress?.(...message.progress);
      else if ('result' in message) resolve(message.result);
      else reject(message.isInputError ? new InputError(message.error) : new Error(message.error));
    });
    worker.on('error', reject);
    worker.on('exit', (code) => {
      signal?.removeEventListener('abort', stop);
      reject(new Error(signal?.aborted ? `${module} was stopped` : `${module} ended with code ${code} and no result`));
    });
  });
}

/** The worker's half of `runInWorker`. */
export function serveJob<Job, Result>(work: (job: Job, progress: Progress) => Result): void {
  const send = (message: WorkerMessage<Result>): void => parentPort?.postMessage(message);
  try {
    send({ result: work(workerData as Job, (done, total) => send({ progress: [done, total] })) });
  } catch (error) {
    send({ error: messageOf(error), isInputError: error instanceof InputError });
  }
}
