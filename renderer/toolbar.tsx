import type { VNode } from 'preact';
import type { JobSchema } from '../jobs/schema.js';
import { isRunning, resultOf, type Run } from './run.js';

interface Props {
  readonly examples: readonly string[];
  readonly jobs: readonly JobSchema[];
  readonly job?: JobSchema;
  readonly run?: Run;
  readonly optionsOpen: boolean;
  readonly onJob: (command: string) => void;
  readonly onOptions: () => void;
  readonly onRun: () => void;
}

function ExamplePicker({ examples }: Pick<Props, 'examples'>): VNode {
  return (
    <select
      aria-label="Examples"
      onChange={({ currentTarget: picker }) => {
        void weft.openExample(picker.value);
        picker.value = '';
      }}
    >
      <option value="" hidden>
        Examples
      </option>
      {examples.map((name) => (
        <option value={name}>{name}</option>
      ))}
    </select>
  );
}

export function Toolbar({ examples, jobs, job, run, optionsOpen, onJob, onOptions, onRun }: Props): VNode {
  const files = resultOf(run)?.files.map((file) => file.path) ?? [];
  return (
    <header class="toolbar">
      <span class="brand">
        <svg viewBox="0 0 20 20" aria-hidden="true">
          <path d="M4 1v18M10 1v18M16 1v18" />
          <path class="weft" d="M0 14h7V6h6v8h7" />
        </svg>
        Weft
      </span>
      <ExamplePicker examples={examples} />
      <button onClick={() => weft.file('open')}>Open…</button>
      <button onClick={() => weft.file('save')}>Save</button>
      <span class="divider" />
      <select
        aria-label="Job"
        class="job"
        title={job?.summary}
        disabled={!job}
        value={job?.command}
        onChange={(event) => onJob(event.currentTarget.value)}
      >
        {jobs.map(({ command }) => (
          <option value={command}>{command}</option>
        ))}
      </select>
      <button aria-expanded={optionsOpen} disabled={!job} onClick={onOptions}>
        Options
      </button>
      <button class="primary" title="F5" disabled={!job || isRunning(run)} onClick={onRun}>
        Run
      </button>
      <button title="Shift+F5" disabled={!isRunning(run)} onClick={() => weft.cancel()}>
        Cancel
      </button>
      <span class="job-summary">{job?.summary}</span>
      <button title={files.join('\n')} disabled={files.length === 0} onClick={() => weft.file('export')}>
        Export…
      </button>
    </header>
  );
}
