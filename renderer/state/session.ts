// Keeps the page's state in step with the main process, and from one start to the next.
import { batch, computed, effect, untracked } from '@preact/signals';
import type { WindowEvent, WorkspaceState } from '../../main/bridge.js';
import { runCommand } from '../commands.js';
import { checkWhileTyping } from './checks.js';
import { forms, loadForm } from './forms.js';
import { figureTab, live, maximised, shares, sidebarOpen } from './layout.js';
import { comparedId, compareWith, loadResults, receiveProgress, shown, shownId } from './runs.js';
import {
  activeId,
  dropTabs,
  installed,
  notice,
  receiveText,
  showSource,
  sourceInfo,
  subjectId,
  hasJobs,
  tabs,
  workspace,
} from './sources.js';
import { followEdits } from './stepper.js';

const REMEMBER_PAUSE_MS = 200;

const memory = computed(() => ({
  shares: shares.value,
  sidebar: sidebarOpen.value,
  live: live.value,
  figure: figureTab.value,
  project: workspace.value.project?.path,
  tabs: tabs.value,
  active: activeId.value,
}));

/** A project opens on the source of its latest run, or else on the first that a job takes. */
async function enterProject({ sources, runs }: WorkspaceState): Promise<void> {
  const own = sources.filter(({ home }) => home === 'project').map(({ id }) => id);
  const candidates = [...runs.map(({ call }) => call.inputs[0]), ...own].filter((id) => own.includes(id));
  const first = candidates.find(hasJobs) ?? candidates.at(0);
  if (first !== undefined) await showSource(first);
}

function receiveState(state: WorkspaceState): void {
  const before = workspace.value;
  const isOther = state.project?.path !== before.project?.path;
  const left = new Set(
    isOther ? before.sources.filter(({ home }) => home === 'project').map(({ id }) => id) : [],
  );
  batch(() => {
    workspace.value = state;
    dropTabs((id) => left.has(id) || !sourceInfo(id));
    if (left.size > 0) forms.value = new Map([...forms.value].filter(([id]) => !left.has(id)));
    if (!state.runs.some(({ id }) => id === comparedId.value)) compareWith(undefined);
  });
  if (isOther) void enterProject(state);
}

function receive(event: WindowEvent): void {
  if (event.kind === 'state') receiveState(event.state);
  else if (event.kind === 'text') receiveText(event.source);
  else if (event.kind === 'show') void showSource(event.source);
  else if (event.kind === 'progress') receiveProgress(event.run, event.progress);
  else if (event.kind === 'notice') notice.value = event.text;
  else void runCommand(event.id);
}

/**
 * Turning to another source shows its latest run, and at first also that run's options. A table that has no run
 * of its own leaves the run that read it in sight.
 */
function followSubject(): void {
  effect(() => {
    const id = subjectId.value;
    untracked(() => {
      const { run, texts: read = {} } = shown.value ?? {};
      if (
        id !== undefined &&
        (run?.call.inputs[0] === id ||
          (Object.hasOwn(read, id) && !workspace.value.runs.some(({ call }) => call.inputs[0] === id)))
      )
        return;
      const latest = workspace.value.runs.find(({ call }) => call.inputs[0] === id);
      shownId.value = latest?.id;
      compareWith(undefined);
      maximised.value = false;
      if (latest && !forms.value.has(id!)) loadForm(latest.call);
    });
  });
}

export async function startSession(): Promise<void> {
  const early: WindowEvent[] = [];
  let deliver = (event: WindowEvent): unknown => early.push(event);
  const start = await weft.start();
  weft.listen((event) => deliver(event));
  const kept = JSON.parse(start.remembered) as Partial<typeof memory.value>;
  batch(() => {
    workspace.value = start.state;
    installed.value = start;
    notice.value = start.notice ?? '';
    shares.value = kept.shares ?? {};
    sidebarOpen.value = kept.sidebar ?? true;
    live.value = kept.live ?? false;
    figureTab.value = kept.figure;
  });
  const isSame = kept.project === start.state.project?.path;
  for (const id of (isSame && kept.tabs) || []) await showSource(id);
  if (isSame && kept.active !== undefined) await showSource(kept.active);
  // A crash can come before the tabs are remembered, and unsaved text must not be left out of sight.
  for (const { id, edited } of start.state.sources)
    if (edited && !tabs.value.includes(id)) await showSource(id);
  if (tabs.value.length === 0) await enterProject(start.state);
  if (start.show !== undefined) await showSource(start.show);
  deliver = receive;
  early.forEach(receive);

  followSubject();
  loadResults();
  checkWhileTyping();
  followEdits();
  const json = computed(() => JSON.stringify(memory.value));
  effect(() => {
    const timer = setTimeout(weft.remember, REMEMBER_PAUSE_MS, json.value);
    return () => clearTimeout(timer);
  });
}
