// One window's state, and the answers to its requests.
import { app, clipboard, Menu, nativeTheme, type BrowserWindow } from 'electron';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { csvTable } from '../jobs/tables.js';
import { underBaseNames } from '../jobs/project/folder.js';
import type { ResultBody } from '../jobs/project/results.js';
import {
  EVENT_CHANNEL,
  type FileCommand,
  type Requests,
  type WindowEvent,
  type WorkspaceState,
} from './bridge.js';
import { COMMANDS } from './commands.js';
import { describeError, Dialogs } from './dialogs.js';
import { Drafts } from './drafts.js';
import { exampleCall, exampleNames } from './examples.js';
import { FileCommands, isProject } from './file-commands.js';
import { Lane } from './lane.js';
import { createMenu } from './menu.js';
import { Runs } from './runs.js';
import type { Settings } from './settings.js';
import { Workspace } from './workspace.js';

/** Polling sees a file that is replaced, or on a network drive, where a watcher does not. */
const POLL_MS = 400;
const START_WAIT_MS = 500;
const DRAFT_DELAY_MS = 250;
/** A longer file can be exported, but is not sent to the window. */
const MAX_SHOWN_LENGTH = 2 ** 23;

function shown({ result, texts }: ResultBody): ResultBody {
  const files = result.files.map((file) =>
    file.text.length > MAX_SHOWN_LENGTH ? { ...file, text: '' } : file,
  );
  return { texts, result: { ...result, files } };
}

export class Workbench {
  private readonly workspace = new Workspace(({ current }) => this.send({ kind: 'text', source: current }));
  private readonly drafts = new Drafts(join(app.getPath('userData'), 'drafts'));
  private readonly lanes = {
    check: new Lane('foreground'),
    study: new Lane('background'),
    explore: new Lane('foreground'),
  };
  private readonly runs = new Runs(this.workspace, {
    changed: () => this.publish(),
    progress: (run, progress) => this.send({ kind: 'progress', run, progress }),
    failed: (error) => this.warn('The result was not kept', error),
  });
  private readonly dialogs: Dialogs;
  private readonly files: FileCommands;
  /** Commands that may open dialogs take turns. */
  private queue: Promise<unknown> = Promise.resolve();
  /** What was last sent or shown, so that only changes are. */
  private readonly last: { state?: string; recent?: string; show?: string; notice?: string } = {};
  private readonly begun: Promise<void>;
  private hasStarted = false;
  private draftTimer?: NodeJS.Timeout;

  private readonly fileCommands: Readonly<Record<FileCommand, () => Promise<unknown>>> = {
    open: async () => this.files.open(await this.dialogs.filesToOpen(this.files.folder, 'known')),
    newProject: () => this.files.newProject(),
    closeProject: () => this.files.closeProject(),
    addFiles: async () =>
      this.workspace.store && this.files.addFiles(await this.dialogs.filesToOpen(this.files.folder, 'any')),
    exportSources: () => this.files.exportFiles(this.workspace.store.sources()),
    saveAll: () => this.files.saveAll(this.workspace.all),
  };

  readonly requests: Requests = {
    start: async () => {
      // A slow project is waited for, but not a dialog about a file that cannot be opened.
      await Promise.race([this.begun, delay(START_WAIT_MS)]);
      const { show, notice } = this.last;
      this.last.show = undefined;
      this.hasStarted = true;
      const remembered = this.settings.values.page;
      return { state: this.state, show, notice, examples: exampleNames(), commands: COMMANDS, remembered };
    },
    file: async (command) => void (await this.attempt(this.fileCommands[command])),
    source: async (command, id) =>
      (await this.attempt(() => this.files[command](this.workspace.document(id)))) ?? false,
    read: async (id) => this.workspace.documents.get(id)?.current,
    edit: async (source) => {
      this.workspace.documents.get(source.id)?.edit(source);
      this.draftTimer ??= setTimeout(() => this.keepDrafts(), DRAFT_DELAY_MS);
      this.publish();
    },
    create: (name) =>
      this.attempt(() => void this.files.show(this.workspace.create(name, this.files.folder))),
    rename: (id, name) =>
      this.attempt(() => void this.files.show(this.workspace.rename(this.workspace.document(id), name))),
    openExample: (name) => this.attempt(() => exampleCall(this.workspace.openExample(name))),
    openBeside: (id, name) =>
      this.attempt(() => this.workspace.openBeside(this.workspace.document(id), name).id),
    pickBeside: (id) =>
      this.attempt(async () => {
        const [path] = await this.dialogs.filesToOpen(this.files.folder, 'any');
        if (path === undefined) return undefined;
        if (this.workspace.document(id).home !== 'project') return this.workspace.openFile(path).id;
        return this.files.addFiles([path]);
      }),
    openRecent: (path) => this.open(this.settings.values.recent.filter((recent) => recent === path)),
    drop: (paths) =>
      this.workspace.project && !paths.some(isProject)
        ? this.attempt(async () => void (await this.files.addFiles(paths)))
        : this.open(paths),

    run: (call, job, live) => this.attempt(() => this.runs.start(call, job, live)),
    cancel: async (run) => {
      this.runs.cancel(run);
      this.publish();
    },
    result: async (run) => {
      try {
        return shown(this.runs.body(run));
      } catch (error) {
        return void this.warn('The result cannot be shown', error);
      }
    },
    removeRun: (run) => this.attempt(() => this.runs.remove(run)),
    exportRun: (run) =>
      this.attempt(() => this.files.exportFiles(underBaseNames(this.runs.body(run).result.files))),
    saveJob: (name, call) => this.changeProject(() => this.workspace.store.saveJob({ name, call })),
    removeJob: (name) => this.changeProject(() => this.workspace.store.removeJob(name)),
    ask: async (lane, { run, ...question }) => {
      if (run === undefined && !this.workspace.documents.has(question.inputs[0]))
        return { kind: 'cancelled' };
      const texts =
        run === undefined
          ? this.workspace.textsFor(question.inputs[0])
          : { texts: this.runs.body(run).texts, sealed: true };
      const { inputs } = run === undefined ? this.workspace.resolved({ ...question, options: {} }) : question;
      return this.lanes[lane].ask({ ...question, inputs, ...texts });
    },

    saveFigure: (name, content) => this.attempt(() => this.files.exportFile(name, content)),
    saveTable: (name, rows) => this.attempt(async () => this.files.exportFile(name, await csvTable(rows))),
    copy: async (text) => clipboard.writeText(text),
    setTheme: async (theme) => this.settings.update({ theme: (nativeTheme.themeSource = theme) }),
    remember: async (page) => this.settings.update({ page }),
  };

