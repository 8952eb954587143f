import { acceptCompletion, autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { EditorState, Facet, type Extension } from '@codemirror/state';
import { EditorView, hoverTooltip, keymap } from '@codemirror/view';
import type { Language } from '../languages.js';
import { goTo, notice } from '../state/sources.js';
import { symbolAssistant, SYMBOLS } from './symbols.js';
import { yamlAssistant } from './yaml-schema.js';

/** What the editor asks of a language about a position in its text. */
export interface Assistant {
  readonly complete: CompletionSource;
  describe(
    state: EditorState,
    position: number,
  ): { from: number; to: number; code: string; note?: string } | undefined;
  /** An offset in the same text, or another file. */
  define(state: EditorState, position: number): number | { readonly file: string } | undefined;
}

const ASSISTANT = Facet.define<Assistant>();

export function goToDefinition(view: EditorView, position = view.state.selection.main.head): true {
  const found = view.state.facet(ASSISTANT).at(0)?.define(view.state, position);
  if (found === undefined) notice.value = 'There is no definition to go to';
  else if (typeof found === 'object') void goTo({ id: found.file, line: 1, column: 1 });
  else
    view.dispatch({
      selection: { anchor: found },
      effects: EditorView.scrollIntoView(found, { y: 'center' }),
    });
  return true;
}

function hover(assistant: Assistant): Extension {
  const describe = (
    { state }: EditorView,
    position: number,
  ): ReturnType<Parameters<typeof hoverTooltip>[0]> => {
    const found = assistant.describe(state, position);
    if (!found) return null;
    const dom = Object.assign(document.createElement('div'), { className: 'hover', role: 'tooltip' });
    dom.append(Object.assign(document.createElement('code'), { textContent: found.code }), found.note ?? '');
    return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
  };
  return hoverTooltip(describe, { hideOnChange: true });
}

const CLICK_TO_DEFINITION = EditorView.domEventHandlers({
  mousedown(event, view) {
    const position = event.ctrlKey || event.metaKey ? view.posAtCoords(event) : null;
    return position !== null && goToDefinition(view, position);
  },
});

export function languageSupport(language: Language | undefined): Extension {
  if (!language) return [];
  const { syntax, lineComment, schema, symbolsWith, keywords } = language;
  const data = [{ commentTokens: { line: lineComment } }];
  const plain = [syntax, EditorState.languageData.of(() => data)];
  const assistant = schema ? yamlAssistant(schema) : symbolsWith && symbolAssistant(keywords, lineComment);
  if (!assistant) return plain;
  return [
    plain,
    SYMBOLS,
    ASSISTANT.of(assistant),
    autocompletion({ override: [assistant.complete] }),
    keymap.of([{ key: 'Tab', run: acceptCompletion }]),
    hover(assistant),
    CLICK_TO_DEFINITION,
  ];
}
