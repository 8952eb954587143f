// The entry point of the pool's threads.
import { parentPort } from 'node:worker_threads';
import type { JobRequest, JobResult, Progress } from './job.js';
import { runJob } from './run.js';

export type WorkerMessage = { readonly progress: Progress } | { readonly result: JobResult };

const post = (message: WorkerMessage): void => parentPort!.postMessage(message);

// A job that throws ends the thread, and the pool reports it.
parentPort!.on('message', async (request: JobRequest) => {
  post({ result: await runJob(request, { onProgress: (progress) => post({ progress }) }) });
});
