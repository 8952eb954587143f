import { indentWithTab, isolateHistory } from '@codemirror/commands';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { Annotation, Prec } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap } from '@codemirror/view';
import { computed, effect } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { languageOf } from '../languages.js';
import { checked, problems, symbols } from '../state/checks.js';
import { selectedSpans, selectInSource } from '../state/selection.js';
import { activeId, editText, target, texts } from '../state/sources.js';
import { steppedSpans } from '../state/stepper.js';
import { languageSupport } from './assistance.js';
import { MARKS, showMarks, spanMarks } from './marks.js';
import { EDITOR_SETUP } from './setup.js';
import { setSymbols } from './symbols.js';

const RELOAD = Annotation.define<true>();

const views = new Map<string, EditorView>();

export const activeEditor = (): EditorView | undefined => views.get(activeId.value ?? '');

/** Only the part that differs is replaced, so the cursor stays, and Undo brings the old text back. */
function reload(view: EditorView, text: string): void {
  const old = view.state.doc.toString();
  if (old === text) return;
  const shortest = Math.min(old.length, text.length);
  let [from, tail] = [0, 0];
  while (from < shortest && old[from] === text[from]) from++;
  while (from + tail < shortest && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
  view.dispatch({ changes, annotations: [RELOAD.of(true), isolateHistory.of('full')] });
}

/** While the text is ahead of the check, the earlier marks move with the edits. */
function showProblems(view: EditorView, id: string, text: string): void {
  if ((checked.value.get(id)?.text ?? text) !== text) return;
  const marks = problems.value.flatMap(({ severity, message, hint, location }) => {
    if (location?.file !== id) return [];
    const [from, to] = [location.start, location.end].map((offset) =>
      Math.max(0, Math.min(offset, text.length)),
    );
    return { from, to: Math.max(from, to), severity, message: hint ? `${message}\n${hint}` : message };
  });
  view.dispatch(setDiagnostics(view.state, marks));
}

function showLinks(view: EditorView, id: string): void {
  const [selected, stepped] = [selectedSpans.value, steppedSpans.value].map((spans) => spans?.file === id);
  const marks = [
    ...(stepped ? spanMarks(view, steppedSpans.value!.done, 'stepped-text') : []),
    ...(stepped ? spanMarks(view, steppedSpans.value!.enabled, 'enabled-text') : []),
    ...(selected ? spanMarks(view, selectedSpans.value!.spans, 'selected-text') : []),
  ];
  showMarks(view, marks, selected ? selectedSpans.value!.reveal : stepped);
}

/** Returns the function that ends the following. */
function follow(view: EditorView, id: string): () => void {
  const text = computed(() => texts.value.get(id)?.text ?? '');
  const found = computed(() => symbols.value.get(id));
  const links = computed(() => JSON.stringify([selectedSpans.value, steppedSpans.value]));
  const stops = [
    effect(() => void (texts.value.has(id) && reload(view, text.value))),
    effect(() => showProblems(view, id, text.value)),
    effect(() => void (links.value && queueMicrotask(() => showLinks(view, id)))),
    effect(() => {
      if (found.value?.text === text.peek()) view.dispatch({ effects: setSymbols.of(found.value.found) });
    }),
    effect(() => {
      if (target.value?.id !== id) return;
      const line = view.state.doc.line(Math.max(1, Math.min(target.value.line, view.state.doc.lines)));
      const anchor = Math.min(line.from + target.value.column - 1, line.to);
      view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
      view.focus();
    }),
  ];
  return () => stops.forEach((stop) => stop());
}

/** A tab's editor stays while another is in front, and so keeps its history and its place. */
export function SourceEditor({ id }: { readonly id: string }): VNode {
  const host = useRef<HTMLDivElement>(null);
  const isActive = activeId.value === id;

  useLayoutEffect(() => {
    const report = EditorView.updateListener.of(({ docChanged, state, transactions }) => {
      if (docChanged && !transactions.some((each) => each.annotation(RELOAD)))
        editText(id, state.doc.toString());
      else if (transactions.some((each) => each.isUserEvent('select')))
        selectInSource(id, state.selection.main.head);
    });
    const view = new EditorView({
      parent: host.current!,
      doc: texts.peek().get(id)!.text,
      extensions: [
        lintGutter(),
        EDITOR_SETUP,
        languageSupport(languageOf(id)),
        EditorView.contentAttributes.of({ 'aria-label': 'Source text' }),
        Prec.low(keymap.of([indentWithTab])),
        highlightActiveLine(),
        EditorView.lineWrapping,
        MARKS,
        report,
      ],
    });
    views.set(id, view);
    const stop = follow(view, id);
    return () => {
      stop();
      views.delete(id);
      view.destroy();
    };
  }, []);

  // Moving along the tabs or the tree by the arrow keys keeps the focus there.
  useLayoutEffect(() => {
    if (isActive && !document.activeElement?.matches('[role=tab]:focus-visible')) views.get(id)!.focus();
  }, [isActive]);

  return <div class="editor" hidden={!isActive} ref={host} />;
}
