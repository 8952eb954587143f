import { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { effect } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { languageOf } from '../languages.js';
import { selectInListing, selection } from '../state/selection.js';
import type { Listing } from '../views.js';
import { lineMarks, MARKS, showMarks } from './marks.js';
import { EDITOR_SETUP } from './setup.js';

/** A generated text, read-only. It takes part in the selection. */
export function ListingView({ title, extension, text }: Listing): VNode {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const report = EditorView.updateListener.of(({ state, transactions }) => {
      if (!transactions.some((each) => each.isUserEvent('select'))) return;
      const { head } = state.selection.main;
      const word = state.wordAt(head);
      selectInListing(title, state.doc.lineAt(head).text, word ? state.sliceDoc(word.from, word.to) : '');
    });
    const view = new EditorView({
      parent: host.current!,
      doc: text,
      extensions: [
        EDITOR_SETUP,
        languageOf(extension)?.syntax ?? [],
        EditorView.contentAttributes.of({ 'aria-label': title }),
        EditorState.readOnly.of(true),
        MARKS,
        report,
      ],
    });
    const stop = effect(() => {
      const { selection: chosen, origin } = selection.value ?? {};
      showMarks(view, lineMarks(view, chosen?.lines?.[title] ?? []), origin !== 'listing');
    });
    return () => {
      stop();
      view.destroy();
    };
  }, [title, text]);
  return <div class="editor" ref={host} />;
}
