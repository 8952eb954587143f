import { fork, type ChildProcess } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import type { HostMessage } from './host.js';
import { packagePath } from './installation.js';
import type { JobRequest, JobResult } from './job.js';
import type { RunHooks } from './context.js';

export type Outcome =
  | { readonly kind: 'finished'; readonly result: JobResult }
  | { readonly kind: 'cancelled' }
  | { readonly kind: 'crashed'; readonly message: string };

const KEPT_STDERR = 8000;
/** Enough to let the window go first, and not so much that a busy machine starves the job. */
const NICENESS = 4;

function causeOfDeath(code: number | null, signal: string | null, stderr: string): string {
  if (/out of memory|allocation failed/i.test(stderr)) return 'it ran out of memory';
  if (signal === 'SIGKILL') return 'the system ended it, perhaps for want of memory';
  return `its process ended with ${signal ?? `code ${code}`}`;
}

/**
 * Runs one job at a time in a process that stays warm. A thread is not enough to contain a job: some failures
 * to allocate abort the whole process, and so does the system when memory runs out.
 */
export class JobProcess {
  private child?: ChildProcess;
  private stderr = '';

  /** A process in the `background` gives way to the user's other work. */
  constructor(
    private readonly priority: 'background' | 'foreground',
    private readonly workerPath: string = packagePath('dist/worker.js'),
  ) {}

  run(request: JobRequest, { onProgress, onRead, signal }: RunHooks = {}): Promise<Outcome> {
    if (signal?.aborted) return Promise.resolve({ kind: 'cancelled' });
    const child = (this.child ??= this.start());
    return new Promise((resolve) => {
      const end = (outcome: Outcome): void => {
        signal?.removeEventListener('abort', onAbort);
        child.off('message', onMessage).off('close', onClose).off('error', onError);
        if (outcome.kind !== 'finished') this.stop();
        resolve(outcome);
      };
      const onAbort = (): void => end({ kind: 'cancelled' });
      const onError = ({ message }: Error): void => end({ kind: 'crashed', message });
      const onClose = (code: number | null, by: string | null): void =>
        end({ kind: 'crashed', message: causeOfDeath(code, by, this.stderr) });
      const onMessage = (message: HostMessage): void => {
        if ('progress' in message) onProgress?.(message.progress);
        else if ('read' in message) onRead?.(...message.read);
        else if ('crash' in message) end({ kind: 'crashed', message: message.crash });
        else end({ kind: 'finished', result: message.result });
      };
      signal?.addEventListener('abort', onAbort);
      child.on('message', onMessage).on('close', onClose).on('error', onError).send(request);
    });
  }

  stop(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  private start(): ChildProcess {
    const megabytes = Number(process.env.WEFT_JOB_MEMORY);
    const child = fork(packagePath('dist/host.js'), [this.workerPath], {
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      execArgv: megabytes > 0 ? [`--max-old-space-size=${Math.ceil(megabytes)}`] : [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.stderr = '';
    child.stderr?.on('data', (text) => (this.stderr = `${this.stderr}${text}`.slice(0, KEPT_STDERR)));
    const forget = (): void => void (this.child === child && (this.child = undefined));
    try {
      if (this.priority === 'background' && child.pid)
        setPriority(child.pid, Math.min(19, getPriority() + NICENESS));
    } catch {
      // Where the priority cannot be set, the job runs all the same.
    }
    return child.on('exit', forget).on('error', forget);
  }
}
