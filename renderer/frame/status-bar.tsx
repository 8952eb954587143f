import type { VNode } from 'preact';
import { shown, standing } from '../state/runs.js';
import { notice } from '../state/sources.js';
import { Progress } from './run-list.js';

export function StatusBar(): VNode {
  const run = shown.value?.run;
  return (
    <div class="status" role="status">
      {run?.state === 'running' && <Progress run={run} />}
      <span>{run ? `${run.call.command} ${standing(run)}` : 'Ready'}</span>
      <span class="notice" title={notice.value}>
        {notice.value}
      </span>
    </div>
  );
}
