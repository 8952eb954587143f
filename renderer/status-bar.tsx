import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { JobResult } from '../jobs/job.js';
import { useWindowEvent } from './events.js';
import { isRunning, type Run } from './run.js';

const ENDINGS: Readonly<Record<JobResult['status'], string>> = {
  done: 'finished',
  fails: 'found a failure',
  invalid: 'stopped at an error',
  unknown: 'reached a limit',
};

/** Where a run stands, in a few words. */
export function describeRun({ command, progress, outcome, seconds }: Run): string {
  switch (outcome?.kind) {
    case undefined:
      return `${command}: ${progress?.stage ?? 'starting'}…`;
    case 'cancelled':
      return `${command} was cancelled`;
    case 'crashed':
      return `${command} crashed: ${outcome.message}`;
    case 'finished':
      return `${command} ${ENDINGS[outcome.result.status]} in ${seconds!.toFixed(1)} s`;
  }
}

export function StatusBar({ run }: { readonly run?: Run }): VNode {
  const [notice, setNotice] = useState('');
  useWindowEvent('notice', ({ text }) => setNotice(text));
  useEffect(() => setNotice(''), [run?.outcome]);
  const fraction = run?.progress?.fraction;
  return (
    <div class="status" role="status">
      {isRunning(run) &&
        (fraction === undefined ? <progress key="unknown" /> : <progress value={fraction} />)}
      <span>{run ? describeRun(run) : 'Ready'}</span>
      <span class="notice">{notice}</span>
    </div>
  );
}
