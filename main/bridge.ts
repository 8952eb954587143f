// All that the window can ask of the main process. The main process holds every text, and writes only to
// what is open or where the user points in a dialog.
import type { Outcome } from '../jobs/job-process.js';
import type { JobResult, Progress } from '../jobs/job.js';
import type { ResultBody, ResultRecord } from '../jobs/project/results.js';
import type { SavedJob } from '../jobs/project/store.js';
import type { JobCall } from '../jobs/schema.js';
import type { Command, CommandId } from './commands.js';

export interface SourceInfo {
  /** What jobs and diagnostics call it: its name in the project, or else its full path. */
  readonly id: string;
  readonly name: string;
  /** An example or a new text is `unsaved`: it has no place until the user picks one. */
  readonly home: 'project' | 'file' | 'unsaved';
  readonly edited: boolean;
  /** Another program has changed it since the edits began, or has removed it. */
  readonly conflict?: 'changed' | 'removed';
}

export interface SourceText {
  readonly id: string;
  /** Its lines end with a line feed alone. */
  readonly text: string;
  /** Counts the times that the main process has replaced the text. */
  readonly revision: number;
}

export interface RunInfo extends Pick<ResultRecord, 'call' | 'job' | 'started'> {
  readonly id: number;
  readonly commandLine: string;
  readonly state: 'waiting' | 'running' | 'cancelled' | 'crashed' | JobResult['status'];
  /** Why it crashed. */
  readonly message?: string;
  readonly seconds?: number;
  readonly seed?: number | null;
  readonly version?: string;
  /** Why the result is out of date, if it is. */
  readonly stale?: string;
  /** Whether the project holds it. */
  readonly kept: boolean;
  /** Started by an edit. The next such run takes its place. */
  readonly live: boolean;
}

export type Theme = 'system' | 'light' | 'dark';

export interface WorkspaceState {
  readonly project?: { readonly path: string; readonly name: string };
  readonly sources: readonly SourceInfo[];
  readonly jobs: readonly SavedJob[];
  /** The newest first. */
  readonly runs: readonly RunInfo[];
  readonly recent: readonly string[];
}

export type WindowEvent =
  | { readonly kind: 'state'; readonly state: WorkspaceState }
  | { readonly kind: 'text'; readonly source: SourceText }
  | { readonly kind: 'show'; readonly source: string }
  | { readonly kind: 'progress'; readonly run: number; readonly progress: Progress }
  | { readonly kind: 'notice'; readonly text: string }
  | { readonly kind: 'command'; readonly id: CommandId };

export interface Start {
  readonly state: WorkspaceState;
  /** The source that was asked for on the command line. */
  readonly show?: string;
  readonly notice?: string;
  readonly examples: readonly string[];
  readonly commands: readonly Command[];
  /** What `remember` was last given. */
  readonly remembered: string;
}

/** A question for one of the editor's services in `jobs/editor/worker.ts`, or a checking job. */
export interface Question {
  readonly command: string;
  readonly inputs: readonly string[];
  readonly options: Readonly<Record<string, unknown>>;
  /** Asks about the texts that this run read, not those in the editor. */
  readonly run?: number;
}

export type FileCommand = 'open' | 'newProject' | 'closeProject' | 'addFiles' | 'exportSources' | 'saveAll';
export type SourceCommand = 'save' | 'saveAs' | 'revert' | 'close' | 'remove' | 'addToProject';

export interface Requests {
  start(): Promise<Start>;
  file(command: FileCommand): Promise<void>;
  /** Says whether it was done: the user may cancel. */
  source(command: SourceCommand, id: string): Promise<boolean>;
  read(id: string): Promise<SourceText | undefined>;
  edit(source: SourceText): Promise<void>;
  create(name: string): Promise<void>;
  rename(id: string, name: string): Promise<void>;
  /** Returns the call that shows what the example is about. */
  openExample(name: string): Promise<JobCall | undefined>;
  /** These two return the id of the source that they opened. */
  openBeside(id: string, name: string): Promise<string | undefined>;
  pickBeside(id: string): Promise<string | undefined>;
  openRecent(path: string): Promise<void>;
  drop(paths: readonly string[]): Promise<void>;

  /** Returns the run's id at once. */
  run(call: JobCall, job: string | null, live: boolean): Promise<number | undefined>;
  cancel(run: number): Promise<void>;
  result(run: number): Promise<ResultBody | undefined>;
  removeRun(run: number): Promise<void>;
  exportRun(run: number): Promise<void>;
  saveJob(name: string, call: JobCall): Promise<void>;
  removeJob(name: string): Promise<void>;
  /** Each lane has a process of its own, in which a question takes the place of any that has to wait. */
  ask(lane: 'check' | 'study' | 'explore', question: Question): Promise<Outcome>;

  saveFigure(name: string, content: string | Uint8Array): Promise<void>;
  saveTable(name: string, rows: readonly (readonly (string | number)[])[]): Promise<void>;
  copy(text: string): Promise<void>;
  setTheme(theme: Theme): Promise<void>;
  /** Keeps the layout and the open tabs for the next start. */
  remember(json: string): Promise<void>;
}

export interface Bridge extends Omit<Requests, 'drop'> {
  /** The page never learns or makes up a path: it can only hand over the files that were dropped on it. */
  drop(files: readonly File[]): Promise<void>;
  listen(listener: (event: WindowEvent) => void): void;
}

export const EVENT_CHANNEL = 'weft:event';

export const channelOf = (request: keyof Requests): string => `weft:${request}`;
