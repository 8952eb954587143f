import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { readSource, writeOutput } from '../jobs/files.js';
import { packagePath } from '../jobs/installation.js';
import { jobsForFile } from '../jobs/schema.js';
import { InputError } from '../spec/diagnostics.js';
import type { DocumentState } from './bridge.js';

const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');

/** The examples that some job can run. */
export function exampleNames(): string[] {
  const folder = packagePath('examples');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => jobsForFile(JOB_SCHEMAS, name).length > 0).sort();
}

let lastId = 0;

/** The text being edited. The window sends every edit here, so a crash of the page loses nothing. */
export class Document {
  readonly id = ++lastId;
  text: string;

  private constructor(
    public path: string,
    /** The file's text when it was last read or written, with its own line ends. */
    private stored: string,
    /** False for a new text and for an example, which are saved under a name that the user picks. */
    public ownsPath: boolean,
  ) {
    this.text = withLineFeeds(stored);
  }

  static untitled(): Document {
    return new Document('untitled.lotos', '', false);
  }

  static open(path: string): Document {
    const { text } = readSource(path);
    if (text.includes('\0')) throw InputError.of(`cannot open ${path}: it is not a text file`);
    return new Document(path, text, true);
  }

  static example(name: string): Document {
    if (!exampleNames().includes(name)) throw InputError.of(`there is no example named ${name}`);
    const path = join(packagePath('examples'), name);
    return new Document(path, readSource(path).text, false);
  }

  get name(): string {
    return basename(this.path);
  }

  get edited(): boolean {
    return this.text !== withLineFeeds(this.stored);
  }

  get state(): DocumentState {
    const { id, name, path, text } = this;
    return { id, name, path, text, savedText: withLineFeeds(this.stored) };
  }

  /** Whether saving would overwrite what another program has written since. */
  get changedOnDisk(): boolean {
    return existsSync(this.path) && readSource(this.path).text !== this.stored;
  }

  /** Writes UTF-8 with the line ends that the file had. A symbolic link is written through, not replaced. */
  saveAs(path: string): void {
    const text = this.stored.includes('\r\n') ? this.text.replaceAll('\n', '\r\n') : this.text;
    writeOutput({ path: existsSync(path) ? realpathSync(path) : path, text });
    this.path = path;
    this.stored = text;
    this.ownsPath = true;
  }
}
