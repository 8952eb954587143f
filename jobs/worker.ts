// The entry point of the pool's threads.
import { parentPort } from 'node:worker_threads';
import type { JobRequest, JobResult } from './job.js';
import type { RunHooks } from './context.js';
import { failureResult, runJob } from './run.js';
import { answering } from './serve.js';

/** Parts of a job that it hands to other threads. No user can ask for one. */
const TASKS: Readonly<Record<string, () => Promise<(request: JobRequest) => JobResult>>> = {
  'task: fault cases': async () => (await import('./noc/verify/batch.js')).answerBatch,
};

async function run(request: JobRequest, hooks: RunHooks): Promise<JobResult> {
  if (!Object.hasOwn(TASKS, request.command)) return runJob(request, hooks);
  return TASKS[request.command]()
    .then((task) => task(request))
    .catch(failureResult);
}

// A job that throws ends the thread, and the pool reports it.
parentPort!.on(
  'message',
  answering(run, (message) => parentPort!.postMessage(message)),
);