  constructor(
    private readonly window: BrowserWindow,
    private readonly settings: Settings,
    paths: readonly string[],
  ) {
    this.dialogs = new Dialogs(window);
    const { workspace, runs, drafts, dialogs } = this;
    this.files = new FileCommands(workspace, runs, drafts, settings, dialogs, (event) => this.send(event));
    const poll = setInterval(() => this.refresh(), POLL_MS);
    window.on('page-title-updated', (event) => event.preventDefault());
    window.on('closed', () => clearInterval(poll));
    window.on('close', (event) => {
      event.preventDefault();
      void this.attempt(() => this.quit());
    });
    this.begun = this.begin(paths);
  }

  /** Opens what the command line names or, without any, what was open last time. */
  private async begin(paths: readonly string[]): Promise<void> {
    const earlier = this.settings.values.open.filter(existsSync);
    await this.attempt(() => this.files.recover(undefined));
    for (const path of paths.length > 0 ? paths : earlier) await this.open([path]);
    if (paths.length === 0 && !this.last.notice) this.last.show = undefined;
    this.publish();
  }

  open(paths: readonly string[]): Promise<void> {
    return this.attempt(() => this.files.open(paths));
  }

  private send(event: WindowEvent): void {
    if (event.kind === 'show') {
      this.publish();
      if (!this.hasStarted) this.last.show = event.source;
    }
    if (event.kind === 'notice') this.last.notice = event.text;
    if (!this.window.isDestroyed()) this.window.webContents.send(EVENT_CHANNEL, event);
  }

  private get state(): WorkspaceState {
    const { project, all, jobs } = this.workspace;
    return {
      project: project && { path: project.path, name: basename(project.path) },
      sources: all.map(({ info }) => info).sort((a, b) => a.name.localeCompare(b.name)),
      jobs,
      runs: this.runs.list,
      recent: this.settings.values.recent,
    };
  }

  /** Brings the page, the title and the menu up to date. */
  private publish(): void {
    const { state } = this;
    const json = JSON.stringify(state);
    if (json === this.last.state || this.window.isDestroyed()) return;
    this.last.state = json;
    this.send({ kind: 'state', state });
    const names = state.project?.name ?? state.sources.map(({ name }) => name).join(', ');
    const mark = state.sources.some(({ edited }) => edited) ? '● ' : '';
    this.window.setTitle(names ? `${mark}${names} – Weft` : 'Weft');
    if (state.recent.join() === this.last.recent) return;
    this.last.recent = state.recent.join();
    const onRecent = (path: string): void => void this.open([path]);
    Menu.setApplicationMenu(createMenu(state.recent, (id) => this.send({ kind: 'command', id }), onRecent));
  }

  /** Runs a command after those before it, and shows its failure. */
  private attempt<Result>(command: () => Result | Promise<Result>): Promise<Result | undefined> {
    const outcome = this.queue.then(async () => {
      try {
        return await command();
      } catch (error) {
        if (!this.window.isDestroyed()) await this.dialogs.showError(error);
        return undefined;
      } finally {
        if (!this.window.isDestroyed()) {
          this.keepDrafts();
          this.noteWhatIsOpen();
          this.publish();
        }
      }
    });
    return (this.queue = outcome);
  }

  private async changeProject(change: () => unknown): Promise<void> {
    await this.attempt(() => {
      change();
      this.workspace.loadProject();
      this.runs.loadProject();
    });
  }

  private noteWhatIsOpen(): void {
    const { project, all } = this.workspace;
    const files = all.filter(({ home }) => home === 'file').map(({ id }) => id);
    this.settings.update({ open: project ? [project.path, ...files] : files });
  }

  private keepDrafts(): void {
    clearTimeout(this.draftTimer);
    this.draftTimer = undefined;
    try {
      this.drafts.keep(this.workspace.drafts);
    } catch (error) {
      this.warn('Unsaved edits would not survive a crash', error);
    }
  }

  private refresh(): void {
    try {
      if (this.workspace.refresh()) this.runs.loadProject();
    } catch (error) {
      this.warn('The project cannot be read', error);
    }
    this.publish();
  }

  /** For trouble in the background, which may come again and again. */
  private warn(what: string, error: unknown): void {
    const text = `${what}. ${describeError(error).message}`;
    if (text !== this.last.notice) this.send({ kind: 'notice', text });
  }

  private async quit(): Promise<void> {
    if (!(await this.files.mayDiscard(this.workspace.all))) return;
    this.noteWhatIsOpen();
    await this.runs.leaveProject();
    clearTimeout(this.draftTimer);
    this.drafts.keep([]);
    this.workspace.setProject(undefined);
    this.window.destroy();
  }
}
