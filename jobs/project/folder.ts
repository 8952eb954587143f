// Writing files so that a crash leaves the old or the new, and a name from a project cannot lead elsewhere.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../spec/diagnostics.js';
import { fileError } from '../files.js';

const MAX_NAME_BYTES = 255;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Refuses a name that could be more than one file in one folder. */
export function checkName(name: string): string {
  const hint = 'use a plain file name, without folders';
  const unfit =
    /^\.*$|^\.git$|[/\\\p{Cc}]/iu.test(name) ||
    Buffer.byteLength(name) > MAX_NAME_BYTES ||
    (process.platform === 'win32' && (WINDOWS_DEVICE.test(name) || /[:*?"<>|]|[. ]$/.test(name)));
  if (unfit) throw InputError.of(`${JSON.stringify(name)} cannot be a name in a project`, hint);
  return name;
}

/** Writes the content to disk beside `path`, then has `install` put it in place. */
function throughTemporary(path: string, content: Uint8Array | string, install: (from: string) => void): void {
  const temporary = join(dirname(path), `.weft-${randomUUID()}.tmp`);
  try {
    fs.mkdirSync(dirname(path), { recursive: true });
    try {
      fs.writeFileSync(temporary, content, { flag: 'wx', flush: true });
      install(temporary);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  } catch (error) {
    throw error instanceof InputError ? error : fileError('write', path, error);
  }
}

/** A file keeps its permissions. A symbolic link is replaced, never followed. */
export function replaceFile(path: string, content: Uint8Array | string): void {
  throughTemporary(path, content, (temporary) => {
    const old = fs.lstatSync(path, { throwIfNoEntry: false });
    if (old?.isFile()) fs.chmodSync(temporary, old.mode);
    fs.renameSync(temporary, path);
  });
}

/** Fails if the path is taken, even by a program that takes it at this very moment. */
export function createFile(path: string, content: Uint8Array): void {
  throughTemporary(path, content, (temporary) => {
    try {
      fs.linkSync(temporary, path);
    } catch {
      if (fs.lstatSync(path, { throwIfNoEntry: false }))
        throw InputError.of(`${path} already exists`, 'choose another name');
      // Some file systems have no hard links.
      fs.copyFileSync(temporary, path, fs.constants.COPYFILE_EXCL);
    }
  });
}

export interface NamedContent {
  readonly name: string;
  readonly content: Uint8Array | string;
}

/** Every name is checked before any file is written, and none may replace `project`. Returns the paths. */
export function writeInto(folder: string, files: readonly NamedContent[], project?: string): string[] {
  const paths = files.map(({ name }) => join(folder, checkName(name)));
  if (
    project &&
    paths.some((path) => fs.existsSync(path) && fs.realpathSync(path) === fs.realpathSync(project))
  )
    throw InputError.of(`this would overwrite the project ${project}`, 'choose another folder');
  const blocked = paths.find((path) => fs.existsSync(path) && fs.lstatSync(path).isDirectory());
  if (blocked) throw InputError.of(`cannot write ${blocked}: it is a folder`);
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError('write to', folder, error);
  }
  paths.forEach((path, i) => replaceFile(path, files[i].content));
  return paths;
}

/** A job's files, for `writeInto`. */
export function underBaseNames(files: readonly { path: string; text: string }[]): NamedContent[] {
  return files.map(({ path, text }) => ({ name: basename(path), content: text }));
}
