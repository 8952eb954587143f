// A walk through a specification, by the user's choices or along a trace.
import { computed, effect, signal, untracked } from '@preact/signals';
import type { Trace } from '../../jobs/editor/replay.js';
import type { EnabledEvent, StepQuestion, StepView } from '../../jobs/editor/stepper.js';
import type { JobCall } from '../../jobs/schema.js';
import type { Span } from '../../spec/source.js';
import { languageOf } from '../languages.js';
import { viewOf, type SourceTrace, type TraceSource } from '../views.js';
import { listingTab, maximised } from './layout.js';
import { drawn, type Shown } from './runs.js';
import { showSource, texts } from './sources.js';

export const STEP_TAB = 'Step';
const EDIT_PAUSE_MS = 300;

interface Walk {
  readonly source: string;
  readonly options: Pick<StepQuestion, 'top' | 'param'>;
  /** The trace that it follows, until the user takes another way. */
  readonly trace?: Trace;
  /** Where the trace's labels are among the events. */
  readonly positions?: readonly number[];
  readonly stuckAt?: string;
  /** The text that `view` is about. */
  readonly text?: string;
  readonly view?: StepView;
  readonly error?: string;
}

export const walk = signal<Walk>();
/** The event under the pointer or the focus. */
export const previewed = signal<readonly Span[]>();

/** The last event, and what can happen next, in the source. */
export const steppedSpans = computed(() => {
  const { source, view, text } = walk.value ?? {};
  if (!view || listingTab.value !== STEP_TAB || texts.value.get(source!)?.text !== text) return undefined;
  const done = previewed.value ?? view.history[view.at - 1]?.spans ?? [];
  return { file: source!, done, enabled: view.enabled.flatMap(({ spans }) => spans) };
});

/** Steps take turns, so that each starts from the state that the one before it led to. */
let queue: Promise<void> = Promise.resolve();

function ask(next: (now: Walk) => [Walk, Partial<StepQuestion>] | undefined): Promise<void> {
  return (queue = queue.then(async () => {
    const before = walk.value;
    const [now, question] = (before && next(before)) ?? [];
    if (!now || !question) return;
    const text = texts.value.get(now.source)?.text;
    const path = now.view?.history.map(({ choice }) => choice) ?? [];
    const options = { ...now.options, path, ...question };
    const outcome = await weft.ask('explore', { command: 'step', inputs: [now.source], options });
    if (walk.value !== before || outcome.kind === 'cancelled') return;
    const result = outcome.kind === 'finished' ? outcome.result : undefined;
    const view = result?.view as StepView | undefined;
    const [{ message, hint } = { message: result?.text, hint: undefined }] = result?.diagnostics ?? [];
    const error =
      outcome.kind === 'crashed'
        ? `the stepper crashed: ${outcome.message}`
        : [message, hint].filter(Boolean).join('; ');
    const replayed = question.trace && { positions: view?.positions, stuckAt: view?.stuckAt };
    previewed.value = undefined;
    walk.value = view ? { ...now, ...replayed, view, text, error: undefined } : { ...before!, error };
  }));
}

const isCurrent = ({ source, text }: Walk): boolean => texts.value.get(source)?.text === text;

export const canStep = (id: string | undefined): boolean => languageOf(id ?? '')?.steps ?? false;

export async function startWalk(
  source: string,
  { top, param }: JobCall['options'],
  trace?: Trace,
): Promise<void> {
  await showSource(source);
  listingTab.value = STEP_TAB;
  maximised.value = false;
  walk.value = { source, options: { top, param } as Walk['options'], trace };
  await ask((now) => [now, { trace, at: 0 }]);
}

export function stepTo(position: (view: StepView) => number): Promise<void> {
  return ask((now) =>
    now.view && isCurrent(now) ? [now, { at: Math.max(0, position(now.view)) }] : undefined,
  );
}

/** The index of the event at which the trace's loop starts. */
export const loopStart = ({ trace, positions }: Walk): number | undefined =>
  positions?.[trace?.loopStart ?? -1];

/** At the end of a lasso, the next event is the first of its loop again. */
export function stepOn(): Promise<void> {
  return stepTo(({ at, history }) => 1 + (at < history.length ? at : (loopStart(walk.value!) ?? at)));
}

export function takeEvent({ move, choice }: EnabledEvent, typed: readonly string[]): Promise<void> {
  const offeredIn = walk.value?.view;
  return ask((now) => {
    if (!offeredIn || now.view !== offeredIn || !isCurrent(now)) return undefined;
    const { at, history } = offeredIn;
    const own = { ...now, trace: undefined, positions: undefined, stuckAt: undefined };
    if (!choice) return [own, { at, take: { move, typed } }];
    const ahead = history[at]?.choice;
    if (ahead?.move === move && ahead.values.join() === choice.values.join()) return [now, { at: at + 1 }];
    return [own, { path: [...history.slice(0, at).map((event) => event.choice), choice] }];
  });
}

/** After an edit, the same events are tried on the new text. So a mended bug shows as a trace that stops. */
export function followEdits(): void {
  const text = computed(() => texts.value.get(walk.value?.source ?? '')?.text);
  effect(() => {
    if (text.value === undefined) return void (walk.value = undefined);
    if (untracked(() => !walk.value?.view && !walk.value?.error)) return undefined;
    const again = (now: Walk): [Walk, Partial<StepQuestion>] => {
      const trace = now.trace ?? { labels: now.view?.history.map(({ label }) => label) ?? [] };
      return [now, { trace, at: now.view?.at ?? 0 }];
    };
    const timer = setTimeout(() => ask(again), EDIT_PAUSE_MS);
    return () => clearTimeout(timer);
  });
}

function summaryTrace({ summary }: TraceSource<unknown>): SourceTrace | undefined {
  const { trace, loop } = summary as { trace?: unknown; loop?: number };
  return Array.isArray(trace) && trace.length > 0 ? { labels: trace, loopStart: loop } : undefined;
}

/** A result's trace, if it is one of a specification that the stepper can run. */
export function traceOf(
  { run: { call }, view, result }: Shown,
  index?: number,
): (Trace & { source: string }) | undefined {
  const find = (view !== undefined && viewOf(call.command)?.trace) || summaryTrace;
  const found = result && find({ view, summary: result.summary, call }, index);
  const source = found?.source ?? call.inputs[0];
  const hidden = [call.options.hide ?? []].flat().flatMap((list) => String(list).split(','));
  const isOfSource = !(call.options.circuit && source === call.inputs[0]);
  return found && isOfSource && canStep(source) ? { ...found, hidden, source } : undefined;
}

/** Replays a trace of the drawn result, up to and including one label. */
export async function showTraceStep(step: number, index?: number): Promise<void> {
  const found = drawn.value && traceOf(drawn.value, index);
  if (!found) return;
  const { source, ...trace } = found;
  const { inputs, options } = drawn.value!.run.call;
  const isLoaded =
    walk.value?.source === source && JSON.stringify(walk.value.trace) === JSON.stringify(trace);
  if (!isLoaded) await startWalk(source, source === inputs[0] ? options : { top: options.secondTop }, trace);
  await showSource(source);
  listingTab.value = STEP_TAB;
  await stepTo(({ history }) => (step < 0 ? 0 : 1 + (walk.value!.positions?.[step] ?? history.length)));
}
