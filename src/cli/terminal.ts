import { once } from 'node:events';
import { SingleBar } from 'cli-progress';
import type { Progress } from '../core/errors.js';
import { printable } from '../core/text.js';

/** Remarks and warnings go to stderr, so that stdout holds results alone. */
export function note(message: string): void {
  process.stderr.write(`${message.split('\n').map(printable).join('\n')}\n`);
}

const CHUNK_BYTES = 65_536;
/** The most bytes of UTF-8 that one code unit of a string can take. */
const MOST_BYTES = 3;

/** Writes results to stdout no faster than its reader takes them. */
export async function print(pieces: Iterable<string>): Promise<void> {
  let chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let length = 0;
  for (const piece of pieces) {
    if (length + MOST_BYTES * piece.length > chunk.length) {
      if (!process.stdout.write(chunk.subarray(0, length))) await once(process.stdout, 'drain');
      chunk = Buffer.allocUnsafe(Math.max(CHUNK_BYTES, MOST_BYTES * piece.length));
      length = 0;
    }
    length += chunk.write(piece, length);
  }
  process.stdout.write(chunk.subarray(0, length));
}

const QUIET_MS = 300;

/** Shows a bar on a terminal once the work has proved long, unless it would be drawn in among printed results. */
export async function withProgress<Result>(
  label: string,
  work: (progress: Progress) => Result | Promise<Result>,
  { whilePrinting = false } = {},
): Promise<Result> {
  const bar = new SingleBar({ format: `${label} [{bar}] {percentage}%`, clearOnComplete: true, linewrap: true });
  const showFrom = Date.now() + QUIET_MS;
  let shown = false;
  try {
    return await work((done, total) => {
      if (!process.stderr.isTTY || (whilePrinting && process.stdout.isTTY) || Date.now() < showFrom) return;
      if (!shown) bar.start(1, 0);
      shown = true;
      bar.update(done / total);
    });
  } finally {
    bar.stop();
  }
}
