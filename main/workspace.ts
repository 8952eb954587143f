// The open project and the open files. It asks no questions and knows nothing of Electron.
import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import { readBytes } from '../jobs/files.js';
import { packagePath } from '../jobs/installation.js';
import { checkName } from '../jobs/project/folder.js';
import { linkTarget, replaceFile } from '../jobs/write.js';
import { textHash, textOf } from '../jobs/project/results.js';
import { ConflictError, ProjectStore, type SavedJob } from '../jobs/project/store.js';
import { namesInput, type JobCall } from '../jobs/schema.js';
import { InputError } from '../spec/diagnostics.js';
import { Document } from './document.js';
import type { Draft } from './drafts.js';
import { exampleNames } from './examples.js';

const NOTHING = new Uint8Array();

/** Changes when a file does, also when an editor replaces it with another. */
function stampOf(path: string): string | undefined {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return undefined;
  }
}

function bytesIfReadable(path: string): Uint8Array | undefined {
  try {
    return readBytes(path);
  } catch {
    return undefined;
  }
}

export class Workspace {
  project?: ProjectStore;
  jobs: readonly SavedJob[] = [];
  readonly documents = new Map<string, Document>();
  private revision?: string;
  private readonly stamps = new Map<Document, string | undefined>();
  /** The files that runs have read and that are not open. */
  private readonly unopened = new Map<string, { stamp?: string; hash?: string }>();

  /** `onText` hears of each text that is replaced here rather than in the editor. */
  constructor(private readonly onText: (document: Document) => void) {}

  get all(): Document[] {
    return [...this.documents.values()];
  }

  get drafts(): Draft[] {
    return this.all
      .filter(({ edited }) => edited)
      .map(({ id, home, base, text }) => ({
        project: home === 'project' ? this.project!.path : undefined,
        id,
        home,
        base,
        text,
      }));
  }

  document(id: string): Document {
    const document = this.documents.get(id);
    if (!document) throw InputError.of(`${id} is not open`);
    return document;
  }

  get store(): ProjectStore {
    if (!this.project) throw InputError.of('no project is open', 'make one with File > New Project');
    return this.project;
  }

  /** Unsaved edits to the sources of the project before are dropped. */
  setProject(project: ProjectStore | undefined): void {
    this.project?.close();
    for (const document of this.all) if (document.home === 'project') this.close(document);
    [this.project, this.jobs, this.revision] = [project, [], undefined];
    if (project) this.loadProject();
  }

  /** Reads the project's sources and jobs again, after this program or another has changed them. */
  loadProject(): void {
    const { store } = this;
    const contents = new Map(store.sources().map(({ name, content }) => [name, content]));
    this.jobs = store.jobs();
    for (const document of this.all) {
      if (document.home !== 'project') continue;
      if (contents.has(document.id) || document.edited) this.absorb(document, contents.get(document.id));
      else this.close(document);
    }
    // A source whose name is a path could pass for a file outside the project.
    for (const [name, content] of contents)
      if (!this.documents.has(name) && basename(name) === name)
        this.add(new Document(name, 'project', content));
  }

  /** Takes in what other programs have changed. Says whether the project was among it. */
  refresh(): boolean {
    for (const document of this.all) if (document.home === 'file') this.refreshFile(document);
    const revision = this.project?.revision();
    if (revision === this.revision) return false;
    this.loadProject();
    this.revision = revision;
    return true;
  }

  openFile(path: string): Document {
    return this.documents.get(path) ?? this.add(this.readFile(path, 'file'));
  }

  openExample(name: string): Document {
    if (!exampleNames().includes(name)) throw InputError.of(`there is no example named ${name}`);
    const path = join(packagePath('examples'), name);
    return this.documents.get(path) ?? this.add(this.readFile(path, 'unsaved'));
  }

  /** The file that a source names. */
  openBeside({ home, id }: Document, name: string): Document {
    if (home !== 'project') {
      const path = resolve(dirname(id), name);
      const isExample = dirname(path) === packagePath('examples');
      return this.documents.get(path) ?? this.add(this.readFile(path, isExample ? 'unsaved' : 'file'));
    }
    const source = this.documents.get(basename(name));
    if (!source)
      throw InputError.of(`the project has no source ${basename(name)}`, 'add it with Project > Add Files');
    return source;
  }

  /** An empty source in the project or, without one, a text that will be offered a place in `folder`. */
  create(name: string, folder: string): Document {
    const id = this.project ? checkName(name) : join(folder, checkName(name));
    if (this.documents.has(id) || (!this.project && existsSync(id)))
      throw InputError.of(`${id} already exists`, 'choose another name');
    if (!this.project) return this.add(new Document(id, 'unsaved', NOTHING));
    this.project.saveSource(name, NOTHING, null);
    this.loadProject();
    return this.document(id);
  }

