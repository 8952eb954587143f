import type { Diagnostics } from '../diagnostics.js';
import { measureTokens } from '../limits.js';
import { joinSpans, type Span } from '../source.js';
import { tokenize, type Lexer, type Token } from './tokens.js';

export interface Name {
  readonly text: string;
  readonly span: Span;
}

const COMMENT_ENDS = new Map([
  ['(*', '*)'],
  ['/*', '*/'],
]);

/** Unwinds a parser to its nearest point of recovery, after the error has been reported. */
class SyntaxFailure extends Error {}

/**
 * The parser toolkit: a position in a list of tokens, with error reports and recovery.
 * Words and symbols are asked for in lower case, and match in any letter case.
 */
export class Cursor {
  private readonly tokens: Token[] = [];
  private readonly words: string[];
  private closers?: Int32Array;
  private index = 0;
  private lastFailure = -1;

  /** Reads the whole source, or the part of it (a rule inside a YAML file, say) that `within` covers. */
  constructor(
    readonly diagnostics: Diagnostics,
    within: Span = { start: 0, end: diagnostics.source.text.length },
    lex: Lexer = tokenize,
  ) {
    if (lex.shape) measureTokens(diagnostics.source, lex.shape, within.start, within.end);
    for (const found of lex(diagnostics.source.text.slice(within.start, within.end))) {
      const { start } = within;
      const token = start === 0 ? found : { ...found, start: found.start + start, end: found.end + start };
      if (token.kind === 'invalid') this.reportInvalid(token);
      else if (token.kind !== 'comment') this.tokens.push(token);
      else this.checkClosed(token);
    }
    const end = this.tokens.at(-1)?.end ?? within.start;
    this.tokens.push({ kind: 'end', text: '', start: end, end });
    this.words = this.tokens.map((token) => token.text.toLowerCase());
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  /** A token's text in lower case. */
  word(ahead = 0): string {
    return this.words[this.index + ahead] ?? '';
  }

  /**
   * How far ahead the `(` or `[` at `ahead` closes, or else the next `;` or the end stands. For any other token
   * it is `ahead`. A table keeps a parser that asks at every token linear.
   */
  closing(ahead: number): number {
    this.closers ??= closersOf(this.words);
    return (this.closers[this.index + ahead] ?? this.index + ahead) - this.index;
  }

  get previous(): Token {
    return this.tokens[Math.max(0, this.index - 1)];
  }

  get atEnd(): boolean {
    return this.peek().kind === 'end';
  }

  at(...words: string[]): boolean {
    return words.includes(this.word());
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.index++;
    return token;
  }

  accept(...words: string[]): boolean {
    if (!this.at(...words)) return false;
    this.index++;
    return true;
  }

  expect(word: string, hint?: string): Token {
    return this.at(word) ? this.next() : this.expected(`'${word}'`, hint);
  }

  /** `end word` or `end_word`. */
  end(word: string): void {
    if (this.accept(`end_${word}`)) return;
    this.expect('end', `close it with 'end ${word}'`);
    this.expect(word);
  }

  name(what: string): Name {
    if (this.peek().kind !== 'name') this.expected(what);
    const token = this.next();
    return { text: token.text.normalize(), span: token };
  }

  /** One or more items with commas between them. */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  /** Any number of items with commas between them, in round brackets. */
  bracketed<T>(item: () => T): T[] {
    this.expect('(');
    const items = this.at(')') ? [] : this.list(item);
    if (!this.accept(')')) this.expected("',' or ')'");
    return items;
  }

  /** From the start of `first` to the end of the last token read. */
  spanFrom(first: Span): Span {
    return joinSpans(first, this.previous);
  }

  expected(what: string, hint?: string): never {
    const found = this.atEnd ? 'the end of the text' : `'${this.peek().text.slice(0, 40)}'`;
    return this.fail(this.peek(), `expected ${what}, but found ${found}`, hint);
  }

  fail(span: Span, message: string, hint?: string): never {
    // A second error at the token where the last recovery stopped is only an echo of the first.
    if (this.index > this.lastFailure) this.diagnostics.error(span, message, hint);
    this.lastFailure = this.index;
    throw new SyntaxFailure(message);
  }

  /** After a syntax error, skips tokens until `resumes` holds. Any other error is thrown on. */
  recover(error: unknown, resumes: () => boolean): void {
    if (!(error instanceof SyntaxFailure)) throw error;
    while (!this.atEnd && !resumes()) this.index++;
    this.lastFailure = this.index;
  }

  private checkClosed({ text, start }: Token): void {
    const closer = COMMENT_ENDS.get(text.slice(0, 2));
    if (closer && !text.slice(2).endsWith(closer))
      this.diagnostics.fatal(
        { start, end: start + 2 },
        'this comment never ends',
        `close it with '${closer}'`,
      );
  }

  private reportInvalid(token: Token): void {
    const code = token.text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
    if (code === '0000') this.diagnostics.fatal(token, 'this is not a text file');
    const shown = /\p{C}/u.test(token.text) ? '' : `'${token.text}' `;
    this.diagnostics.error(
      token,
      `unexpected character ${shown}(U+${code})`,
      "remove it, or start a comment with '--'",
    );
  }
}

function closersOf(words: readonly string[]): Int32Array {
  const closers = Int32Array.from(words.keys());
  const open: number[] = [];
  for (const [at, word] of words.entries()) {
    if (word === '(' || word === '[') open.push(at);
    else if ((word === ')' || word === ']') && open.length > 0) closers[open.pop()!] = at;
    else if (word === ';' || word === '') while (open.length > 0) closers[open.pop()!] = at;
  }
  return closers;
}
