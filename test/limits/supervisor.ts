import { fork } from 'node:child_process';

export const HEAP_MEGABYTES = 512;

/** A file is a text or a list of pieces. This piece is written out only in the child, with a number after each `numbered`. */
export const repeated = (text, times, numbered?) => ({ text, times, numbered });

/** Runs jobs in a child process with a small heap, and starts another when it hangs or dies. */
export class Supervisor {
  child;

  constructor(readonly patienceSeconds = 60) {}

  /** `status` is the job's, or else `crash`, `hang` or `died`. `seconds` is CPU time. */
  run(trial): Promise<{ status: string; message: string; seconds: number; printed?: number }> {
    const child = (this.child ??= fork('test/limits/child.js', {
      execArgv: [`--max-old-space-size=${HEAP_MEGABYTES}`],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    }));
    return new Promise((resolve) => {
      const settle = (outcome) => {
        clearTimeout(timer);
        child.removeAllListeners();
        resolve(outcome);
      };
      const abandon = (status) => {
        settle({ status, message: '', seconds: Infinity });
        this.stop();
      };
      const timer = setTimeout(() => abandon('hang'), 1000 * this.patienceSeconds);
      child.on('message', settle).on('exit', () => abandon('died'));
      child.send(trial);
    });
  }

  stop() {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }
}
