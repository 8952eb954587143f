import type { VNode } from 'preact';
import type { RunInfo } from '../../main/bridge.js';
import {
  comparedId,
  compareWith,
  hasResult,
  isPending,
  progress,
  showCall,
  shownId,
  standing,
} from '../state/runs.js';
import { baseName, workspace } from '../state/sources.js';
import { handleListKeys, IconButton } from './controls.js';

/** More than this would only slow the page. `weft project list` has them all. */
const MAX_LISTED = 300;

/** Each state has a sign of its own, so that colour is not the only clue. */
const SIGNS: Readonly<Record<RunInfo['state'], string>> = {
  waiting: '○',
  running: '◔',
  cancelled: '–',
  crashed: '!',
  done: '✓',
  fails: '✗',
  invalid: '!',
  unknown: '?',
};

export function StateMark({ run }: { readonly run?: RunInfo }): VNode {
  return (
    <span class={`mark ${run?.state ?? ''}`} title={run?.state} aria-hidden="true">
      {run ? SIGNS[run.state] : '·'}
    </span>
  );
}

export function Progress({ run }: { readonly run: RunInfo }): VNode {
  const fraction = progress.value.get(run.id)?.fraction;
  return fraction === undefined ? <progress key="unknown" /> : <progress value={fraction} />;
}

/** The time of day, with the date if that is not today. */
export function startTime({ started }: RunInfo): string {
  const date = new Date(started);
  const isToday = date.toDateString() === new Date().toDateString();
  return date.toLocaleString(undefined, {
    hour: '2-digit',
    minute: '2-digit',
    hourCycle: 'h23',
    ...(!isToday && { day: 'numeric', month: 'short' }),
  });
}

/** What sets a run apart from others of its job and source. */
export function argumentsOf({ call: { inputs, options } }: RunInfo): string {
  const given = Object.entries(options).map(([key, value]) => {
    const name = key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    if (typeof value === 'boolean') return value ? name : `no ${name}`;
    return [name, ...[value].flat().map((item) => baseName(item))].join(' ');
  });
  return [...inputs.slice(1).map(baseName), ...given].join(', ');
}

export const runName = ({ job, call }: RunInfo): string =>
  job ?? `${call.command} ${baseName(call.inputs[0])}`;

function RunItem({ run }: { readonly run: RunInfo }): VNode {
  const { id, call, stale, state } = run;
  const isShown = id === shownId.value;
  const detail = isPending(run)
    ? (progress.value.get(id)?.stage ?? state)
    : [startTime(run), state === 'done' ? '' : state, argumentsOf(run)].filter(Boolean).join(' · ');
  return (
    <li
      role="option"
      aria-selected={isShown}
      class={id === comparedId.value ? 'compared' : undefined}
      tabIndex={-1}
      title={`${run.commandLine}\n${call.command} ${standing(run)}${stale ? `\nStale: ${stale}` : ''}`}
      onClick={() => showCall(call, run)}
    >
      <StateMark run={run} />
      <span class="lines">
        <span class="name">{runName(run)}</span>
        <small>
          {stale && <span class="badge">stale</span>}
          {detail}
        </small>
        {state === 'running' && <Progress run={run} />}
      </span>
      {hasResult(run) && !isShown && shownId.value !== undefined && (
        <IconButton inItem icon="compare" name="Show side by side" onClick={() => compareWith(id)} />
      )}
      {isPending(run) ? (
        <button
          class="small"
          tabIndex={-1}
          aria-label={`Cancel ${call.command}`}
          onClick={(event) => [event.stopPropagation(), weft.cancel(id)]}
        >
          Cancel
        </button>
      ) : (
        <IconButton inItem icon="close" name="Delete this result" onClick={() => weft.removeRun(id)} />
      )}
    </li>
  );
}

export function RunList(): VNode {
  const { runs } = workspace.value;
  return (
    <section class="pane side" aria-label="Runs">
      <h2>Runs</h2>
      {runs.length === 0 && <p class="hint">Each run is listed here.</p>}
      <ul role="listbox" aria-label="Runs" tabIndex={runs.length > 0 ? 0 : -1} onKeyDown={handleListKeys}>
        {runs.slice(0, MAX_LISTED).map((run) => (
          <RunItem key={run.id} run={run} />
        ))}
      </ul>
      {runs.length > MAX_LISTED && <p class="hint">And {runs.length - MAX_LISTED} older ones.</p>}
    </section>
  );
}
