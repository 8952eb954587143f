import type { Extension } from '@codemirror/state';
import {
  Decoration,
  ViewPlugin,
  type DecorationSet,
  type EditorView,
  type ViewUpdate,
} from '@codemirror/view';
import type { Highlighter } from '../figures/highlight.js';

/** How far before the visible text the colouring starts. Only a longer comment than this can mislead it. */
const LOOK_BACK = 50_000;

function decorate({ state: { doc }, viewport }: EditorView, highlighter: Highlighter): DecorationSet {
  const { from } = doc.lineAt(Math.max(0, viewport.from - LOOK_BACK));
  const marks = highlighter(doc.sliceString(from, viewport.to))
    .filter(({ end }) => from + end > viewport.from)
    .map(({ kind, start, end }) => Decoration.mark({ class: `tok-${kind}` }).range(from + start, from + end));
  return Decoration.set(marks);
}

/** Colours an editor's visible text with the highlighter that reports use. */
export function colouredBy(highlighter: Highlighter): Extension {
  return ViewPlugin.define(
    (view) => ({
      decorations: decorate(view, highlighter),
      update(update: ViewUpdate): void {
        if (update.docChanged || update.viewportChanged) this.decorations = decorate(view, highlighter);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  );
}
