import type { JobRequest, JobResult, Progress } from './job.js';
import type { RunHooks } from './context.js';

/** What a thread or a process says about the job that it was given. The result comes last. */
export type WorkerMessage =
  | { readonly progress: Progress }
  | { readonly read: readonly [path: string, text: string] }
  | { readonly result: JobResult };

/** Makes the listener that answers each request through `post`. */
export function answering(
  run: (request: JobRequest, hooks: RunHooks) => Promise<JobResult>,
  post: (message: WorkerMessage) => void,
): (request: JobRequest) => Promise<void> {
  const hooks: RunHooks = {
    onProgress: (progress) => post({ progress }),
    onRead: (...read) => post({ read }),
  };
  return async (request) => post({ result: await run(request, hooks) });
}