  rename(document: Document, name: string): Document {
    this.store.renameSource(document.id, name);
    this.close(document);
    this.loadProject();
    const renamed = this.document(name);
    renamed.restore(document.text, document.base);
    return renamed;
  }

  close(document: Document): void {
    this.documents.delete(document.id);
    this.stamps.delete(document);
  }

  /** Throws a `ConflictError` rather than overwrite another program's change, unless `overwrite` is set. */
  save(document: Document, overwrite: boolean): void {
    const { id, home, name } = document;
    if (home === 'file') this.refreshFile(document);
    if (!document.edited && !document.conflict) return;
    if (home === 'file' && document.conflict === 'changed' && !overwrite) throw new ConflictError(name);
    const { content } = document;
    if (home === 'project') this.store.saveSource(id, content, overwrite ? undefined : document.base);
    else this.write(id, content);
    document.absorb(content);
  }

  /** A project's source stays open beside its copy. Any other gives way to the file. */
  saveAs(document: Document, path: string): Document {
    const other = this.documents.get(path);
    if (other?.edited && other !== document)
      throw InputError.of(`${path} is open with unsaved edits`, 'save or close it first');
    if (this.project && existsSync(path) && realpathSync(path) === realpathSync(this.project.path))
      throw InputError.of(`${path} is the open project`, 'choose another name');
    const { content } = document;
    this.write(path, content);
    if (other?.home === 'file') other.absorb(content);
    if (document.home !== 'project' && document !== other) this.close(document);
    if (other?.home !== 'file') this.add(new Document(path, 'file', content));
    this.onText(this.document(path));
    return this.document(path);
  }

  /** Brings back edits from before a crash. Those whose file is gone come back as unsaved text. */
  restore({ id, home, base, text }: Draft): Document {
    const content = home === 'project' ? undefined : bytesIfReadable(id);
    let document = this.documents.get(id);
    if (!document) {
      document = this.add(
        new Document(id, content || home === 'project' ? home : 'unsaved', content ?? NOTHING),
      );
      if (home === 'project') document.absorb(undefined);
    }
    document.restore(text, document.home === 'unsaved' ? document.base : base);
    this.onText(document);
    return document;
  }

  /** What a job on this source reads in place of files. A project's job reads nothing else. */
  textsFor(id: string): { texts: Record<string, string>; sealed: boolean } {
    const sealed = this.document(id).home === 'project';
    const visible = this.all.filter(({ home }) => (home === 'project') === sealed);
    return { texts: Object.fromEntries(visible.map((each) => [each.id, each.text])), sealed };
  }

  /** Outside a project, the other files that a call names are looked for beside its first input. */
  resolved(call: JobCall): JobCall {
    const [first] = call.inputs;
    const schema = JOB_SCHEMAS.find(({ command }) => command === call.command);
    if (!schema || !isAbsolute(first)) return call;
    const beside = (name: string): string => resolve(dirname(first), name);
    const files = schema.inputs.filter(({ rest }) => !rest).length;
    const inputs = call.inputs.map((input, i) =>
      i < files || existsSync(beside(input)) ? beside(input) : input,
    );
    const options = Object.entries(call.options).map(([key, value]) => [
      key,
      Object.hasOwn(schema.options, key) && namesInput(schema.options[key]) ? beside(String(value)) : value,
    ]);
    return { ...call, inputs, options: Object.fromEntries(options) };
  }

  /** The `textHash` of what a job would read under this path now. */
  hashNow(path: string): string | undefined {
    const document = this.documents.get(path);
    if (document || !isAbsolute(path)) return document?.textHash;
    const stamp = stampOf(path);
    if (this.unopened.get(path)?.stamp !== stamp) {
      const content = bytesIfReadable(path);
      this.unopened.set(path, { stamp, hash: content && textHash(textOf(content)) });
    }
    return this.unopened.get(path)?.hash;
  }

  private add(document: Document): Document {
    this.documents.set(document.id, document);
    return document;
  }

  private readFile(path: string, home: 'file' | 'unsaved'): Document {
    const document = new Document(path, home, readBytes(path));
    if (document.text.includes('\0')) throw InputError.of(`cannot open ${path}: it is not a text file`);
    return document;
  }

  /** A symbolic link that the user opened is written through, not replaced. */
  private write(path: string, content: Uint8Array): void {
    replaceFile(linkTarget(path), content);
  }

  private refreshFile(document: Document): void {
    const stamp = stampOf(document.id);
    if (this.stamps.has(document) && this.stamps.get(document) === stamp) return;
    this.stamps.set(document, stamp);
    this.absorb(document, bytesIfReadable(document.id));
  }

  private absorb(document: Document, content: Uint8Array | undefined): void {
    if (document.absorb(content)) this.onText(document);
  }
}
