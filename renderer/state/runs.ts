// The run that the result pane shows, and the one beside it.
import { batch, computed, effect, signal } from '@preact/signals';
import type { JobResult, Progress } from '../../jobs/job.js';
import type { ResultBody } from '../../jobs/project/results.js';
import type { JobCall } from '../../jobs/schema.js';
import type { RunInfo } from '../../main/bridge.js';
import { callOf, form, job, loadForm } from './forms.js';
import { maximised, optionsOpen } from './layout.js';
import {
  editedSinceRun,
  notice,
  showSource,
  sourceInfo,
  subjectId,
  texts,
  withEntry,
  workspace,
} from './sources.js';

/** A run with what it has given so far. */
export interface Shown {
  readonly run: RunInfo;
  readonly result?: JobResult;
  /** The result's view, or the latest that the job has sent on its way. */
  readonly view?: unknown;
  /** The texts that it read. */
  readonly texts: Readonly<Record<string, string>>;
}

export const shownId = signal<number>();
export const comparedId = signal<number>();
/** The run that a what-if started from, by the what-if's run. */
const baselines = signal<ReadonlyMap<number, number>>(new Map());
export const progress = signal<ReadonlyMap<number, Progress>>(new Map());
const bodies = signal<ReadonlyMap<number, ResultBody | undefined>>(new Map());
const startedWith = new Map<number, Shown['texts']>();

export const isPending = ({ state }: RunInfo): boolean => state === 'waiting' || state === 'running';
export const hasResult = (run: RunInfo): boolean =>
  !isPending(run) && run.state !== 'cancelled' && run.state !== 'crashed';

const runInfo = (id: number | undefined): RunInfo | undefined =>
  workspace.value.runs.find((run) => run.id === id);

function shownOf(id: number | undefined): Shown | undefined {
  const run = runInfo(id);
  if (!run) return undefined;
  const { result, texts = startedWith.get(run.id) ?? {} } = bodies.value.get(run.id) ?? {};
  return { run, result, texts, view: result?.view ?? progress.value.get(run.id)?.view };
}

export const shown = computed(() => shownOf(shownId.value));
export const compared = computed(() => shownOf(comparedId.value));
export const baseline = computed(() => shownOf(baselines.value.get(shownId.value ?? 0)));

let lastDrawn: Shown | undefined;

/** Until a run has a view, that of the run before it stays, so that a change shows without a blank between. */
export const drawn = computed((): Shown | undefined => {
  const now = shown.value;
  const [call, earlier] = [now?.run.call, lastDrawn?.run.call];
  const isRerun = call?.command === earlier?.command && call?.inputs[0] === earlier?.inputs[0];
  const isComing = now && !now.result && (isPending(now.run) || hasResult(now.run));
  if (!(isRerun && isComing && now.view === undefined)) lastDrawn = now;
  return lastDrawn;
});

/** Only the results that are in sight are held in the page. */
export function loadResults(): void {
  effect(() => {
    const wanted = [shownId.value, comparedId.value, baselines.value.get(shownId.value ?? 0)];
    const missing = wanted.map(runInfo).filter((run) => run && hasResult(run) && !bodies.peek().has(run.id));
    for (const { id } of missing as RunInfo[]) {
      bodies.value = new Map([...bodies.peek()].filter(([held]) => wanted.includes(held))).set(id, undefined);
      void weft.result(id).then((body) => (bodies.value = withEntry(bodies.value, id, body)));
    }
  });
}

export function receiveProgress(id: number, news: Progress): void {
  const isWanted = (other: number): boolean => other === shownId.value || runInfo(other)?.state === 'running';
  const view = news.view ?? progress.value.get(id)?.view;
  progress.value = new Map([...progress.value].filter(([other]) => isWanted(other))).set(id, {
    ...news,
    view,
  });
}

const sameCall = (a: JobCall, b: JobCall): boolean => {
  const key = ({ command, inputs, options }: JobCall): string =>
    JSON.stringify([command, inputs, Object.entries(options).sort()]);
  return key(a) === key(b);
};

export const savedJobFor = (call: JobCall): string | undefined =>
  workspace.value.jobs.find((saved) => sameCall(saved.call, call))?.name;

/** Returns the run's id. */
export async function start(
  call: JobCall,
  { live = false, name = savedJobFor(call) } = {},
): Promise<number | undefined> {
  const read = Object.fromEntries([...texts.value].map(([id, { text }]) => [id, text]));
  editedSinceRun.value = false;
  const id = await weft.run(call, name ?? null, live);
  if (id === undefined) return undefined;
  startedWith.clear();
  startedWith.set(id, read);
  batch(() => {
    shownId.value = id;
    notice.value = '';
  });
  return id;
}

export const currentCall = computed(() => job.value && callOf(job.value, subjectId.value!, form.value));

/** Runs what the form says or, if an input is missing there, opens the form. */
export async function runForm(live = false): Promise<void> {
  const call = currentCall.value;
  const missing = job.value?.inputs.filter(({ rest }) => !rest)[call?.inputs.length ?? 0];
  if (call && !missing) return void (await start(call, { live }));
  if (live || !missing) return;
  optionsOpen.value = true;
  notice.value = `Choose ${missing.name} among the options: ${missing.help}`;
}

/** Runs a call that a view has made from the shown run's, and puts it in the form. */
export async function vary(call: JobCall, isWhatIf = false): Promise<void> {
  const owner = drawn.value?.run.call.inputs[0];
  if (isWhatIf && owner !== undefined && owner !== call.inputs[0]) return runPart(owner, call);
  const from = baselines.value.get(shownId.value ?? 0) ?? drawn.value?.run.id;
  loadForm(call);
  const id = await start(call);
  if (isWhatIf && id !== undefined && from !== undefined)
    baselines.value = withEntry(baselines.value, id, from);
}

/** Opens a file that a source names, such as a system's core, and runs a call on it. */
async function runPart(owner: string, call: JobCall): Promise<void> {
  const id = sourceInfo(call.inputs[0]) ? call.inputs[0] : await weft.openBeside(owner, call.inputs[0]);
  if (id === undefined) return;
  await showSource(id);
  await vary({ ...call, inputs: call.inputs.with(0, id) });
}

/** Shows a call's source and form, and a run of it if there is one. */
export async function showCall(call: JobCall, run: RunInfo | undefined): Promise<void> {
  if (sourceInfo(call.inputs[0])) await showSource(call.inputs[0]);
  batch(() => {
    loadForm(call);
    shownId.value = run?.id;
    if (comparedId.value === run?.id) compareWith(undefined);
  });
}

export function compareWith(id: number | undefined): void {
  if (id === comparedId.value) return;
  comparedId.value = id;
  maximised.value = id !== undefined;
}

const ENDINGS: Readonly<Record<RunInfo['state'], string>> = {
  waiting: 'waits for its turn',
  running: 'is starting',
  cancelled: 'was cancelled',
  crashed: 'crashed',
  done: 'finished',
  fails: 'found a failure',
  invalid: 'stopped at an error',
  unknown: 'reached a limit',
};

/** Where a run stands, in a few words that follow its command's name. */
export function standing({ id, state, message, seconds }: RunInfo): string {
  const stage = state === 'running' && progress.value.get(id)?.stage;
  if (stage) return `is busy: ${stage}…`;
  return (
    ENDINGS[state] + (message ? `: ${message}` : seconds === undefined ? '' : ` in ${seconds.toFixed(1)} s`)
  );
}
