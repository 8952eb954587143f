// Diagnostics and symbols while typing, and the runs that edits start.
import { computed, effect, signal, untracked } from '@preact/signals';
import type { Symbols } from '../../jobs/editor/symbols.js';
import type { Outcome } from '../../jobs/job-process.js';
import type { Question } from '../../main/bridge.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { languageOf } from '../languages.js';
import { callOf, formFor, schemaOf } from './forms.js';
import { live } from './layout.js';
import { runForm, shown, start } from './runs.js';
import { activeId, editedSinceRun, subjectId, texts, withEntry, workspace } from './sources.js';

const SYMBOLS_PAUSE_MS = 200;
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

type Answer = Exclude<Outcome, { kind: 'cancelled' }>;

function diagnosticsOf(outcome: Answer): readonly Diagnostic[] {
  if (outcome.kind === 'finished') return outcome.result.diagnostics;
  return [{ severity: 'error', message: `the check crashed: ${outcome.message}` }];
}

function questionsFor(id: string): Partial<Record<'first' | 'then' | 'names', Question>> {
  const { checkWith, thenWith, symbolsWith } = languageOf(id) ?? {};
  const form = formFor(id);
  const question = (command: string | undefined): Question | undefined => {
    const schema = schemaOf(command);
    return schema
      ? callOf(schema, id, form)
      : command === undefined
        ? undefined
        : { command, inputs: [id], options: {} };
  };
  const goesOn = thenWith && (form.command === undefined || thenWith.for.includes(form.command));
  return {
    first: question(checkWith),
    then: question(goesOn ? thenWith.job : undefined),
    names: question(symbolsWith),
  };
}

const hasError = (found: readonly Diagnostic[]): boolean =>
  found.some(({ severity }) => severity === 'error');

/** The sources whose problems were found by the slower check. They stay until it answers again, or they would blink. */
const foundLate = new Set<string>();

/** The quick check has a lane to itself, so that the slower work on one edit never holds up the next. */
async function check(id: string, text: string, signal: AbortSignal): Promise<void> {
  const { first, then, names } = questionsFor(id);
  const ask = async (
    lane: 'check' | 'study',
    question: Question | undefined,
    pause: number,
  ): Promise<Answer | undefined> => {
    // Without a pause, the question leaves before the page is painted, and is answered meanwhile.
    await (pause > 0 && new Promise((resolve) => setTimeout(resolve, pause)));
    const outcome = question && !signal.aborted ? await weft.ask(lane, question) : undefined;
    return signal.aborted || outcome?.kind === 'cancelled' ? undefined : outcome;
  };
  const show = (found: readonly Diagnostic[], isLate: boolean): void => {
    foundLate[isLate && found.length > 0 ? 'add' : 'delete'](id);
    checked.value = withEntry(checked.value, id, { text, found });
  };

  const quick = await ask('check', first, 0);
  if (!quick) return;
  const found = text.trim() === '' ? [] : diagnosticsOf(quick);
  const isFinal = !then || hasError(found) || text.trim() === '';
  if (isFinal || !foundLate.has(id)) show(found, false);
  const slow = isFinal ? undefined : await ask('study', then, 0);
  if (slow) show(diagnosticsOf(slow), true);
  const named = await ask('study', names, SYMBOLS_PAUSE_MS);
  const view = named?.kind === 'finished' && (named.result.view as Symbols | undefined);
  if (view) symbols.value = withEntry(symbols.value, id, { text, found: view });
}

export function checkWhileTyping(): void {
  // Editing a table or a formula checks the source that reads it.
  const id = computed(() => (languageOf(activeId.value ?? '')?.checkWith ? activeId.value : subjectId.value));
  const asked = computed(() =>
    JSON.stringify([questionsFor(id.value ?? ''), workspace.value.sources.length]),
  );
  effect(() => {
    const source = texts.value.get(id.value ?? '');
    const edit = new AbortController();
    if (asked.value && source) void untracked(() => check(source.id, source.text, edit.signal));
    return () => edit.abort();
  });

  const isDue = computed(() => {
    const now = checked.value.get(subjectId.value ?? '');
    const isClean = !now || (now.text === texts.value.get(subjectId.value!)?.text && !hasError(now.found));
    return live.value && editedSinceRun.value && isClean;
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
