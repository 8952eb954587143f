// Hover, completion and go-to-definition, from the symbols that were last found in a text.
import {
  completeAnyWord,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { ChangeSet, StateEffect, StateField, type ChangeDesc, type EditorState } from '@codemirror/state';
import type { SymbolInfo, Symbols } from '../../jobs/editor/symbols.js';
import type { Assistant } from './assistance.js';

export const setSymbols = StateEffect.define<Symbols>();

/** Half-typed text seldom parses, so the last whole set of symbols stays, with the edits made since. */
export const SYMBOLS = StateField.define<{ readonly found: Symbols; readonly edits: ChangeDesc } | undefined>(
  {
    create: () => undefined,
    update(known, { effects, changes, newDoc }) {
      const found = effects.find((effect) => effect.is(setSymbols))?.value;
      if (found && (found.whole || !known?.found.whole))
        return { found, edits: ChangeSet.empty(newDoc.length) };
      return known && { ...known, edits: known.edits.composeDesc(changes) };
    },
  },
);

const ICONS: Readonly<Record<SymbolInfo['kind'], string>> = {
  process: 'class',
  gate: 'interface',
  variable: 'variable',
  type: 'type',
  constant: 'constant',
  function: 'function',
  key: 'property',
};

function symbolAt(
  state: EditorState,
  position: number,
): { symbol: SymbolInfo; from: number; to: number } | undefined {
  const known = state.field(SYMBOLS);
  if (!known) return undefined;
  const { found, edits } = known;
  const then = edits.invertedDesc.mapPos(position);
  const use = found.uses.find(({ start, end }) => start <= then && then <= end);
  if (!use) return undefined;
  const [from, to, symbol] = [
    edits.mapPos(use.start, -1),
    edits.mapPos(use.end, 1),
    found.symbols[use.symbol],
  ];
  return state.sliceDoc(from, to).normalize() === symbol.name ? { symbol, from, to } : undefined;
}

const MAX_GAP = 200;

/** While the user types at the end of a scope, it has not yet grown to hold the cursor. */
function inScope({ scope }: SymbolInfo, state: EditorState, position: number): boolean {
  if (!scope) return true;
  const { edits } = state.field(SYMBOLS)!;
  const [start, end] = [edits.mapPos(scope.start, -1), edits.mapPos(scope.end, 1)];
  if (position <= end) return start <= position;
  return position - end < MAX_GAP && /^[\s;)]*$/.test(state.sliceDoc(end, position));
}

function complete(
  context: CompletionContext,
  keywords: readonly string[],
  lineComment = '\n',
): CompletionResult | null {
  const { state, pos, explicit } = context;
  const word = context.matchBefore(/[\p{L}_][\p{L}\p{N}_]*'*/u);
  const from = word?.from ?? pos;
  const before = state.sliceDoc(state.doc.lineAt(pos).from, from);
  // What follows `?` is a new name.
  if ((!word && !explicit) || before.includes(lineComment) || /[?\d]$/.test(before)) return null;
  const wantsType = /:\s*$|\b(any|of)\s+$/.test(before);
  const known = state.field(SYMBOLS);
  const usable = (known?.found.symbols ?? []).filter(
    (symbol) => inScope(symbol, state, from) && (!wantsType || symbol.kind === 'type'),
  );
  const words =
    known?.found.whole && known.edits.empty
      ? []
      : ((completeAnyWord(context) as CompletionResult | null)?.options ?? []);
  // Of several with one name, the last is the innermost.
  const options = new Map<string, Completion>([
    ...words.map(({ label }): [string, Completion] => [label, { label, type: 'text', boost: -9 }]),
    ...keywords.map((label): [string, Completion] => [label, { label, type: 'keyword', boost: -1 }]),
    ...usable.map(({ name, kind, detail }): [string, Completion] => [
      name,
      { label: name, type: ICONS[kind], detail },
    ]),
  ]);
  for (const { name, scope } of known?.found.symbols ?? [])
    if (scope && options.get(name)?.type === 'text') options.delete(name);
  return { from, options: [...options.values()], validFor: /^[\p{L}\p{N}_']*$/u };
}

export function symbolAssistant(keywords: readonly string[] = [], lineComment?: string): Assistant {
  return {
    complete: (context) => complete(context, keywords, lineComment),
    describe(state, position) {
      const found = symbolAt(state, position);
      return found && { ...found, code: found.symbol.detail, note: found.symbol.note };
    },
    define(state, position) {
      const span = symbolAt(state, position)?.symbol.span;
      return span && state.field(SYMBOLS)!.edits.mapPos(span.start, 1);
    },
  };
}
