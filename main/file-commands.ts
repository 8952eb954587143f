// Opening, saving and exporting: the commands that may need a question answered. None loses text unasked.
import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import { readAsSources } from '../jobs/project/commands.js';
import { createDatabase } from '../jobs/project/database.js';
import { writeInto, type NamedContent } from '../jobs/project/folder.js';
import { linkTarget, replaceFile } from '../jobs/write.js';
import { ConflictError, ProjectStore } from '../jobs/project/store.js';
import { count } from '../spec/words.js';
import type { WindowEvent } from './bridge.js';
import type { Dialogs } from './dialogs.js';
import type { Document } from './document.js';
import type { Drafts } from './drafts.js';
import type { Runs } from './runs.js';
import type { Settings } from './settings.js';
import type { Workspace } from './workspace.js';

export const isProject = (path: string): boolean => /\.weft$/i.test(path);

export class FileCommands {
  /** Where the next dialog starts. */
  folder: string = homedir();

  constructor(
    private readonly workspace: Workspace,
    private readonly runs: Runs,
    private readonly drafts: Drafts,
    private readonly settings: Settings,
    private readonly dialogs: Dialogs,
    private readonly send: (event: WindowEvent) => void,
  ) {}

  show({ id }: Document): string {
    this.send({ kind: 'show', source: id });
    return id;
  }

  async open(paths: readonly string[]): Promise<void> {
    for (const path of paths) {
      if (isProject(path)) await this.openProject(path);
      else this.show(this.workspace.openFile(path));
      this.visited(path);
    }
  }

  async newProject(): Promise<void> {
    const chosen = await this.dialogs.fileToSave(join(this.folder, 'project.weft'), false);
    if (chosen === undefined) return;
    const path = isProject(chosen) ? chosen : `${chosen}.weft`;
    createDatabase(path);
    await this.open([path]);
  }

  async closeProject(): Promise<boolean> {
    if (!(await this.mayDiscard(this.workspace.all.filter(({ home }) => home === 'project')))) return false;
    await this.runs.leaveProject();
    this.workspace.setProject(undefined);
    this.drafts.keep(this.workspace.drafts);
    return true;
  }

  /** Brings back the edits that a crash left unsaved, in the project or outside it. */
  recover(project: string | undefined): void {
    const documents = this.drafts.recover(project).map((draft) => this.workspace.restore(draft));
    const edited = documents.filter((document) => document.edited);
    if (edited.length === 0) return;
    edited.forEach((document) => this.show(document));
    this.notify(`Recovered unsaved edits to ${edited.map(({ name }) => name).join(', ')}`);
  }

  /** Returns the id of the last source added. */
  async addFiles(paths: readonly string[]): Promise<string | undefined> {
    return this.addSources(readAsSources(paths));
  }

  async addToProject(document: Document): Promise<boolean> {
    if (document.home === 'project' || !(await this.addSources([document]))) return false;
    if (document.home === 'unsaved' || !document.edited) this.workspace.close(document);
    return true;
  }

  async save(document: Document): Promise<boolean> {
    if (document.home === 'unsaved') return this.saveAs(document);
    try {
      this.workspace.save(document, false);
    } catch (error) {
      if (!(error instanceof ConflictError)) throw error;
      const question = `Another program has changed ${document.name}.`;
      const answer = await this.dialogs.ask(
        question,
        'Overwriting it loses those changes.',
        'Keep Both',
        'Overwrite',
      );
      if (answer !== 'Overwrite') return answer === 'Keep Both' && this.keepBoth(document);
      this.workspace.save(document, true);
    }
    return this.notify(`Saved ${document.id}`);
  }

  async saveAs(document: Document): Promise<boolean> {
    const path = await this.dialogs.fileToSave(
      document.home === 'file' ? document.id : join(this.folder, document.name),
    );
    if (path === undefined) return false;
    this.show(this.workspace.saveAs(document, path));
    this.visited(path);
    return this.notify(`Saved ${path}`);
  }

  async saveAll(documents: readonly Document[]): Promise<boolean> {
    for (const document of documents) if (document.edited && !(await this.save(document))) return false;
    return true;
  }

  /** The editor's Undo brings the edits back, so nothing is asked. */
  revert(document: Document): boolean {
    if (document.revert()) this.send({ kind: 'text', source: document.current });
    return true;
  }

