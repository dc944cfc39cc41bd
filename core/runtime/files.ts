/** Reading and writing files, with every failure put in the user's terms. */
import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { checkFileSize } from '../data/formats/cursor';
import { decodeWhole } from '../data/formats/decode';
import { type ByteSource, CHUNK_BYTES } from '../data/table';
import { InputError } from '../errors';
import { nearest, quoted } from '../words';

function similarFile(location: string): string | undefined {
  try {
    return nearest(path.basename(location), fs.readdirSync(path.dirname(location)));
  } catch {
    return undefined;
  }
}

function fileError(error: unknown, file: string, location: string, action: 'read' | 'written'): unknown {
  const { code } = error as NodeJS.ErrnoException;
  const where = { file, expression: file };
  if (error instanceof InputError || typeof code !== 'string') return error;
  if (code.startsWith('Z_'))
    return new InputError('The gzip file is damaged or cut short.', 'Copy or compress it again.', where);
  if (code === 'EISDIR') return new InputError('This is a folder, not a file.', 'Name a file.', where);
  if (code !== 'ENOENT' && code !== 'ENOTDIR') {
    return new InputError(
      `The file cannot be ${action} (${code}).`,
      'Check its name, its permissions and the free space, and that no other program has locked it.',
      where,
    );
  }
  if (action === 'written')
    return new InputError('The folder for this file does not exist.', 'Create it, or choose another.', where);
  const similar = similarFile(location);
  const suggestion = similar && file.slice(0, file.length - path.basename(location).length) + similar;
  const remedy = suggestion
    ? `Did you mean ${quoted(suggestion)}?`
    : 'Check the path. In a config it is relative to the config file.';
  return new InputError(`There is no such file (looked for ${location}).`, remedy, { ...where, suggestion });
}

export interface DataFile extends ByteSource {
  size: number;
  /** Absent for an editor's unsaved text. */
  location?: string;
  sha256(): string;
  /** Differs after the file has been written to. */
  stamp(): string;
}

function* rawChunks(location: string, last = Infinity): Generator<Buffer> {
  const descriptor = fs.openSync(location, 'r');
  const held: Buffer[] = [];
  try {
    for (;;) {
      const chunk = (held.length >= last && held.shift()) || Buffer.allocUnsafe(CHUNK_BYTES);
      if (last < Infinity) held.push(chunk);
      const length = fs.readSync(descriptor, chunk);
      if (length === 0) return;
      yield chunk.subarray(0, length);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A file on disk, unzipped on the way if it is gzipped. `file` is its name in messages. */
export function openFile(file: string, location: string): DataFile {
  const guarded = <T>(action: () => T): T => {
    try {
      return action();
    } catch (error) {
      throw fileError(error, file, location, 'read');
    }
  };
  const status = guarded(() => fs.statSync(location));
  if (!status.isFile()) {
    throw new InputError(
      `This is ${status.isDirectory() ? 'a folder' : 'a pipe or a device'}, not a file.`,
      'Name a file.',
      { file, expression: file },
    );
  }
  checkFileSize(file, status.size);
  const [head] = guarded(() => [rawChunks(location)].map(([first]) => first));
  const gzipped = head?.[0] === 0x1f && head[1] === 0x8b;
  return {
    file,
    location,
    size:
      gzipped || /^(BZh|\xfd7zXZ)/.test(head?.toString('latin1', 0, 5) ?? '') ? 8 * status.size : status.size,
    stamp: () => guarded(() => [fs.statSync(location)].map(({ size, mtimeMs }) => `${size} ${mtimeMs}`)[0]),
    sha256: () =>
      guarded(() => {
        const hash = createHash('sha256');
        for (const chunk of rawChunks(location, 1)) hash.update(chunk);
        return hash.digest('hex');
      }),
    async *chunks(last) {
      try {
        // Errors of either stream reach the loop below, so the callback has nothing to do.
        const chunks = gzipped
          ? pipeline(fs.createReadStream(location), createGunzip({ chunkSize: CHUNK_BYTES }), () => {})
          : rawChunks(location, last);
        let total = 0;
        for await (const chunk of chunks as AsyncIterable<Buffer>) {
          checkFileSize(file, (total += chunk.length));
          yield chunk;
        }
      } catch (error) {
        throw fileError(error, file, location, 'read');
      }
    },
  };
}

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

/** An editor's unsaved text. */
export function openBuffer(file: string, text: string): DataFile {
  const bytes = Buffer.from(text);
  return {
    file,
    size: bytes.length,
    stamp: () => '',
    sha256: () => sha256(bytes),
    async *chunks() {
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
    },
  };
}

export function readText(file: string): string {
  if (openFile(file, path.resolve(file)).size > 2e8)
    throw new InputError('The file is too large to be a config or a result.', 'Name the right file.', {
      file,
    });
  return decodeWhole(fs.readFileSync(file));
}

/** Writes beside the file and then renames, so that a failure leaves the old file whole. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  let temporary: string | undefined;
  try {
    const old = fs.statSync(file, { throwIfNoEntry: false });
    if (old && !old.isFile()) return fs.writeFileSync(file, content);
    const target = old ? fs.realpathSync(file) : file;
    if (old) fs.accessSync(target, fs.constants.W_OK);
    temporary = path.join(path.dirname(target), `.${randomUUID()}.tmp`);
    fs.writeFileSync(temporary, content, { mode: old?.mode, flush: true });
    // The mask for new files may have taken some of the old one's permissions away.
    if (old && fs.statSync(temporary).mode !== old.mode) fs.chmodSync(temporary, old.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    if (temporary && fs.existsSync(temporary)) fs.rmSync(temporary);
    throw fileError(error, file, file, 'written');
  }
}
