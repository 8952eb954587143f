import { packagePath } from '../jobs/installation.js';
import { JobProcess, type Outcome } from '../jobs/job-process.js';
import type { JobRequest } from '../jobs/job.js';

/** Ending a question ends its warm process, so a newer one first waits this long for it. */
const PATIENCE_MS = 1500;

/** Answers the editor's questions one at a time. Of those that wait, only the newest is wanted. */
export class Lane {
  private readonly process: JobProcess;
  private current?: AbortController;
  private ended: Promise<unknown> = Promise.resolve();
  private newest?: JobRequest;

  constructor(priority: 'background' | 'foreground') {
    this.process = new JobProcess(priority, packagePath('dist/editor-worker.js'));
  }

  ask(request: JobRequest): Promise<Outcome> {
    this.newest = request;
    const { current } = this;
    const impatience = setTimeout(() => current?.abort(), PATIENCE_MS);
    const answer = this.ended.then((): Promise<Outcome> | Outcome => {
      clearTimeout(impatience);
      if (this.newest !== request) return { kind: 'cancelled' };
      this.current = new AbortController();
      return this.process.run(request, { signal: this.current.signal });
    });
    this.ended = answer;
    return answer;
  }
}
