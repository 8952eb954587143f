import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../spec/diagnostics.js';
import { decodeText, Source } from '../spec/source.js';
import type { OutputFile } from './job.js';

const MAX_SOURCE_MEGABYTES = 64;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'part of the path is a file, not a folder',
  ENOSPC: 'the disk is full',
};

export function fileError(action: string, path: string, error: unknown): InputError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return InputError.of(`cannot ${action} ${path}: ${CAUSES[code] ?? message}`);
}

export function readSource(path: string): Source {
  return new Source(path, decodeText(readBytes(path)));
}

export function readBytes(path: string): Uint8Array {
  try {
    if (statSync(path).size > MAX_SOURCE_MEGABYTES * 2 ** 20)
      throw new Error(`it is over ${MAX_SOURCE_MEGABYTES} MB`);
    return readFileSync(path);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** The bytes of a file that is too large for `readSource`, up to 2 GB. Undefined for any other file. */
export function readOversized(path: string): Uint8Array | undefined {
  try {
    const { size } = statSync(path);
    if (size >= 2 ** 31) throw new Error('it is over 2 GB');
    return size > MAX_SOURCE_MEGABYTES * 2 ** 20 ? readFileSync(path) : undefined;
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Replaces a file in one step, so an interrupted write leaves the old one whole. */
export function writeOutput({ path, text }: OutputFile): void {
  try {
    // A device or a pipe is written to, never replaced.
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) return writeFileSync(path, text);
    mkdirSync(dirname(path), { recursive: true });
    const temporary = `${path}.${process.pid}.tmp`;
    try {
      writeFileSync(temporary, text);
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw fileError('write', path, error);
  }
}
