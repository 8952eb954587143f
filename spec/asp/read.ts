// Reads the ground, normal part of clingo's language.
import type { Diagnostics } from '../diagnostics.js';
import { Cursor } from '../syntax/cursor.js';
import { lexer, type Lexer } from '../syntax/tokens.js';
import { ProgramBuilder, type LogicProgram } from './program.js';

/** Ground programs are made by programs, and are long. */
const MAX_TOKENS = 4_000_000;

export const lexProgram: Lexer = lexer(
  {
    comment: /%\*[\s\S]*?\*%|%(?!\*)[^\r\n]*/u,
    name: /#?[A-Za-z_][\w']*/u,
    number: /\d+/u,
    symbol: /:-|\.\.|%\*[\s\S]*|[^"\0]|"(?!(?:[^"\\\r\n]|\\["\\n])*").*/u,
    string: /"(?:[^"\\\r\n]|\\["\\n])*"/u,
  },
  { '¬': '-', '←': ':-' },
  MAX_TOKENS,
);

const GROUND = "only ground programs are read; 'gringo --text' writes a program's instances";
const NORMAL = "only normal rules are read; for a choice write 'a :- not b.' and 'b :- not a.'";

class ProgramReader {
  private readonly builder = new ProgramBuilder();
  private shown?: string[];

  constructor(private readonly cursor: Cursor) {}

  read(): LogicProgram {
    const { cursor } = this;
    while (!cursor.atEnd)
      try {
        if (cursor.word().startsWith('#')) this.directive();
        else this.rule();
      } catch (error) {
        cursor.recover(error, () => cursor.at('.'));
        cursor.accept('.');
      }
    cursor.diagnostics.stopIfFailed();
    return this.builder.finish(this.shown);
  }

  private directive(): void {
    const { cursor } = this;
    if (!cursor.accept('#show')) cursor.fail(cursor.peek(), "the only directive that is read is '#show'");
    this.shown ??= [];
    if (cursor.accept('.')) return;
    const name = this.sign() + this.identifier();
    cursor.expect('/', "write a name and its number of arguments: '#show on/1.'");
    if (cursor.peek().kind !== 'number') cursor.expected('a number of arguments');
    this.shown.push(`${name}/${Number(cursor.next().text)}`);
    cursor.expect('.');
  }

  private rule(): void {
    const { cursor } = this;
    const head = cursor.at(':-') ? undefined : this.atom();
    if (cursor.at(';', '|')) cursor.fail(cursor.peek(), 'this head is a disjunction', NORMAL);
    const body: string[] = [];
    const hasBody = cursor.accept(':-');
    if (hasBody && !cursor.at('.'))
      do body.push((this.acceptNot() ? 'not ' : '') + this.atom());
      while (cursor.accept(',', ';'));
    if (!cursor.accept('.')) cursor.expected(hasBody ? "',' or '.'" : "':-' or '.'");
    this.builder.rule(head, body);
  }

  private acceptNot(): boolean {
    return this.cursor.peek().text === 'not' && this.cursor.accept('not');
  }

  private sign(): string {
    return this.cursor.accept('-') ? '-' : '';
  }

  private identifier(): string {
    const { cursor } = this;
    const token = cursor.peek();
    if (token.text.startsWith('%*'))
      cursor.diagnostics.fatal(
        { ...token, end: token.start + 2 },
        'this comment never ends',
        "close it with '*%'",
      );
    if (cursor.at('{') || cursor.word(1) === '{')
      cursor.fail(token, 'this is a choice or an aggregate', NORMAL);
    if (token.kind !== 'name' || token.text === 'not' || token.text[0] === '#') cursor.expected('an atom');
    if (!/^_*[a-z]/.test(token.text)) cursor.fail(token, `'${token.text}' is a variable`, GROUND);
    return cursor.next().text;
  }

  /** Its text without spaces, so that equal atoms have equal texts. */
  private atom(): string {
    const { cursor } = this;
    let text = this.sign() + this.identifier();
    for (let depth = 0; ;) {
      const opens = cursor.previous.kind === 'name' && cursor.accept('(');
      if (opens) depth++;
      else {
        for (; depth > 0 && cursor.accept(')'); depth--) text += ')';
        if (depth === 0) return text;
        if (cursor.at('..', '+', '-', '*', '/', ';'))
          cursor.fail(cursor.peek(), 'this term is not a value', GROUND);
        if (!cursor.accept(',')) cursor.expected("',' or ')'");
      }
      text += (opens ? '(' : ',') + this.value();
    }
  }

  /** A number, a string, or the name that starts any other term. */
  private value(): string {
    const { cursor } = this;
    if (cursor.peek().kind === 'string') return cursor.next().text;
    const sign = this.sign();
    if (cursor.peek().kind === 'number') return `${BigInt(sign + cursor.next().text)}`;
    if (cursor.peek().kind !== 'name') cursor.expected('a name, a number or a string');
    return sign + this.identifier();
  }
}

export function readProgram(diagnostics: Diagnostics): LogicProgram {
  return new ProgramReader(new Cursor(diagnostics, undefined, lexProgram)).read();
}
