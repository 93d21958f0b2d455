// From the bytes of a text file to its lines, in whatever encoding it was saved.
import { isAscii, isUtf8 } from 'node:buffer';
import type iconvLite from 'iconv-lite';
import { InputError } from '../../core/errors.js';
import { quoted } from '../../core/text.js';
import { MAX_ROW_CHARACTERS } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { CHUNK_BYTES, peek, type Chunks } from './bytes.js';
import type { KnowsHeader } from './row.js';

type Iconv = typeof iconvLite;
export type Lines = AsyncGenerator<string[], void>;

// Node 20's own decoder reads windows-1252 as Latin-1, and so loses the euro sign.
const loadIconv = async (): Promise<Iconv> => (await import('iconv-lite')).default;

const LINE_END = /\r\n?|\n/;
const WESTERN = 'windows-1252';
const CODE_PAGES = [WESTERN, 'windows-1251', 'gbk', 'cp932', 'cp949', 'big5', 'windows-1250', 'windows-1254'];

/** In Western text, accented letters stand among plain ones. Other scripts come out as long runs of them. */
const NOT_WESTERN = /[^\0-\x7f\xa0]{3}|\uFFFD|[a-z][¹³¿¾¼±¶][a-z]/;

/** Each is known by its byte-order mark, or by the zeros between its letters. */
const WIDE_ENCODINGS = Object.entries({
  'utf-32le': /^\xff\xfe\0\0/,
  'utf-16le': /^(\xff\xfe|[^\0]\0[^\0]\0)/,
  'utf-16be': /^(\xfe\xff|\0[^\0]\0[^\0])/,
});

/** Says what a file is, if it begins like another format. Control characters show binary data. */
function otherFormat(opening: string): string | undefined {
  if (/^(%PDF|PAR1|SQLite format)/.test(opening) || opening.split(/[^\0\t-\uffff]/).length > 5)
    return 'not a table that Tailwatch reads. Give CSV, TSV, xlsx or xls, or a zip of them.';
  if (/^\s*<(!doctype|html|\?xml|table|head|body)/i.test(opening))
    return 'HTML or XML, not a table: perhaps a failed download. Save it as CSV or xlsx.';
  if (opening.startsWith('version https://git-lfs')) return 'a Git LFS pointer, not the file itself. Run git lfs pull.';
  if (!/^\s*(\[\s*)?\{\s*"/.test(opening)) return undefined;
  return `JSON, not a table. Download it as CSV. It begins: ${opening.trim().slice(0, 200).replace(/\s+/g, ' ')}`;
}

/** Turns UTF-16 and UTF-32 into UTF-8, and passes anything else on as it is. */
async function* narrowed(source: Chunks): Chunks {
  const [opening, chunks] = await peek(source);
  const [encoding] = WIDE_ENCODINGS.find(([, mark]) => mark.test(opening)) ?? [];
  if (!encoding) return yield* chunks;
  const iconv = await loadIconv();
  const [decoder, encoder] = [iconv.getDecoder(encoding), iconv.getEncoder('utf8')];
  for await (const chunk of chunks) yield encoder.write(decoder.write(chunk));
}

/** Cuts after line ends, so that no character is cut in two. A small file stays whole, as evidence of its form. */
async function* wholeLines(chunks: Chunks): Chunks {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    // A carriage return at the very end may be the first half of a line end.
    const end = bytes.length < CHUNK_BYTES ? 0 : bytes.lastIndexOf('\n') + 1 || bytes.lastIndexOf('\r', -2) + 1;
    const cut = bytes.length - end > 4 * MAX_ROW_CHARACTERS ? bytes.length : end;
    rest = bytes.subarray(cut);
    if (cut > 0) yield bytes.subarray(0, cut);
  }
  yield rest;
}

/** The code page that turns the header into words we know. Signs do not count in a header, so they say nothing of it. */
function codePageOfHeader(bytes: Buffer, iconv: Iconv, knows: KnowsHeader): string | undefined {
  const isKnown = (title: string): boolean => /(?![a-z])\p{L}/iu.test(title) && !/\uFFFD/.test(title) && knows(title);
  const titlesIn = (codePage: string): string[] => iconv.decode(bytes.subarray(0, 4096), codePage).split(/[,;\t|\r\n]/);
  return CODE_PAGES.find((codePage) => titlesIn(codePage).some(isKnown));
}

function unknownEncoding(path: string, bytes: Buffer, linesBefore: number): InputError {
  const lines = bytes.toString('latin1').split(LINE_END);
  const at = lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')));
  return new InputError(
    `${path} line ${linesBefore + Math.max(at, 0) + 1} is not UTF-8, and its encoding cannot be told. Save the file as ` +
      'UTF-8, or name its code page, as in --encoding windows-1251 (or windows-1252, gbk, cp932, cp949).',
  );
}

/** A file's lines, in batches. `--encoding` is for text that is not Unicode, so that one flag suits mixed files. */
export async function* textLines(path: string, chunks: Chunks, options: ReadOptions, knows: KnowsHeader): Lines {
  if (options.encoding !== undefined && !(await loadIconv()).encodingExists(options.encoding)) {
    throw new InputError(`There is no encoding named ${quoted(options.encoding)}. Try one such as windows-1250.`);
  }
  // UTF-8 until that proves wrong, and then a code page: one that is certain, or else the Western one while it fits.
  let certain = /^utf/i.test(options.encoding ?? '') ? undefined : options.encoding;
  let [isCodePage, hasUnicode, linesRead] = [false, false, 0];
  const fromCodePage = (bytes: Buffer, iconv: Iconv): string => {
    if (!isCodePage && !hasUnicode) certain ??= codePageOfHeader(bytes, iconv, knows);
    const text = iconv.decode(bytes, certain ?? WESTERN);
    const isMixed = hasUnicode || /[^\0-\x7f\uFFFD]/.test(bytes.toString('utf8'));
    if (!certain && (isMixed || NOT_WESTERN.test(text))) throw unknownEncoding(path, bytes, linesRead);
    if (!certain && !isCodePage) {
      const example = quoted(/[^,;\t\r\n"]{0,30}[^\0-\x7f][^,;\t\r\n"]*/.exec(text)?.[0] ?? '');
      options.note?.(`${path} is not UTF-8, and was read as ${WESTERN}. If ${example} looks wrong, give --encoding.`);
    }
    isCodePage = true;
    return text;
  };
  for await (const bytes of wholeLines(narrowed(chunks))) {
    const format = linesRead === 0 && otherFormat(bytes.toString('utf8', 0, 1024));
    if (format) throw new InputError(`${path} is ${format}`);
    const isUnicode = isCodePage ? isAscii(bytes) : isUtf8(bytes);
    hasUnicode ||= isUnicode && !isAscii(bytes);
    const text = isUnicode ? bytes.toString('utf8') : fromCodePage(bytes, await loadIconv());
    const lines = text.split(text.includes('\r') ? LINE_END : '\n');
    if (lines.at(-1) === '') lines.pop();
    linesRead += lines.length;
    if (lines.length > 0) yield lines;
  }
}
