import { useState } from 'preact/hooks';
import type { JobResult, Progress } from '../jobs/job.js';
import type { RunOutcome, RunRequest } from '../main/bridge.js';
import { useWindowEvent } from './events.js';

export interface Run {
  readonly command: string;
  /** The source as it was when the run began. */
  readonly text: string;
  readonly progress?: Progress;
  /** The latest view: the result's, or one that the job sent on its way. */
  readonly view?: unknown;
  /** Absent while the job runs. */
  readonly outcome?: RunOutcome;
  readonly seconds?: number;
}

export const isRunning = (run?: Run): boolean => run !== undefined && run.outcome === undefined;

export function resultOf(run?: Run): JobResult | undefined {
  return run?.outcome?.kind === 'finished' ? run.outcome.result : undefined;
}

/** The latest run, and the way to start the next once it has ended. */
export function useRun(): { run?: Run; start: (request: RunRequest, text: string) => void } {
  const [run, setRun] = useState<Run>();
  useWindowEvent('progress', ({ progress }) =>
    setRun((now) => (now && isRunning(now) ? { ...now, progress, view: progress.view ?? now.view } : now)),
  );
  const start = (request: RunRequest, text: string): void => {
    if (isRunning(run)) return;
    const began = performance.now();
    setRun({ command: request.command, text });
    void weft.run(request).then((outcome) => {
      const seconds = (performance.now() - began) / 1000;
      const view = outcome.kind === 'finished' ? outcome.result.view : undefined;
      setRun((now) => now && { ...now, outcome, seconds, view: view ?? now.view });
    });
  };
  return { run, start };
}
