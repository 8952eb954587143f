// The entry point of a `JobProcess`. The job runs on a thread, so this one stays free to see its parent go.
import type { JobRequest } from './job.js';
import { WorkerPool } from './pool.js';
import { answering, type WorkerMessage } from './serve.js';

export type HostMessage = WorkerMessage | { readonly crash: string };

const post = (message: HostMessage): void => void process.send!(message);
const pool = new WorkerPool(1, process.argv[2]);
const answer = answering((request, hooks) => pool.run(request, hooks), post);

process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', (request: JobRequest) =>
  answer(request).catch(({ code, message }: NodeJS.ErrnoException) =>
    post({ crash: code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : message }),
  ),
);
