import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { LimitError } from '../spec/diagnostics.js';
import { packagePath } from './installation.js';
import type { JobRequest, JobResult } from './job.js';
import { failureResult, type RunHooks } from './run.js';
import type { WorkerMessage } from './worker.js';

/**
 * Runs jobs on other threads. Threads stay warm between jobs, so Yosys compiles once. Cancelling ends the
 * job's thread, which stops even code that never reaches a checkpoint.
 */
export class WorkerPool {
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];

  constructor(private free: number = availableParallelism()) {}

  /** Rejects if the job crashes or runs out of memory; the pool goes on. */
  async run(request: JobRequest, hooks: RunHooks = {}): Promise<JobResult> {
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      return await this.dispatch(request, hooks);
    } catch (error) {
      return failureResult(error);
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.free++;
    }
  }

  private dispatch(request: JobRequest, { onProgress, signal }: RunHooks): Promise<JobResult> {
    const cancelled = new LimitError('the job was cancelled');
    if (signal?.aborted) return Promise.reject(cancelled);
    const worker = this.idle.pop() ?? new Worker(packagePath('dist/worker.js'), { execArgv: [] });
    return new Promise((resolve, reject) => {
      const release = (): void => {
        signal?.removeEventListener('abort', onAbort);
        worker.off('message', onMessage).off('error', onFailure);
      };
      const onFailure = (error: Error): void => {
        release();
        void worker.terminate();
        reject(error);
      };
      const onAbort = (): void => onFailure(cancelled);
      const onMessage = (message: WorkerMessage): void => {
        if ('progress' in message) return onProgress?.(message.progress);
        release();
        // An idle thread must not keep the program alive.
        worker.unref();
        this.idle.push(worker);
        resolve(message.result);
      };
      signal?.addEventListener('abort', onAbort);
      worker.on('message', onMessage).on('error', onFailure).ref();
      worker.postMessage(request);
    });
  }
}
