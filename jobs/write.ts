// The one way that files reach the disk: all of a set are written beside their places, and only then renamed.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../spec/diagnostics.js';
import { fileError } from './files.js';
import type { OutputFile } from './job.js';

type Content = Uint8Array | string;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const MAX_LINKS = 40;

function writing<Value>(path: string, act: () => Value): Value {
  try {
    return act();
  } catch (error) {
    throw error instanceof InputError ? error : fileError('write', path, error);
  }
}

/** Whether it worked. */
function attempt(act: () => void): boolean {
  try {
    act();
    return true;
  } catch {
    return false;
  }
}

/** The temporary files and new folders of one write. */
class Staging {
  private readonly temporaries: string[] = [];
  private readonly folders: string[] = [];

  /** Leaves no temporary file behind, and after a failure no folder that it made. */
  static run(work: (staging: Staging) => void): void {
    const staging = new Staging();
    try {
      work(staging);
      staging.folders.length = 0;
    } finally {
      for (const path of staging.temporaries) attempt(() => fs.unlinkSync(path));
      for (const path of staging.folders.reverse()) attempt(() => fs.rmdirSync(path));
    }
  }

  /** A whole copy of the content beside `path`, with the permissions and the owner of `old`. */
  write(path: string, content: Content, old?: fs.Stats): string {
    this.makeFolder(dirname(path));
    const temporary = this.beside(path);
    fs.writeFileSync(temporary, content, { flag: 'wx', flush: true, mode: old?.mode });
    if (old) {
      // Not every user may give a file away, and not every file system has permissions.
      attempt(() => fs.chownSync(temporary, old.uid, old.gid));
      attempt(() => fs.chmodSync(temporary, old.mode));
    }
    return temporary;
  }

  /** A second name for what is at `path`, to put it back from. */
  backUp(path: string): string {
    const backup = this.beside(path);
    // Some file systems have no hard links.
    if (!attempt(() => fs.linkSync(path, backup))) fs.copyFileSync(path, backup);
    return backup;
  }

  private beside(path: string): string {
    this.temporaries.push(join(dirname(path), `.weft-${randomUUID()}.tmp`));
    return this.temporaries.at(-1)!;
  }

  private makeFolder(path: string): void {
    const missing: string[] = [];
    for (let at = resolve(path); !fs.existsSync(at) && at !== dirname(at); at = dirname(at))
      missing.unshift(at);
    this.folders.push(...missing);
    fs.mkdirSync(path, { recursive: true });
  }
}

/** Replaces all of the files, or none. Each keeps its permissions. A symbolic link is replaced, never followed. */
export function replaceFiles(files: readonly { path: string; content: Content }[]): void {
  Staging.run((staging) => {
    const staged = files.map(({ path, content }, index) =>
      writing(path, () => {
        const old = fs.lstatSync(path, { throwIfNoEntry: false });
        if (old?.isDirectory()) throw new Error('it is a folder');
        // A rename would not ask whether the file is read-only.
        if (old?.isFile()) fs.closeSync(fs.openSync(path, 'r+'));
        const temporary = staging.write(path, content, old?.isFile() ? old : undefined);
        return {
          path,
          temporary,
          backup: old && index < files.length - 1 ? staging.backUp(path) : undefined,
        };
      }),
    );
    let done = 0;
    try {
      for (const { path, temporary } of staged) {
        writing(path, () => fs.renameSync(temporary, path));
        done++;
      }
    } catch (error) {
      for (const { path, backup } of staged.slice(0, done))
        attempt(() => (backup ? fs.renameSync(backup, path) : fs.unlinkSync(path)));
      throw error;
    }
  });
}

export function replaceFile(path: string, content: Content): void {
  replaceFiles([{ path, content }]);
}

/** Fails if the path is taken, even by a program that takes it at this very moment. */
export function createFile(path: string, content: Uint8Array): void {
  writing(path, () =>
    Staging.run((staging) => {
      const temporary = staging.write(path, content);
      if (attempt(() => fs.linkSync(temporary, path))) return;
      if (fs.lstatSync(path, { throwIfNoEntry: false }))
        throw InputError.of(`${path} already exists`, 'choose another name');
      fs.copyFileSync(temporary, path, fs.constants.COPYFILE_EXCL);
    }),
  );
}

/** Where a symbolic link leads, whether or not a file is there yet. */
export function linkTarget(path: string): string {
  let target = path;
  for (
    let links = 0;
    links < MAX_LINKS && fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink();
    links++
  )
    target = resolve(fs.realpathSync(dirname(target)), fs.readlinkSync(target));
  return target;
}

let [writers, held] = [0, undefined as NodeJS.Signals | undefined];
const hold = (signal: NodeJS.Signals): void => void (held ??= signal);

/** Ctrl-C and its like take effect only once `write` has ended, and so has tidied up. */
export async function uninterrupted<Value>(write: () => Value): Promise<Value> {
  // A program that handles a signal itself does so between writes anyway.
  if (writers++ === 0)
    for (const signal of SIGNALS) if (process.listenerCount(signal) === 0) process.on(signal, hold);
  try {
    return write();
  } finally {
    // Signals arrive when the event loop polls, which it does between two turns.
    await setImmediate();
    await setImmediate();
    if (--writers === 0 || held) for (const signal of SIGNALS) process.off(signal, hold);
    if (held) process.kill(process.pid, held);
    held = undefined;
  }
}

/** Writes to paths that the user gave: through a symbolic link, and into a device or a pipe. */
export async function writeOutputs(outputs: readonly OutputFile[]): Promise<void> {
  const streams: OutputFile[] = [];
  const files = new Map<string, { path: string; content: string }>();
  for (const { path, text } of outputs)
    writing(path, () => {
      const old = fs.statSync(path, { throwIfNoEntry: false });
      if (path === '/dev/stdout' || (old && !old.isFile() && !old.isDirectory()))
        return streams.push({ path, text });
      const target = linkTarget(path);
      if ((files.get(resolve(target))?.content ?? text) !== text)
        throw new Error('two outputs have this name');
      return files.set(resolve(target), { path: target, content: text });
    });
  await uninterrupted(() => replaceFiles([...files.values()]));
  // A pipe may wait for ever, so here Ctrl-C acts at once.
  for (const { path, text } of streams)
    writing(path, () => (path === '/dev/stdout' ? process.stdout.write(text) : fs.writeFileSync(path, text)));
}
