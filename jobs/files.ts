// Finding and reading the files that a job is given.
import { isAscii } from 'node:buffer';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { Diagnostics, InputError } from '../spec/diagnostics.js';
import { Source } from '../spec/source.js';
import { decodeInPieces, decodeText, wideEncoding, withLineFeeds, withPlainSpaces } from '../spec/text.js';

const MAX_SOURCE_MEGABYTES = 64;
const MAX_BYTES = MAX_SOURCE_MEGABYTES * 2 ** 20;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied, or another program has it open',
  EBUSY: 'another program has it open',
  EROFS: 'the disk is read-only',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'part of the path is a file, not a folder',
  ENAMETOOLONG: 'its name is too long',
  ELOOP: 'its symbolic links form a loop',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would pass the limit on the size of a file',
  EPIPE: 'its reader has gone',
};

export function fileError(action: string, path: string, error: unknown): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return InputError.of(`cannot ${action} ${path}: ${CAUSES[code] ?? message}`);
}

/** Whether reading failed for want of the file. One that is there must not be passed over. */
export function isMissing(error: unknown): boolean {
  return (
    error instanceof InputError && /no such (file|source)$|not a folder$/.test(error.diagnostics[0].message)
  );
}

/** The path of a file that another one names, perhaps with the backslashes of Windows. */
export function besideFile(path: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(path), name.replaceAll('\\', '/'));
}

/** `name` itself, or else the only one that differs just in how accents and spaces are coded, or in its extension's case. */
export function sameFileName(name: string, names: readonly string[]): string | undefined {
  if (names.includes(name)) return name;
  const likeness = (text: string): string =>
    withPlainSpaces(text.normalize()).replace(/(\.\w+)+$/, (extension) => extension.toLowerCase());
  const alike = names.filter((other) => likeness(other) === likeness(name));
  return alike.length === 1 ? alike[0] : undefined;
}

/** Windows and macOS find a file under such other spellings themselves, so folders from there rely on it. */
function onDisk(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path;
  try {
    const folder = onDisk(dirname(path));
    const name = sameFileName(basename(path), readdirSync(folder));
    return name === undefined ? path : join(folder, name);
  } catch {
    return path;
  }
}

export function readSource(path: string): Source {
  return textSource(path, readText(path));
}

/** As the editor shows it. */
export function readText(path: string): string {
  return withLineFeeds(decodeText(readBytes(onDisk(path))));
}

export function textSource(path: string, text: string): Source {
  const source = new Source(path, text);
  const start = text.indexOf('\0');
  if (start < 0) return source;
  const hint = /^PK\W\W/.test(text)
    ? 'unpack an archive, and save a spreadsheet as CSV'
    : 'it holds a NUL character; save it as UTF-8 text';
  return new Diagnostics(source).fatal({ start, end: start + 1 }, 'this is not a text file', hint);
}

export function readBytes(path: string): Uint8Array {
  try {
    const stats = statSync(path);
    const bytes = stats.size > MAX_BYTES ? undefined : stats.isFile() ? readFileSync(path) : readStream(path);
    if (!bytes) throw new Error(`it is over ${MAX_SOURCE_MEGABYTES} MB`);
    return bytes;
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** A pipe does not tell its size. Undefined once it passes the limit. */
function readStream(path: string): Uint8Array | undefined {
  const [file, bytes] = [openSync(path, 'r'), Buffer.allocUnsafe(MAX_BYTES + 1)];
  try {
    for (let size = 0; size < bytes.length;) {
      const more = readSync(file, bytes, size, bytes.length - size, null);
      if (more === 0) return Buffer.from(bytes.subarray(0, size));
      size += more;
    }
    return undefined;
  } finally {
    closeSync(file);
  }
}

/** The text, as UTF-8, of a file that is too large for `readSource`, up to 2 GB. Undefined for any other file. */
export function readOversized(path: string): Uint8Array | undefined {
  try {
    const found = onDisk(path);
    const { size } = statSync(found);
    if (size >= 2 ** 31) throw new Error('it is over 2 GB');
    if (size <= MAX_BYTES) return undefined;
    const bytes = readFileSync(found);
    if (isAscii(bytes) && !wideEncoding(bytes)) return bytes;
    // A piece may end between CR and LF, so line ends are left to the reader.
    const utf8 = Buffer.concat(decodeInPieces(bytes, (text) => Buffer.from(withPlainSpaces(text))));
    if (utf8.length >= 2 ** 31) throw new Error('it is over 2 GB as UTF-8');
    return utf8;
  } catch (error) {
    throw fileError('read', path, error);
  }
}
