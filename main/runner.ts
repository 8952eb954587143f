import { basename } from 'node:path';
import { JOB_SCHEMAS } from '../jobs/catalogue.js';
import type { JobRequest, OutputFile, Progress } from '../jobs/job.js';
import { WorkerPool } from '../jobs/pool.js';
import { namesFolder } from '../jobs/schema.js';
import type { RunOutcome, RunRequest } from './bridge.js';
import type { Document } from './document.js';

/** A longer file can be exported, but is not sent to the window. */
const MAX_SHOWN_LENGTH = 2 ** 23;

/** Names the files that are asked for, so that Export writes the very result that is shown, without a second run. */
function withPaths({ command, options }: RunRequest, document: Document): JobRequest['options'] {
  const schemas = JOB_SCHEMAS.find((schema) => schema.command === command)!.options;
  const stem = document.name.replace(/(?<=.)\..*/, '');
  const entries = Object.entries(options).map(([key, value]) => {
    const { kind, placeholder = '' } = schemas[key];
    if (kind !== 'path') return [key, value];
    const path = namesFolder(schemas[key]) ? '.' : `${stem}.${placeholder.split('.')[1] ?? key}`;
    return [key, value ? path : undefined];
  });
  return Object.fromEntries(entries);
}

/** Runs one job at a time on the open document's text, on a thread that stays warm. */
export class Runner {
  private readonly pool = new WorkerPool(1);
  private current?: AbortController;
  /** The last result's files. Their paths are bare names, so they stay inside the folder they are put in. */
  files: readonly OutputFile[] = [];

  async run(
    asked: RunRequest,
    document: Document,
    onProgress?: (progress: Progress) => void,
  ): Promise<RunOutcome> {
    this.cancel();
    const { signal } = (this.current = new AbortController());
    this.files = [];
    const request: JobRequest = {
      command: asked.command,
      inputs: [document.path, ...asked.rest],
      options: withPaths(asked, document),
      texts: { [document.path]: document.text },
    };
    try {
      const result = await this.pool.run(request, { signal, onProgress });
      if (signal.aborted) return { kind: 'cancelled' };
      this.files = result.files.map(({ path, text }) => ({ path: basename(path), text }));
      const files = this.files.map((file) =>
        file.text.length > MAX_SHOWN_LENGTH ? { ...file, text: '' } : file,
      );
      return { kind: 'finished', result: { ...result, files } };
    } catch (error) {
      return { kind: 'crashed', message: error instanceof Error ? error.message : String(error) };
    }
  }

  cancel(): void {
    this.current?.abort();
  }
}
