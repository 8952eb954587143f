import type { Span } from '../../spec/source.js';

export interface SymbolInfo {
  readonly name: string;
  readonly kind: 'process' | 'gate' | 'variable' | 'type' | 'constant' | 'function' | 'key';
  /** Its declaration, as the language would write it. */
  readonly detail: string;
  readonly note?: string;
  /** Where it is declared. Absent for what is built in. */
  readonly span?: Span;
  /** Where it can be used. Absent if that is everywhere. */
  readonly scope?: Span;
}

/** What the names in a text stand for: all that hover, completion and go-to-definition need. */
export interface Symbols {
  readonly symbols: readonly SymbolInfo[];
  /** Each place where a symbol is written, its declaration included. */
  readonly uses: readonly (Span & { readonly symbol: number })[];
  /** False if a syntax error has hidden part of the text. */
  readonly whole: boolean;
}
