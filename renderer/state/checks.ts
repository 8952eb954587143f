// Diagnostics and symbols while typing, and the runs that edits start.
import { computed, effect, signal, untracked } from '@preact/signals';
import type { Symbols } from '../../jobs/editor/symbols.js';
import type { Outcome } from '../../jobs/job-process.js';
import type { Question } from '../../main/bridge.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { languageOf } from '../languages.js';
import { callOf, formFor, schemaOf } from './forms.js';
import { live } from './layout.js';
import { currentCall, runForm, shown, start } from './runs.js';
import { activeId, subjectId, texts, withEntry, workspace } from './sources.js';

/** Just enough to take a burst of keys as one. */
const CHECK_PAUSE_MS = 15;
const SYMBOLS_PAUSE_MS = 120;
const LIVE_PAUSE_MS = 500;

/** What was found, with the text that it was found in. */
interface About<Found> {
  readonly text: string;
  readonly found: Found;
}

export const checked = signal<ReadonlyMap<string, About<readonly Diagnostic[]>>>(new Map());
export const symbols = signal<ReadonlyMap<string, About<Symbols>>>(new Map());

/** A run repeats what the check found, and may add to it. */
export const problems = computed((): Diagnostic[] => {
  const open = [...checked.value].filter(([id]) => texts.value.has(id)).flatMap(([, { found }]) => found);
  const { run, result, texts: read = {} } = shown.value ?? {};
  const isCurrent =
    !run?.stale && Object.entries(read).every(([id, text]) => (texts.value.get(id)?.text ?? text) === text);
  const all = [...open, ...((isCurrent && result?.diagnostics) || [])];
  const keyed = all.map(
    (found) => [`${found.location?.file} ${found.location?.start} ${found.message}`, found] as const,
  );
  return [...new Map(keyed).values()];
});

function diagnosticsOf(outcome: Exclude<Outcome, { kind: 'cancelled' }>): readonly Diagnostic[] {
  if (outcome.kind === 'finished') return outcome.result.diagnostics;
  return [{ severity: 'error', message: `the check crashed: ${outcome.message}` }];
}

function questionsFor(id: string): { check?: Question; names?: Question } {
  const { checkWith, checkOnlyFor, symbolsWith } = languageOf(id) ?? {};
  const form = formFor(id);
  const names = symbolsWith ? { command: symbolsWith, inputs: [id], options: {} } : undefined;
  const checker = schemaOf(checkWith);
  const applies = !form.command || (checkOnlyFor?.includes(form.command) ?? true);
  return { check: checker && applies ? callOf(checker, id, form) : names, names };
}

/** Returns the function that calls the check off. */
function check(id: string, text: string): () => void {
  const { check: first, names } = untracked(() => questionsFor(id));
  let wanted = true;
  const ask = async (question: Question): Promise<void> => {
    const outcome = await weft.ask('check', question);
    if (!wanted || outcome.kind === 'cancelled') return;
    const view = outcome.kind === 'finished' ? outcome.result.view : undefined;
    if (question === names && view)
      symbols.value = withEntry(symbols.value, id, { text, found: view as Symbols });
    if (question !== first) return;
    checked.value = withEntry(checked.value, id, {
      text,
      found: text.trim() === '' ? [] : diagnosticsOf(outcome),
    });
    if (names && names !== first) timer = setTimeout(ask, SYMBOLS_PAUSE_MS, names);
  };
  let timer = first && setTimeout(ask, CHECK_PAUSE_MS, first);
  return () => {
    wanted = false;
    clearTimeout(timer);
  };
}

export function checkWhileTyping(): void {
  // Editing a table or a formula checks the source that reads it.
  const id = computed(() => (languageOf(activeId.value ?? '')?.checkWith ? activeId.value : subjectId.value));
  const asked = computed(() =>
    JSON.stringify([questionsFor(id.value ?? ''), workspace.value.sources.length]),
  );
  effect(() => {
    const source = texts.value.get(id.value ?? '');
    return asked.value && source ? check(source.id, source.text) : undefined;
  });

  const isDue = computed(() => {
    const [call, last, now] = [currentCall.value, shown.value, checked.value.get(subjectId.value ?? '')];
    if (!live.value || !call || now?.found.some(({ severity }) => severity === 'error')) return false;
    if (now && now.text !== texts.value.get(call.inputs[0])?.text) return false;
    const changed = Object.entries(last?.texts ?? {}).some(
      ([id, text]) => (texts.value.get(id)?.text ?? text) !== text,
    );
    return !last || changed;
  });
  effect(() => {
    if (!isDue.value || !texts.value) return undefined;
    const again = (): unknown => {
      const call = shown.value?.run.call;
      return call && call.inputs[0] !== subjectId.value ? start(call, { live: true }) : runForm(true);
    };
    const timer = setTimeout(again, LIVE_PAUSE_MS);
    return () => clearTimeout(timer);
  });
}
