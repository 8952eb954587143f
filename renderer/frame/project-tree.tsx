import type { ComponentChildren, VNode } from 'preact';
import type { SavedJob } from '../../jobs/project/store.js';
import type { SourceInfo } from '../../main/bridge.js';
import { runCommand } from '../commands.js';
import { problems } from '../state/checks.js';
import { showCall, shown, start } from '../state/runs.js';
import { activeId, closeTab, showSource, workspace } from '../state/sources.js';
import { handleListKeys, IconButton } from './controls.js';
import { StateMark } from './run-list.js';

function SourceItem({ id, name, home, edited }: SourceInfo): VNode {
  const errors = problems.value.filter(
    ({ severity, location }) => severity === 'error' && location?.file === id,
  );
  const isActive = id === activeId.value;
  return (
    <li
      role="treeitem"
      aria-label={name}
      aria-selected={isActive}
      tabIndex={isActive ? 0 : -1}
      title={id}
      onClick={() => showSource(id)}
    >
      <span class="name">{name}</span>
      {errors.length > 0 && <span class="badge error">{errors.length}</span>}
      {edited && <span class="dot" title="Not saved" />}
      {home !== 'project' && workspace.value.project && (
        <IconButton
          inItem
          icon="import"
          name={`Add ${name} to the project`}
          onClick={() => weft.source('addToProject', id)}
        />
      )}
      {home === 'project' ? (
        <IconButton inItem icon="close" name={`Remove ${name}`} onClick={() => weft.source('remove', id)} />
      ) : (
        <IconButton inItem icon="close" name={`Close ${name}`} onClick={() => closeTab(id)} />
      )}
    </li>
  );
}

function JobItem({ name, call }: SavedJob): VNode {
  const latest = workspace.value.runs.find((run) => run.job === name);
  const begin = async (): Promise<void> => {
    await showCall(call, latest);
    await start(call, { name });
  };
  return (
    <li
      role="treeitem"
      aria-label={name}
      aria-selected={shown.value?.run.job === name}
      tabIndex={-1}
      title={`${call.command} ${call.inputs.join(' ')}`}
      onClick={() => showCall(call, latest)}
    >
      <StateMark run={latest} />
      <span class="name">{name}</span>
      {latest?.stale && <span class="badge">stale</span>}
      <IconButton inItem icon="play" name={`Start ${name}`} onClick={begin} />
      <IconButton inItem icon="close" name={`Remove ${name}`} onClick={() => weft.removeJob(name)} />
    </li>
  );
}

interface GroupProps {
  readonly name: string;
  readonly items: readonly VNode[];
  readonly empty: string;
  readonly children?: ComponentChildren;
}

function Group({ name, items, empty, children }: GroupProps): VNode {
  return (
    <>
      <h2>
        <span class="name">{name}</span>
        {children}
      </h2>
      {items.length === 0 ? (
        <p class="hint">{empty}</p>
      ) : (
        <ul role="tree" aria-label={name} tabIndex={0} onKeyDown={handleListKeys}>
          {items}
        </ul>
      )}
    </>
  );
}

export function ProjectTree(): VNode {
  const { project, sources, jobs } = workspace.value;
  const items = (inProject: boolean): VNode[] =>
    sources
      .filter(({ home }) => (home === 'project') === inProject)
      .map((source) => <SourceItem key={source.id} {...source} />);
  const newFile = <IconButton icon="add" name="New file" onClick={() => runCommand('newFile')} />;
  return (
    <nav class="pane side" aria-label="Project">
      {project && (
        <>
          <h1 title={project.path}>{project.name}</h1>
          <Group name="Sources" items={items(true)} empty="Make a file, or drop some here.">
            {newFile}
            <IconButton icon="import" name="Add files" onClick={() => runCommand('addFiles')} />
          </Group>
          <Group
            name="Saved jobs"
            items={jobs.map((job) => (
              <JobItem key={job.name} {...job} />
            ))}
            empty="Save a job to repeat it here or in CI."
          >
            <IconButton
              icon="add"
              name="Keep this job in the project"
              onClick={() => runCommand('saveJob')}
            />
            <IconButton
              icon="play"
              name="Start every job"
              disabled={jobs.length === 0}
              onClick={() => runCommand('runAll')}
            />
          </Group>
        </>
      )}
      {(!project || items(false).length > 0) && (
        <Group
          name={project ? 'Other files' : 'Files'}
          items={items(false)}
          empty="Open a file, or drop one here."
        >
          {!project && newFile}
        </Group>
      )}
      {!project && sources.length > 0 && (
        <button class="link" onClick={() => runCommand('newProject')}>
          New project…
        </button>
      )}
    </nav>
  );
}
