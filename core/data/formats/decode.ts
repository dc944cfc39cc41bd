/** Bytes to text. */
import { InputError } from '../../errors';
import type { Note } from '../../notes';
import { census } from '../../numeric/census';
import { quoted } from '../../words';
import { FORMATS_READ } from '../extensions';
import type { ByteSource } from '../table';

/** Windows-1252's 0x80 to 0x9F, which Node 20's decoder takes for Latin-1's control characters. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const CR = 13;

export type Decode = (bytes?: Uint8Array, more?: boolean) => string;

/** A decoder that throws a TypeError on bytes that are not of the encoding. */
export function decoder(encoding: string): Decode {
  const inner = new TextDecoder(encoding, { fatal: true });
  const mend = inner.encoding === 'windows-1252';
  return (bytes, more = false) => {
    const text = inner.decode(bytes, { stream: more });
    return mend ? text.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]) : text;
  };
}

/** The encoding that a byte-order mark declares, or that UTF-16's zero bytes give away. */
function markedEncoding(head: Uint8Array): string | undefined {
  if (head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf) return 'utf-8';
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const zeros = [0, 0];
  const length = Math.min(head.length, 4096);
  for (let i = 0; i < length; i++) if (head[i] === 0) zeros[i % 2]++;
  if (zeros[1] > length / 4 && zeros[0] < length / 20) return 'utf-16le';
  return zeros[0] > length / 4 && zeros[1] < length / 20 ? 'utf-16be' : undefined;
}

/** Text that is whole in memory, in whichever of the usual encodings fits. */
export function decodeWhole(bytes: Uint8Array): string {
  try {
    return decoder(markedEncoding(bytes) ?? 'utf-8')(bytes);
  } catch {
    return decoder('windows-1252')(bytes);
  }
}

export async function firstChunk(source: ByteSource): Promise<Uint8Array> {
  for await (const chunk of source.chunks()) return chunk;
  return new Uint8Array();
}

/** Decodes a file chunk by chunk, with every kind of line end made "\n". A call without a chunk ends it. */
export function lineDecoder(encoding: string): (chunk?: Uint8Array) => string {
  const decode = decoder(encoding);
  let held = '';
  return (chunk) => {
    const all = held + decode(chunk, chunk !== undefined);
    held = !chunk ? '' : all.endsWith('\r\r') ? '\r\r' : all.endsWith('\r') ? '\r' : '';
    const text = all.slice(0, all.length - held.length);
    return text.includes('\r') ? text.replace(/\r\r\n|\r\n?/g, '\n') : text;
  };
}

/** Whether every byte below 128 is that ASCII character, wherever it stands. */
export const extendsAscii = (encoding: string): boolean =>
  /^(utf-8|windows-125\d|iso-8859-\d+)$/.test(encoding);

/** Decodes single cells, in an encoding that extends ASCII. Short ones are not worth a call of the decoder. */
export function stretchDecoder(encoding: string): (bytes: Uint8Array, start: number, end: number) => string {
  const decode = decoder(encoding);
  return (bytes, start, end) => {
    let text = '';
    let at = start;
    if (end - start <= 12) for (; at < end && bytes[at] < 128; at++) text += String.fromCharCode(bytes[at]);
    return at === end ? text : decode(bytes.subarray(start, end));
  };
}

export interface Survey {
  encoding: string;
  /** No fewer than the file has. */
  lineCount: number;
  /** The file's first lines, each whole. */
  head: string;
  /** What the user should know of an encoding that was only guessed. */
  note?: Note;
}

/** What Windows-1252 makes of UTF-8's accented letters and quotation marks. */
const MISREAD_UTF8 = new RegExp(`[ÂÃ][\xa0-\xbf${WINDOWS_1252}]|â€`);

/** The word around the first match, in quotes. */
function wordWith(text: string, pattern: RegExp): string | undefined {
  const at = text.search(pattern);
  if (at < 0) return undefined;
  return quoted(
    text.slice(Math.max(at - 15, 0), at).replace(/^[^]*[\s,;|"]/, '') +
      text.slice(at, at + 15).replace(/[\n\t ,;|"][^]*/, ''),
  );
}

/** Any bytes are valid Windows-1252, so only the user can tell whether that guess is right. This finds a word to show. */
class Guess {
  private accented?: string;
  private misread?: string;

  read(text: string): void {
    this.accented ??= wordWith(text, /[\x80-\uffff]/);
    this.misread ??= wordWith(text, MISREAD_UTF8);
  }

  note(file: string): Note {
    return this.misread
      ? {
          level: 'warning',
          message: `${file} mixes UTF-8 with another encoding, so some text is garbled, as in ${this.misread}, and one name may count as two. Save it again in one encoding.`,
        }
      : {
          level: 'info',
          message: `${file} is not UTF-8, and was read as Windows-1252. If ${this.accented} is garbled, set "encoding" under "data".`,
        };
  }
}

async function surveyAs(source: ByteSource, encoding: string, guess?: Guess): Promise<Survey> {
  let lineCount = 1;
  let head = '';
  let complete = true;
  const read = (text: string): void => {
    const zero = text.indexOf('\0');
    if (zero >= 0) {
      throw new InputError(
        'The file holds a zero byte, so it is damaged or is not text.',
        `Censtat reads ${FORMATS_READ}: save the data as one of those.`,
        { file: source.file, line: lineCount + text.slice(0, zero).split('\n').length - 1 },
      );
    }
    if (head.length < 2 ** 16 || (lineCount < 50 && head.length < 2 ** 23)) head += text;
    else if (text) complete = false;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lineCount++;
    guess?.read(text);
  };
  const decode = lineDecoder(encoding);
  // ASCII needs no decoding to be trusted, unless the decoder is in the middle of a character or a line end.
  let between = false;
  for await (const chunk of source.chunks(1)) {
    const counted = between && !complete ? census(chunk) : undefined;
    if (counted?.simple) lineCount += counted.lineFeeds;
    else read(decode(chunk));
    const last = chunk[chunk.length - 1];
    between = extendsAscii(encoding) && last < 128 && last !== CR;
  }
  read(decode());
  if (!complete) head = head.slice(0, head.lastIndexOf('\n') + 1);
  return { encoding, lineCount, head, note: guess?.note(source.file) };
}

export function encodingNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label.replace(/^utf-?8-(sig|bom)$/i, 'utf-8').replace(/^latin-1$/i, 'latin1'))
      .encoding;
  } catch {
    return undefined;
  }
}

export function knownEncoding(label: string, file: string): string {
  const encoding = encodingNamed(label);
  if (encoding) return encoding;
  throw new InputError(
    `"${label}" is not a known encoding.`,
    'Use a name such as "utf-8", "utf-16le" or "windows-1252".',
    { file, option: 'encoding' },
  );
}

/** One pass over the whole file: an encoding can only be trusted once every byte has fitted it. */
export async function surveyText(source: ByteSource, stated?: string): Promise<Survey> {
  const marked = markedEncoding(await firstChunk(source));
  const eitherEnd = stated !== undefined && /^utf-?16$/i.test(stated);
  const declared = eitherEnd ? (marked ?? 'utf-16le') : stated ? knownEncoding(stated, source.file) : marked;
  try {
    return await surveyAs(source, declared ?? 'utf-8');
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    if (!declared) return surveyAs(source, 'windows-1252', new Guess());
    throw new InputError(
      `The file is not valid ${declared}.`,
      'Set "encoding" under "data" to the one it has, or save it again as UTF-8.',
      { file: source.file, option: 'encoding' },
    );
  }
}
