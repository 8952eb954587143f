import type { Extension } from '@codemirror/state';
import {
  Decoration,
  ViewPlugin,
  type DecorationSet,
  type EditorView,
  type ViewUpdate,
} from '@codemirror/view';
import type { Highlighter } from '../figures/highlight.js';

/** How far before the visible text a comment is looked for. Only a longer one than this can mislead the colouring. */
const LOOK_BACK = 50_000;

function decorate({ state: { doc }, viewport }: EditorView, highlighter: Highlighter): DecorationSet {
  const earliest = Math.max(0, viewport.from - LOOK_BACK);
  const before = doc.sliceString(earliest, viewport.from);
  const opening = Math.max(before.lastIndexOf('(*'), before.lastIndexOf('/*'));
  const mayBeOpen = opening > Math.max(before.lastIndexOf('*)'), before.lastIndexOf('*/'));
  const { from } = doc.lineAt(mayBeOpen ? earliest + opening : viewport.from);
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
