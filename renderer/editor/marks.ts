// Marks that other views put on an editor's text.
import { StateEffect, StateField, type Range } from '@codemirror/state';
import { Decoration, EditorView, type DecorationSet } from '@codemirror/view';
import type { Span } from '../../spec/source.js';

/** A mark that starts this near the bottom, in pixels, may run out of sight. */
const MARGIN = 36;

const replaceMarks = StateEffect.define<DecorationSet>();

export const MARKS = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.findLast((effect) => effect.is(replaceMarks))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function spanMarks(
  { state }: EditorView,
  spans: readonly Span[],
  className: string,
): Range<Decoration>[] {
  const mark = Decoration.mark({ class: className });
  return spans
    .filter(({ start, end }) => start >= 0 && start < end && end <= state.doc.length)
    .map(({ start, end }) => mark.range(start, end));
}

export function lineMarks({ state }: EditorView, lines: readonly number[]): Range<Decoration>[] {
  const mark = Decoration.line({ class: 'selected-line' });
  return lines.filter((line) => line <= state.doc.lines).map((line) => mark.range(state.doc.line(line).from));
}

/** With `reveal`, the first mark is scrolled into sight. */
export function showMarks(view: EditorView, marks: readonly Range<Decoration>[], reveal: boolean): void {
  const { top, bottom } = view.scrollDOM.getBoundingClientRect();
  const place = reveal && marks.length > 0 ? marks[0].from : undefined;
  const box = place === undefined ? null : view.coordsAtPos(place);
  const y = box && box.top >= top && box.bottom <= bottom - MARGIN ? 'nearest' : 'center';
  const scroll = place === undefined ? [] : [EditorView.scrollIntoView(place, { y, xMargin: 120 })];
  view.dispatch({ effects: [replaceMarks.of(Decoration.set([...marks], true)), ...scroll] });
}
