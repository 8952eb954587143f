// Writing a project's files to a folder, so that a name from the project cannot lead elsewhere.
import { existsSync, mkdirSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../spec/diagnostics.js';
import { fileError } from '../files.js';
import { replaceFiles } from '../write.js';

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

export interface NamedContent {
  readonly name: string;
  readonly content: Uint8Array | string;
}

/** Every name is checked before any file is written, and none may replace `project`. Returns the paths. */
export function writeInto(folder: string, files: readonly NamedContent[], project?: string): string[] {
  const paths = files.map(({ name }) => join(folder, checkName(name)));
  if (project && paths.some((path) => existsSync(path) && realpathSync(path) === realpathSync(project)))
    throw InputError.of(`this would overwrite the project ${project}`, 'choose another folder');
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError('write to', folder, error);
  }
  replaceFiles(paths.map((path, i) => ({ path, content: files[i].content })));
  return paths;
}

/** A job's files, for `writeInto`. */
export function underBaseNames(files: readonly { path: string; text: string }[]): NamedContent[] {
  return files.map(({ path, text }) => ({ name: basename(path), content: text }));
}
