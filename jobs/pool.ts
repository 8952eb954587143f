import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { LimitError } from '../spec/diagnostics.js';
import { packagePath } from './installation.js';
import type { JobRequest, JobResult } from './job.js';
import type { RunHooks } from './context.js';
import { failureResult } from './run.js';
import type { WorkerMessage } from './serve.js';

const cancelled = (): LimitError => new LimitError('the job was cancelled');

/**
 * Runs jobs on other threads. Threads stay warm between jobs, so Yosys compiles once. Cancelling ends the
 * job's thread, which stops even code that never reaches a checkpoint.
 */
export class WorkerPool {
  private readonly idle = new Set<Worker>();
  /** The jobs that wait for a thread, in their order of arrival. */
  private readonly waiting = new Set<() => void>();

  constructor(
    private free: number = availableParallelism(),
    private readonly entryPoint: string = packagePath('dist/worker.js'),
  ) {}

  /** Rejects if the job crashes or runs out of memory; the pool goes on. */
  run(request: JobRequest, hooks: RunHooks = {}): Promise<JobResult> {
    return this.turn(hooks.signal)
      .then(() => this.dispatch(request, hooks).finally(() => this.passTurn()))
      .catch(failureResult);
  }

  private turn(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      if (signal?.aborted) return reject(cancelled());
      if (this.free > 0) {
        this.free--;
        return resolve();
      }
      const start = (): void => {
        this.waiting.delete(start);
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const leave = (): void => {
        this.waiting.delete(start);
        reject(cancelled());
      };
      this.waiting.add(start);
      signal?.addEventListener('abort', leave);
    });
  }

  private passTurn(): void {
    const [next] = this.waiting;
    if (next) next();
    else this.free++;
  }

  private takeWorker(): Worker {
    const [warm] = this.idle;
    if (this.idle.delete(warm)) return warm;
    const worker = new Worker(this.entryPoint, { execArgv: [] });
    // A thread may also die between jobs, of something that a finished job left running.
    const forget = (): boolean => this.idle.delete(worker);
    return worker.on('error', forget).on('exit', forget);
  }

  private dispatch(request: JobRequest, { onProgress, onRead, signal }: RunHooks): Promise<JobResult> {
    if (signal?.aborted) return Promise.reject(cancelled());
    return new Promise((resolve, reject) => {
      const worker = this.takeWorker();
      const release = (): void => {
        signal?.removeEventListener('abort', onAbort);
        worker.off('message', onMessage).off('error', onFailure).off('exit', onExit);
      };
      const onFailure = (error: unknown): void => {
        release();
        void worker.terminate();
        reject(error);
      };
      const onAbort = (): void => onFailure(cancelled());
      const onExit = (code: number): void => onFailure(new Error(`the job's thread ended with code ${code}`));
      const onMessage = (message: WorkerMessage): void => {
        if ('progress' in message) return onProgress?.(message.progress);
        if ('read' in message) return onRead?.(...message.read);
        release();
        // An idle thread must not keep the program alive.
        worker.unref();
        this.idle.add(worker);
        resolve(message.result);
      };
      signal?.addEventListener('abort', onAbort);
      worker.on('message', onMessage).on('error', onFailure).on('exit', onExit).ref();
      try {
        worker.postMessage(request);
      } catch (error) {
        onFailure(error);
      }
    });
  }
}
