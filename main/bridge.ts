// All that the window can ask of the main process. The main process holds the open document, and writes
// only where the user points in a dialog.
import type { JobResult, Progress } from '../jobs/job.js';

export interface DocumentState {
  /** Changes when another file is opened, but not when this one is saved. */
  readonly id: number;
  readonly name: string;
  /** What diagnostics call the file. */
  readonly path: string;
  /** Both texts end their lines with a line feed alone. */
  readonly text: string;
  readonly savedText: string;
}

/** A job to run on the open document. */
export interface RunRequest {
  readonly command: string;
  /** The arguments after the file. */
  readonly rest: readonly string[];
  /** An option that takes a path is only switched on or off; the main process names the file. */
  readonly options: Readonly<Record<string, string | boolean | readonly string[]>>;
}

export type RunOutcome =
  | { readonly kind: 'finished'; readonly result: JobResult }
  | { readonly kind: 'cancelled' }
  | { readonly kind: 'crashed'; readonly message: string };

export type FileCommand = 'new' | 'open' | 'save' | 'saveAs' | 'export';

export type WindowEvent =
  | { readonly kind: 'document'; readonly document: DocumentState }
  | { readonly kind: 'progress'; readonly progress: Progress }
  | { readonly kind: 'notice'; readonly text: string }
  | { readonly kind: 'menu'; readonly item: 'run' | 'cancel' };

export interface Requests {
  start(): Promise<{ document: DocumentState; examples: readonly string[] }>;
  edit(documentId: number, text: string): Promise<void>;
  file(command: FileCommand): Promise<void>;
  openExample(name: string): Promise<void>;
  /** Starting a run cancels the one before it. */
  run(request: RunRequest): Promise<RunOutcome>;
  cancel(): Promise<void>;
  /** As `run`, but on a thread of its own, so that diagnostics come while a long job runs. */
  check(request: RunRequest): Promise<RunOutcome>;
}

export interface Bridge extends Requests {
  /** Returns the function that ends the listening. */
  listen(listener: (event: WindowEvent) => void): () => void;
}

export const EVENT_CHANNEL = 'weft:event';

export const channelOf = (request: keyof Requests): string => `weft:${request}`;