  /** A project's source stays in the tree when its tab closes. */
  async close(document: Document): Promise<boolean> {
    if (!(await this.mayDiscard([document]))) return false;
    if (document.home === 'project' && document.conflict !== 'removed') return this.revert(document);
    this.workspace.close(document);
    return true;
  }

  async remove(document: Document): Promise<boolean> {
    if (document.home !== 'project') return this.close(document);
    const question = `Remove ${document.name} from the project?`;
    if (!(await this.dialogs.ask(question, 'This cannot be undone.', 'Remove'))) return false;
    this.workspace.store.removeSource(document.id);
    this.workspace.close(document);
    return true;
  }

  async mayDiscard(documents: readonly Document[]): Promise<boolean> {
    const edited = documents.filter((document) => document.edited);
    if (edited.length === 0) return true;
    const question = `Save the changes to ${edited.map(({ name }) => name).join(', ')}?`;
    const answer = await this.dialogs.ask(question, 'They are lost if you do not.', 'Save', "Don't Save");
    return answer === 'Save' ? this.saveAll(edited) : answer === "Don't Save";
  }

  async exportFiles(files: readonly NamedContent[]): Promise<void> {
    if (files.length === 0) return void this.notify('There are no files to export');
    const folder = await this.dialogs.exportFolder(this.folder);
    if (!folder) return;
    const taken = files.filter(({ name }) => lstatSync(join(folder, name), { throwIfNoEntry: false }));
    if (!(await this.mayReplace(taken, 'file', folder))) return;
    writeInto(folder, files, this.workspace.project?.path);
    this.notify(`Wrote ${count(files.length, 'file')} to ${folder}`);
  }

  async exportFile(name: string, content: string | Uint8Array): Promise<void> {
    const path = await this.dialogs.fileToSave(join(this.folder, name));
    if (path === undefined) return;
    replaceFile(linkTarget(path), content);
    this.folder = dirname(path);
    this.notify(`Wrote ${path}`);
  }

  private notify(text: string): true {
    this.send({ kind: 'notice', text });
    return true;
  }

  private visited(path: string): void {
    this.folder = dirname(path);
    this.settings.addRecent(path);
  }

  /** The new project is opened first, so that a refusal leaves the old one open. */
  private async openProject(given: string): Promise<void> {
    const path = existsSync(given) ? realpathSync(given) : given;
    if (path === this.workspace.project?.path) return;
    const store = new ProjectStore(path);
    try {
      if (!(await this.closeProject())) return;
      this.workspace.setProject(store);
    } finally {
      if (this.workspace.project !== store) store.close();
    }
    this.runs.loadProject();
    this.recover(path);
  }

  private async mayReplace(
    taken: readonly { name: string }[],
    noun: string,
    place: string,
  ): Promise<boolean> {
    const question = `Replace ${count(taken.length, noun)} in ${place}?`;
    const names = taken.map(({ name }) => name).join('\n');
    return taken.length === 0 || (await this.dialogs.ask(question, names, 'Replace')) !== undefined;
  }

  private async addSources(
    sources: readonly { name: string; content: Uint8Array }[],
  ): Promise<string | undefined> {
    const { store, documents } = this.workspace;
    const stored = new Map(store.sources().map((source) => [source.name, source]));
    const taken = sources.filter(({ name, content }) =>
      Buffer.compare(stored.get(name)?.content ?? content, content),
    );
    if (sources.length === 0 || !(await this.mayReplace(taken, 'source', 'the project'))) return undefined;
    store.atomically(() => {
      for (const { name, content } of sources)
        store.saveSource(name, content, stored.get(name)?.sha256 ?? null);
    });
    this.workspace.loadProject();
    this.notify(`Added ${count(sources.length, 'source')} to the project`);
    return this.show(documents.get(sources.at(-1)!.name)!);
  }

  /** The other program's text keeps the name, and the edits become a copy. */
  private async keepBoth(document: Document): Promise<boolean> {
    if (document.home !== 'project') return this.saveAs(document);
    this.workspace.loadProject();
    const stem = parse(document.name).name.replace(/(?<=.)\..*/, '');
    const nameOf = (n: number): string => `${stem}-${n}${document.name.slice(stem.length)}`;
    let n = 2;
    while (this.workspace.documents.has(nameOf(n))) n++;
    await this.addSources([{ name: nameOf(n), content: document.content }]);
    this.revert(document);
    return this.notify(`Saved your text as ${nameOf(n)}`);
  }
}
