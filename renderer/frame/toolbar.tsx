import type { VNode } from 'preact';
import { keyOf, runCommand } from '../commands.js';
import { changeForm, job } from '../state/forms.js';
import { live, optionsOpen } from '../state/layout.js';
import { currentCall, isPending } from '../state/runs.js';
import { baseName, subjectId, subjectJobs, workspace } from '../state/sources.js';
import { canStep } from '../state/stepper.js';
import { IconButton } from './controls.js';

export function Logo(): VNode {
  return (
    <svg class="logo" viewBox="0 0 20 20" aria-hidden="true">
      <path d="M4 1v18M10 1v18M16 1v18" />
      <path class="weft" d="M0 14h7V6h6v8h7" />
    </svg>
  );
}

export function Toolbar(): VNode {
  const schema = job.value;
  const call = currentCall.value;
  const given = call ? Object.keys(call.options).length + call.inputs.length - 1 : 0;
  const pickJob = (command: string): void => {
    changeForm({ command });
    optionsOpen.value = true;
  };
  return (
    <header class="toolbar">
      <button class="brand" title="Welcome page" onClick={() => runCommand('welcome')}>
        <Logo />
        Weft
      </button>
      <button title={keyOf('open')} onClick={() => runCommand('open')}>
        Open…
      </button>
      <button
        title={keyOf('save')}
        disabled={!workspace.value.sources.some(({ edited, home }) => edited || home === 'unsaved')}
        onClick={() => runCommand('save')}
      >
        Save
      </button>
      <span class="divider" />
      <select
        aria-label="Job"
        class="job"
        disabled={!schema}
        value={schema?.command}
        onChange={(event) => pickJob(event.currentTarget.value)}
      >
        {subjectJobs.value.map(({ command }) => (
          <option value={command}>{command}</option>
        ))}
      </select>
      <button
        title={keyOf('options')}
        aria-label="Options"
        aria-expanded={optionsOpen.value}
        disabled={!schema}
        onClick={() => runCommand('options')}
      >
        Options{given > 0 && <span class="badge">{given}</span>}
      </button>
      <button class="primary" title={keyOf('run')} disabled={!schema} onClick={() => runCommand('run')}>
        Run
      </button>
      <button
        title={keyOf('cancel')}
        disabled={!workspace.value.runs.some(isPending)}
        onClick={() => runCommand('cancel')}
      >
        Cancel
      </button>
      <label class="switch" title="Start the job again after each edit">
        <input type="checkbox" checked={live.value} onChange={() => runCommand('live')} />
        Live
      </label>
      <span class="job-summary" title={schema?.summary}>
        {schema && `${baseName(subjectId.value!)}: ${schema.summary}`}
      </span>
      {canStep(subjectId.value) && (
        <button
          title={`Choose among the enabled events (${keyOf('step')})`}
          onClick={() => runCommand('step')}
        >
          Step through
        </button>
      )}
      <IconButton
        icon="search"
        name={`Command palette (${keyOf('palette')})`}
        onClick={() => runCommand('palette')}
      />
    </header>
  );
}
