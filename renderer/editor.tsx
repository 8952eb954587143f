import { lintKeymap, setDiagnostics, type Diagnostic as Mark } from '@codemirror/lint';
import { Compartment, EditorState, type Extension } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap } from '@codemirror/view';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Diagnostic } from '../spec/diagnostics.js';
import { EDITOR_SETUP } from './editor-setup.js';
import type { Language } from './languages.js';

export interface Place {
  readonly line: number;
  readonly column: number;
}

interface Props {
  /** What a screen reader calls it. */
  readonly name: string;
  /** Read once: from then on the editor owns the text. */
  readonly initialText: string;
  readonly language?: Language;
  /** About the text as it is now. While they are absent, the earlier marks move with the edits. */
  readonly diagnostics?: readonly Diagnostic[];
  /** The cursor goes here whenever this is a new object. */
  readonly place?: Place;
  /** Without it the text is read-only. */
  readonly onChange?: (text: string) => void;
}

const LANGUAGE = new Compartment();

function languageSupport(language?: Language): Extension {
  if (!language) return [];
  const data = [{ commentTokens: { line: language.lineComment } }];
  return [language.syntax, EditorState.languageData.of(() => data)];
}

function marksOf(diagnostics: readonly Diagnostic[], length: number): Mark[] {
  return diagnostics.map(({ severity, message, hint, location }) => ({
    from: Math.min(location!.start, length),
    to: Math.min(location!.end, length),
    severity,
    message: hint ? `${message}\n${hint}` : message,
  }));
}

export function Editor({ name, initialText, language, diagnostics, place, onChange }: Props): VNode {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);

  useLayoutEffect(() => {
    const editing = [
      highlightActiveLine(),
      keymap.of(lintKeymap),
      EditorView.updateListener.of((update) => update.docChanged && onChange!(update.state.doc.toString())),
    ];
    const view = new EditorView({
      parent: host.current!,
      doc: initialText,
      extensions: [
        EDITOR_SETUP,
        LANGUAGE.of([]),
        EditorView.contentAttributes.of({ 'aria-label': name }),
        onChange ? editing : EditorState.readOnly.of(true),
      ],
    });
    editor.current = view;
    if (onChange) view.focus();
    return () => view.destroy();
  }, []);

  useLayoutEffect(() => {
    editor.current!.dispatch({ effects: LANGUAGE.reconfigure(languageSupport(language)) });
  }, [language]);

  useLayoutEffect(() => {
    const view = editor.current!;
    if (diagnostics) view.dispatch(setDiagnostics(view.state, marksOf(diagnostics, view.state.doc.length)));
  }, [diagnostics]);

  useLayoutEffect(() => {
    if (!place) return;
    const view = editor.current!;
    const line = view.state.doc.line(Math.max(1, Math.min(place.line, view.state.doc.lines)));
    const anchor = Math.min(line.from + place.column - 1, line.to);
    view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
    view.focus();
  }, [place]);

  return <div class="editor" ref={host} />;
}
