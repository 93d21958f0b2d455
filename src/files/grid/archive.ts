import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { InputError, messageOf, type Progress } from '../../core/errors.js';
import { checkUnpackedSize, MAX_ROW_CHARACTERS } from '../limits.js';
import type { Chunks } from './bytes.js';
import type { Batches, GridRow } from './row.js';

export interface XmlHandlers {
  open?(name: string, attributes: Record<string, string>): void;
  /** `take` gives the text of the `v` and `t` elements since it was last called. */
  close?(name: string, take: () => string): void;
}

const MAX_PARTS = 100_000;
const MAX_DEPTH = 100;

function damaged(path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(`${path} is a damaged workbook or zip archive (${messageOf(error)}). Fetch or save it again.`);
}

/** A zip archive: of tables, or of the XML parts of an xlsx workbook. Parts are streamed, never held whole. */
export class Archive {
  private constructor(
    readonly path: string,
    private readonly zip: yauzl.ZipFile,
    private readonly parts: Map<string, yauzl.Entry>,
  ) {}

  /** `bytes` is the content of an archive that lies inside another, and so has no file of its own. */
  static async open(path: string, bytes: Buffer | undefined, signal: AbortSignal): Promise<Archive> {
    try {
      const zip = await (bytes ? yauzl.fromBufferPromise(bytes) : yauzl.openPromise(path, { autoClose: false }));
      signal.addEventListener('abort', () => zip.close());
      if (zip.entryCount > MAX_PARTS) throw new Error(`it has over ${MAX_PARTS} parts`);
      const parts = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) parts.set(entry.fileName.toLowerCase(), entry);
      return new Archive(path, zip, parts);
    } catch (error) {
      throw damaged(path, error);
    }
  }

  /** The names of the files in it. The caller reads them all, so the limit on unpacking holds for their sum. */
  names(): string[] {
    const entries = [...this.parts.values()];
    const bytes = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    checkUnpackedSize(this.path, this.zip.fileSize, bytes);
    return entries.map((entry) => entry.fileName).sort();
  }

  async *unpacked(part: string): Chunks {
    const entry = this.parts.get(part.toLowerCase());
    if (!entry) return;
    checkUnpackedSize(this.path, entry.compressedSize, entry.uncompressedSize);
    try {
      yield* (await this.zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>;
    } catch (error) {
      throw damaged(this.path, error);
    }
  }

  /** The declared size, which the zip reader holds the part to. */
  sizeOf(part: string): number | undefined {
    return this.parts.get(part.toLowerCase())?.uncompressedSize;
  }

  /** Parses an XML part. After each piece, it passes on the rows that the handlers have put into `rows`. */
  async *stream(part: string, handlers: XmlHandlers, rows: GridRow[], progress?: Progress): Batches {
    const size = this.sizeOf(part);
    if (size === undefined) return;
    const parser = new SaxesParser();
    const decoder = new TextDecoder();
    let [bytes, bytesAtLastTag, depth] = [0, 0, 0];
    let [text, isWanted, isPhonetic] = ['', false, false];
    const enter = (tag: string, isOpen: boolean): string => {
      const name = tag.slice(tag.indexOf(':') + 1);
      // The phonetic guides of Japanese text are no part of it.
      if (name === 'rPh') isPhonetic = isOpen;
      isWanted = isOpen && !isPhonetic && (name === 'v' || name === 't');
      return name;
    };
    const take = (): string => {
      const taken = text;
      text = '';
      return taken.replaceAll('_x000D_', '');
    };
    parser.on('opentag', (tag) => {
      if (++depth > MAX_DEPTH) throw new Error('its XML is nested too deeply');
      bytesAtLastTag = bytes;
      const name = enter(tag.name, true);
      handlers.open?.(name, tag.attributes);
    });
    parser.on('text', (more) => isWanted && handlers.close && (text += more));
    parser.on('closetag', (tag) => {
      depth--;
      const name = enter(tag.name, false);
      handlers.close?.(name, take);
    });
    try {
      for await (const chunk of this.unpacked(part)) {
        bytes += chunk.length;
        parser.write(decoder.decode(chunk, { stream: true }));
        if (bytes - bytesAtLastTag > 4 * MAX_ROW_CHARACTERS) throw new Error('a cell is over the limit of 1 MiB');
        progress?.(bytes, size);
        yield rows.splice(0);
      }
      parser.close();
    } catch (error) {
      throw damaged(this.path, error);
    }
  }

  async read(part: string, handlers: XmlHandlers): Promise<void> {
    const pieces = this.stream(part, handlers, []);
    while (!(await pieces.next()).done);
  }
}
