// What the main process has open, and which of it the editor shows.
import { batch, computed, signal } from '@preact/signals';
import { JOB_SCHEMAS } from '../../jobs/catalogue.js';
import { jobsForFile, SHARED_EXTENSIONS } from '../../jobs/for-file.js';
import { hasExtension } from '../../jobs/schema.js';
import type { SourceInfo, SourceText, Start, WorkspaceState } from '../../main/bridge.js';

export const workspace = signal<WorkspaceState>({ sources: [], jobs: [], runs: [], recent: [] });
/** What does not change while the window is open. */
export const installed = signal<Pick<Start, 'examples' | 'commands'>>({ examples: [], commands: [] });
export const notice = signal('');

export const tabs = signal<readonly string[]>([]);
/** Without one, the welcome page shows. */
export const activeId = signal<string>();
/** The source that Run works on. A table or a formula that no job starts from leaves it as it was. */
export const subjectId = signal<string>();
/** The texts of the tabs. */
export const texts = signal<ReadonlyMap<string, SourceText>>(new Map());

/** Whether a text has changed since a job was last started. */
export const editedSinceRun = signal(false);

export const sourceInfo = (id: string | undefined): SourceInfo | undefined =>
  workspace.value.sources.find((source) => source.id === id);

export const baseName = (path: string): string => path.replace(/^.*[\\/]/, '');
export const stemOf = (path: string): string => baseName(path).replace(/(?<=.)\..*/, '');

export const hasJobs = (id: string): boolean =>
  jobsForFile(JOB_SCHEMAS, id, texts.value.get(id)?.text).length > 0;
/** Only where the name leaves the kind of file open, so that typing in other files does not list their jobs again. */
const subjectText = computed(() =>
  hasExtension(subjectId.value ?? '', SHARED_EXTENSIONS)
    ? texts.value.get(subjectId.value!)?.text
    : undefined,
);
export const subjectJobs = computed(() => jobsForFile(JOB_SCHEMAS, subjectId.value ?? '', subjectText.value));

export function withEntry<Key, Value>(map: ReadonlyMap<Key, Value>, key: Key, value: Value): Map<Key, Value> {
  return new Map(map).set(key, value);
}

export function receiveText(source: SourceText): void {
  if (!texts.value.has(source.id)) return;
  batch(() => {
    texts.value = withEntry(texts.value, source.id, source);
    editedSinceRun.value = true;
  });
}

export function editText(id: string, text: string): void {
  const source = { ...texts.value.get(id)!, text };
  // The main process must have the text before any check asks about it.
  void weft.edit(source);
  receiveText(source);
}

/** Opens a tab on a source, if it has none, and brings it to the front. */
export async function showSource(id: string): Promise<void> {
  const source = texts.value.get(id) ?? (await weft.read(id));
  if (!source) return;
  batch(() => {
    if (!texts.value.has(id)) texts.value = withEntry(texts.value, id, source);
    if (!tabs.value.includes(id)) tabs.value = [...tabs.value, id];
    activate(id);
  });
}

export function activate(id: string | undefined): void {
  activeId.value = id;
  if (id !== undefined && hasJobs(id)) subjectId.value = id;
}

export function dropTabs(gone: (id: string) => boolean): void {
  const [before, active] = [tabs.value, activeId.value];
  if (!before.some(gone)) return;
  batch(() => {
    tabs.value = before.filter((id) => !gone(id));
    texts.value = new Map([...texts.value].filter(([id]) => !gone(id)));
    if (subjectId.value !== undefined && gone(subjectId.value)) subjectId.value = undefined;
    if (active !== undefined && gone(active))
      activate(tabs.value[before.indexOf(active)] ?? tabs.value.at(-1));
  });
}

export async function closeTab(id: string): Promise<void> {
  if (await weft.source('close', id)) dropTabs((other) => other === id);
}

export interface Target {
  readonly id: string;
  readonly line: number;
  readonly column: number;
}

/** The cursor goes here whenever this is a new object. */
export const target = signal<Target>();

/** A file that is not open is looked for beside the subject. */
export async function goTo(place: Target): Promise<void> {
  const from = subjectId.value ?? activeId.value;
  const id = sourceInfo(place.id) ? place.id : from && (await weft.openBeside(from, place.id));
  if (!id) return;
  await showSource(id);
  target.value = { ...place, id };
}
