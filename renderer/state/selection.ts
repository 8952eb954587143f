// The one selection that the source, the figures and the generated texts share.
import { computed, signal } from '@preact/signals';
import type { Selection } from '../../figures/selection.js';
import { viewOf } from '../views.js';
import { drawn } from './runs.js';
import { goTo, showSource, sourceInfo, texts } from './sources.js';
import { showTraceStep } from './stepper.js';

/** The view in which it was made does not scroll to it. */
export type Origin = 'source' | 'listing' | 'figure' | 'reasons';

const made = signal<{ readonly run: number; readonly selection: Selection; readonly origin: Origin }>();

/** It belongs to one run, and lapses when another is drawn. */
export const selection = computed(() => (made.value?.run === drawn.value?.run.id ? made.value : undefined));

/** Whether the editor still holds the text that the drawn run read, so that its offsets are good. */
function isAsRun(file: string): boolean {
  return texts.value.get(file)?.text === drawn.value?.texts[file];
}

/** The selection's place in a source. */
export const selectedSpans = computed(() => {
  const { selection: chosen, origin } = selection.value ?? {};
  const file = chosen?.file ?? drawn.value?.run.call.inputs[0];
  return chosen && file !== undefined && isAsRun(file)
    ? { file, spans: chosen.spans, reveal: origin !== 'source' }
    : undefined;
});

export function clearSelection(): void {
  made.value = undefined;
}

/** Says whether the view knows the key. */
export function selectKey(key: string | undefined, origin: Origin): boolean {
  const { run, view } = drawn.value ?? {};
  const found =
    run && view !== undefined && key !== undefined
      ? viewOf(run.call.command)?.links?.select(view, key)
      : undefined;
  made.value = found && { run: run!.id, selection: found, origin };
  return found !== undefined;
}

export function selectInSource(file: string, offset: number): void {
  const { run, view } = drawn.value ?? {};
  if (run?.call.inputs[0] !== file || view === undefined || !isAsRun(file)) return;
  selectKey(viewOf(run.call.command)?.links?.inSource(view, offset), 'source');
}

export function selectInListing(title: string, line: string, word: string): void {
  const { run, view } = drawn.value ?? {};
  const key = run && viewOf(run.call.command)?.links?.inListing(view, title, line, word);
  if (key !== undefined) selectKey(key, 'listing');
}

function spanOfLine(text: string, line: number): Selection['spans'] {
  const lines = text.split('\n', line);
  const end = lines.join('\n').length;
  return lines.length < line ? [] : [{ start: end - lines.at(-1)!.trimStart().length, end }];
}

/** Selects a shape by the attributes that `selectable` gave it. */
export async function selectShape({
  key,
  span,
  line,
  file: named,
  traceStep,
  trace,
}: DOMStringMap): Promise<void> {
  const { run, texts: read } = drawn.value!;
  if (traceStep !== undefined)
    void showTraceStep(Number(traceStep), trace === undefined ? undefined : Number(trace));
  if (selectKey(key, 'figure')) return;
  const file = named ?? run.call.inputs[0];
  const [start, end] = span?.split('-').map(Number) ?? [];
  const spans = span ? [{ start, end }] : line ? spanOfLine(read[file] ?? '', Number(line)) : [];
  made.value = {
    run: run.id,
    origin: 'figure',
    selection: { key: key ?? '', title: '', keys: [], related: [], spans, file },
  };
  if (spans.length > 0 && sourceInfo(file)) await showSource(file);
  if (line && !isAsRun(file)) await goTo({ id: file, line: Number(line), column: 1 });
}
