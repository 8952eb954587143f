import type { Diagnostic } from '../spec/diagnostics.js';
import type { Source } from '../spec/source.js';
import type { JobSchema, OptionValues } from './schema.js';

export interface Progress {
  readonly stage: string;
  /** From 0 to 1, where the job can tell. */
  readonly fraction?: number;
  /** The job's view so far, for the window to show while the job goes on. */
  readonly view?: unknown;
}

export interface JobContext {
  /** Reads a text file, or takes the editor's unsaved text for it. */
  read(path: string): Source;
  /** The same as UTF-8, for formats whose files can be larger than a string. */
  readLarge(path: string): Uint8Array;
  progress(progress: Progress): void;
  /** Whether the result's view will be drawn. If not, a job may leave out what only the window needs. */
  readonly wantsView: boolean;
  /** Aborted when the job is cancelled or its time limit passes. */
  readonly signal: AbortSignal;
  /** Throws a `LimitError` once the job is cancelled or out of time. Long loops call it now and then. */
  checkpoint(): void;
}

export interface OutputFile {
  /** Where the `weft` command writes it. Jobs write nothing themselves. */
  readonly path: string;
  readonly text: string;
}

/** Plain data, so it crosses threads and can be stored. */
export interface JobResult<Summary = object, View = unknown> {
  /** The exit statuses 0, 1, 2 and 3. */
  readonly status: 'done' | 'fails' | 'invalid' | 'unknown';
  /** What `--json` prints. Its keys are a promise to users. */
  readonly summary: Summary;
  /** What the command prints otherwise. */
  readonly text: string;
  readonly diagnostics: readonly Diagnostic[];
  readonly files: readonly OutputFile[];
  /** What the window draws. It may change with any release. */
  readonly view?: View;
}

export type Job<Schema extends JobSchema, Summary = object, View = unknown> = (
  inputs: readonly string[],
  options: OptionValues<Schema['options']>,
  context: JobContext,
) => Promise<JobResult<Summary, View>>;

type AnyJob = (inputs: readonly string[], options: never, context: JobContext) => Promise<JobResult>;

/** By command. */
export type JobCode = Readonly<Record<string, () => Promise<AnyJob>>>;

export interface JobRequest {
  /** The words after `weft`, such as `synth`. */
  readonly command: string;
  readonly inputs: readonly string[];
  readonly options?: Readonly<Record<string, unknown>>;
  /** Texts that stand in for files, by path. */
  readonly texts?: Readonly<Record<string, string>>;
  /** The job reads nothing but `texts`, in which it also finds a file by its base name. */
  readonly sealed?: boolean;
  readonly wantsView?: boolean;
}

/** The status of a job that ends with a verdict. */
export const STATUS = { holds: 'done', fails: 'fails', unknown: 'unknown' } as const;
