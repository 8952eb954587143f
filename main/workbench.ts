import type { BrowserWindow } from 'electron';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeOutput } from '../jobs/files.js';
import { count } from '../spec/diagnostics.js';
import { EVENT_CHANNEL, type FileCommand, type Requests, type WindowEvent } from './bridge.js';
import { Dialogs } from './dialogs.js';
import { Document, exampleNames } from './document.js';
import { Runner } from './runner.js';

/** One window's document and jobs. */
export class Workbench {
  private document = Document.untitled();
  private readonly runner = new Runner();
  private readonly checker = new Runner();
  private readonly dialogs: Dialogs;
  private busy = false;

  private readonly fileCommands: Readonly<Record<FileCommand, () => Promise<unknown>>> = {
    new: () => this.replace(Document.untitled),
    open: async () => {
      const path = await this.dialogs.fileToOpen(this.folder);
      if (path) await this.replace(() => Document.open(path));
    },
    save: () => this.save(),
    saveAs: () => this.saveAs(),
    export: () => this.exportFiles(),
  };

  readonly requests: Requests = {
    start: async () => ({ document: this.document.state, examples: exampleNames() }),
    edit: async (documentId, text) => {
      if (documentId !== this.document.id) return;
      this.document.text = text;
      this.showTitle();
    },
    file: (command) => this.attempt(this.fileCommands[command]),
    openExample: (name) => this.attempt(() => this.replace(() => Document.example(name))),
    run: (request) =>
      this.runner.run(request, this.document, (progress) => this.send({ kind: 'progress', progress })),
    cancel: async () => this.runner.cancel(),
    check: (request) => this.checker.run(request, this.document),
  };

  constructor(private readonly window: BrowserWindow) {
    this.dialogs = new Dialogs(window);
    this.showTitle();
    window.on('page-title-updated', (event) => event.preventDefault());
    window.on('close', (event) => {
      if (!this.document.edited) return;
      event.preventDefault();
      void this.attempt(async () => (await this.mayDiscard()) && window.destroy());
    });
    window.on('closed', () => [this.runner, this.checker].forEach((runner) => runner.cancel()));
  }

  open(path: string): Promise<void> {
    return this.attempt(() => this.replace(() => Document.open(path)));
  }

  send(event: WindowEvent): void {
    if (!this.window.isDestroyed()) this.window.webContents.send(EVENT_CHANNEL, event);
  }

  /** Runs one command with dialogs at a time, and shows its failure. */
  private async attempt(command: () => Promise<unknown>): Promise<void> {
    if (this.busy) return;
    this.busy = true;
    try {
      await command();
    } catch (error) {
      await this.dialogs.showError(error);
    } finally {
      this.busy = false;
    }
  }

  private get folder(): string | undefined {
    return this.document.ownsPath ? dirname(this.document.path) : undefined;
  }

  private showTitle(): void {
    this.window.setTitle(`${this.document.edited ? '● ' : ''}${this.document.name} – Weft`);
  }

  private showDocument(): void {
    this.showTitle();
    this.send({ kind: 'document', document: this.document.state });
  }

  /** The new document is read last, since saving the old one may change the same file. */
  private async replace(load: () => Document): Promise<void> {
    if (!(await this.mayDiscard())) return;
    this.document = load();
    this.runner.cancel();
    this.runner.files = [];
    this.showDocument();
  }

  private async mayDiscard(): Promise<boolean> {
    if (!this.document.edited) return true;
    const question = `Save the changes to ${this.document.name}?`;
    const answer = await this.dialogs.ask(question, 'They are lost if you do not.', 'Save', "Don't Save");
    return answer === 'Save' ? this.save() : answer === "Don't Save";
  }

  private async save(): Promise<boolean> {
    if (!this.document.ownsPath) return this.saveAs();
    if (this.document.changedOnDisk) {
      const question = `Another program has changed ${this.document.name}.`;
      const answer = await this.dialogs.ask(
        question,
        'Overwriting it loses those changes.',
        'Save As',
        'Overwrite',
      );
      if (answer !== 'Overwrite') return answer === 'Save As' && this.saveAs();
    }
    return this.write(this.document.path);
  }

  private async saveAs(): Promise<boolean> {
    const path = await this.dialogs.fileToSave(join(this.folder ?? process.cwd(), this.document.name));
    return path !== undefined && this.write(path);
  }

  private write(path: string): true {
    this.document.saveAs(path);
    this.showDocument();
    this.send({ kind: 'notice', text: `Saved ${path}` });
    return true;
  }

  private async exportFiles(): Promise<void> {
    const { files } = this.runner;
    if (files.length === 0)
      return this.send({ kind: 'notice', text: 'There are no files to export: run a job first' });
    const folder = await this.dialogs.exportFolder(this.folder);
    if (!folder) return;
    const taken = files.map(({ path }) => path).filter((name) => existsSync(join(folder, name)));
    const question = `Replace ${count(taken.length, 'file')} in ${folder}?`;
    if (taken.length > 0 && !(await this.dialogs.ask(question, taken.join('\n'), 'Replace'))) return;
    for (const { path, text } of files) writeOutput({ path: join(folder, path), text });
    this.send({ kind: 'notice', text: `Wrote ${count(files.length, 'file')} to ${folder}` });
  }
}
