import { isAscii, isUtf8 } from 'node:buffer';
import type iconvLite from 'iconv-lite';
import { InputError } from '../../core/errors.js';
import { quoted } from '../../core/text.js';
import { MAX_ROW_CHARACTERS } from '../limits.js';
import type { ReadOptions } from '../options.js';
import { peek, startsWith, type Chunks } from './bytes.js';
import { LINE_END } from './delimited.js';
import type { KnowsHeader } from './row.js';

type Iconv = typeof iconvLite;

// Node 20's own decoder reads windows-1252 as Latin-1, and so loses the euro sign.
const loadIconv = async (): Promise<Iconv> => (await import('iconv-lite')).default;

const WESTERN = 'windows-1252';
const CODE_PAGES = [WESTERN, 'windows-1251', 'gbk', 'cp932', 'cp949', 'big5', 'windows-1250', 'windows-1254'];

/** In Western text, accented letters stand among plain ones. Other scripts come out as long runs of them. */
const NOT_WESTERN = /[^\0-\x7f\xa0]{3}|\uFFFD|[a-z][¹³¿¾¼±¶][a-z]/;

/** The encoding that the bytes themselves declare or betray. */
function wideEncoding(opening: Buffer): string | undefined {
  if (startsWith(opening, 0xff, 0xfe, 0, 0)) return 'utf-32le';
  if (startsWith(opening, 0xff, 0xfe)) return 'utf-16le';
  if (startsWith(opening, 0xfe, 0xff)) return 'utf-16be';
  if (opening[0] > 0 && opening[1] === 0 && opening[2] > 0 && opening[3] === 0) return 'utf-16le';
  if (opening[0] === 0 && opening[1] > 0 && opening[2] === 0 && opening[3] > 0) return 'utf-16be';
  return undefined;
}

/** Cuts after line ends, so that no character of UTF-8 or of a code page is cut in two. */
async function* wholeLines(chunks: Chunks): Chunks {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const end = bytes.lastIndexOf(0x0a) + 1 || bytes.lastIndexOf(0x0d) + 1;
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

/** `--encoding` is for text that is not Unicode, so that one flag suits a folder of mixed files. */
export async function* decodedText(
  path: string,
  chunks: Chunks,
  options: ReadOptions,
  knows: KnowsHeader,
  linesRead: () => number,
): AsyncGenerator<string, void> {
  if (options.encoding !== undefined && !(await loadIconv()).encodingExists(options.encoding)) {
    throw new InputError(`There is no encoding named ${quoted(options.encoding)}. Try one such as windows-1250.`);
  }
  const [opening, whole] = await peek(chunks);
  const wide = wideEncoding(opening);
  if (wide) {
    const decoder = (await loadIconv()).getDecoder(wide);
    for await (const chunk of whole) yield decoder.write(chunk);
    yield decoder.end() ?? '';
    return;
  }
  // UTF-8 until that proves wrong, and then a code page: one that is certain, or else the Western one while it fits.
  let certain = /^utf/i.test(options.encoding ?? '') ? undefined : options.encoding;
  let [isCodePage, hasUnicode] = [false, false];
  for await (const bytes of wholeLines(whole)) {
    const isPlain = isAscii(bytes);
    if (isPlain || (!isCodePage && isUtf8(bytes))) {
      hasUnicode ||= !isPlain;
      yield bytes.toString(isPlain ? 'latin1' : 'utf8');
      continue;
    }
    const iconv = await loadIconv();
    if (!isCodePage && !hasUnicode) certain ??= codePageOfHeader(bytes, iconv, knows);
    const text = iconv.decode(bytes, certain ?? WESTERN);
    const isMixed = hasUnicode || /[^\0-\x7f\uFFFD]/.test(bytes.toString('utf8'));
    if (!certain && (isMixed || NOT_WESTERN.test(text))) throw unknownEncoding(path, bytes, linesRead());
    if (!certain && !isCodePage) {
      const example = quoted(/[^,;\t\r\n"]{0,30}[^\0-\x7f][^,;\t\r\n"]*/.exec(text)?.[0] ?? '');
      options.note?.(`${path} is not UTF-8, and was read as ${WESTERN}. If ${example} looks wrong, give --encoding.`);
    }
    isCodePage = true;
    yield text;
  }
}
