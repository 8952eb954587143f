import type { Diagnostics } from '../../diagnostics.js';
import type { Quantity } from '../../lts/state-space.js';
import { Cursor } from '../../syntax/cursor.js';
import type { Token } from '../../syntax/tokens.js';
import { expandMacros, type LibraryLoader } from '../macros.js';
import { readPropertyList } from '../properties.js';
import type { CtrlProperty } from './formula.js';
import { Meaning } from './meaning.js';
import { Names } from './names.js';
import { CtrlParser } from './parse.js';
import { TEMPORAL_WORD, tokenizeCtrl } from './tokens.js';

/** A file of CTRL formulas, with its macros expanded. */
export class CtrlFile {
  private readonly tokens: readonly Token[];

  constructor(
    private readonly diagnostics: Diagnostics,
    load: LibraryLoader,
  ) {
    this.tokens = expandMacros(diagnostics, load, tokenizeCtrl);
  }

  /** A test that passes every name that the formulas can read, and few others. It needs no model. */
  mentions(): (name: string) => boolean {
    const wordsOf = (text: string): string[] =>
      text.normalize().match(/[\p{L}_][\p{L}\p{M}\p{N}_$]*/gu) ?? [];
    const tokens = [...this.tokens, ...this.split(() => false)];
    const isTitle = (at: number): boolean =>
      /^property is$/i.test(`${tokens[at - 1]?.text} ${tokens[at + 1]?.text}`);
    const words = new Set(tokens.flatMap(({ text }, at) => (isTitle(at) ? [] : wordsOf(text))));
    return (name) => wordsOf(name).every((word) => words.has(word));
  }

  /** Throws an `InputError` for a mistake that shows without the model. */
  checkSyntax(): void {
    if (this.tokens.length === 0) return;
    // Without the model, `AF_p` is a name unless a formula follows it.
    const follows = (at: number): boolean =>
      /^[(!~*+^@"\d]|^-\||^(?!(and|x?or|implies|iff|equ|end|end_property|mod|div|[UWR])$)[\p{L}_$]/iu.test(
        this.tokens[at + 1]?.text ?? '',
      );
    const cursor = this.cursor((_, at) => !follows(at));
    readPropertyList(cursor, () => new CtrlParser(cursor).formula());
  }

  properties(quantities: readonly Quantity[]): CtrlProperty[] {
    const names = new Names(quantities);
    const cursor = this.cursor((name) => names.begins(name));
    return readPropertyList(cursor, () =>
      new Meaning(names, this.diagnostics).state(new CtrlParser(cursor, names).formula()),
    );
  }

  private cursor(isName: (text: string, at: number) => boolean): Cursor {
    return new Cursor(this.diagnostics, undefined, () => this.split(isName));
  }

  /** Parts an operator from its subscript in `EF∞_p` and `AF_p`, unless that is a name. */
  private split(isName: (text: string, at: number) => boolean): Token[] {
    return this.tokens.flatMap((token, at) => {
      const { kind, text } = token;
      const before = this.tokens[at - 1]?.text ?? '';
      const isAfterMark = /^(@|-\||\\\w+)$/.test(before) || (before === '^' && /^(inf|sat)_/.test(text));
      const subscript = isAfterMark
        ? /^(?:inf|sat)?_(.+)/.exec(text)?.[1]
        : /^[A-Z]{2}/.test(text) && TEMPORAL_WORD.exec(text)?.[4];
      if (kind !== 'name' || !subscript || (!isAfterMark && isName(text, at))) return [token];
      const middle = Math.max(token.start, token.end - subscript.length);
      return [
        { ...token, text: token.text.slice(0, -subscript.length), end: middle },
        { ...token, text: subscript, start: middle },
      ];
    });
  }
}
