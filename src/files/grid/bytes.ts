import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf, type Progress } from '../../core/errors.js';
import { checkSize, checkUnpackedSize } from '../limits.js';

export type Chunks = AsyncGenerator<Buffer, void>;

export const CHUNK_BYTES = 65_536;

/** The text of a JSON file. PowerShell writes UTF-16, and Notepad may put a byte-order mark first. */
export function unicodeText(bytes: Buffer): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** The opening bytes as Latin-1 text, and the stream as it was before. A pipe cannot be opened twice. */
export async function peek(chunks: Chunks): Promise<[opening: string, whole: Chunks]> {
  let opening = Buffer.alloc(0);
  while (opening.length < CHUNK_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    opening = Buffer.concat([opening, next.value]);
  }
  async function* whole(): Chunks {
    try {
      yield opening;
      yield* chunks;
    } finally {
      await chunks.return();
    }
  }
  return [opening.toString('latin1'), whole()];
}

export async function sizeOf(path: string): Promise<number> {
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(error.code === 'ENOENT' ? `There is no file ${path}` : `Cannot read ${messageOf(error)}`);
  });
  if (found.isDirectory()) throw new InputError(`${path} is a folder, where a file is needed`);
  return found.size;
}

/** The bytes as they are, unless they are gzip. */
export async function* unzipped(path: string, chunks: Chunks, signal: AbortSignal): Chunks {
  const [opening, packed] = await peek(chunks);
  if (!opening.startsWith('\x1f\x8b')) return yield* packed;
  const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
  signal.addEventListener('abort', () => gunzip.destroy());
  // A failure of either side reaches the loop below.
  pipeline(packed, gunzip, () => undefined);
  let bytes = 0;
  try {
    for await (const chunk of gunzip as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      checkUnpackedSize(path, gunzip.bytesWritten, bytes);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${path} is a damaged gzip file (${messageOf(error)}). Fetch it again.`);
  }
}

/** Aborting the signal closes the file. */
export async function* fileChunks(path: string, signal: AbortSignal, progress?: Progress): Chunks {
  const size = await sizeOf(path);
  checkSize(path, size, 'file');
  const stream = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  signal.addEventListener('abort', () => stream.destroy());
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    checkSize(path, stream.bytesRead, 'file');
    if (size > 0) progress?.(stream.bytesRead, size);
    yield chunk;
  }
}
