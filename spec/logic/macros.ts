// Macros and libraries, which are expanded as tokens before a formula is parsed.
import { Diagnostics, didYouMean } from '../diagnostics.js';
import { count, withCommas } from '../words.js';
import { joinSpans, type Source, type Span } from '../source.js';
import { Cursor } from '../syntax/cursor.js';
import type { Lexer, Token } from '../syntax/tokens.js';
import { tokenizeFormula } from './tokens.js';

/** Finds a library by the name that a formula gives it. Throws an `InputError` if there is none. */
export type LibraryLoader = (name: string, at: Span, diagnostics: Diagnostics) => Source;

interface Macro {
  readonly parameters: readonly string[];
  readonly body: readonly Token[];
  /** Its tokens have places in another file, so they take that of the call. */
  readonly foreign: boolean;
}

const MAX_TOKENS = 1_000_000;
const MAX_NESTING = 400;
const [OPENING, CLOSING] = ['([{', ')]}'];

/** The tokens of a file's formulas, with every macro call replaced. */
export function expandMacros(diagnostics: Diagnostics, load: LibraryLoader, lex = tokenizeFormula): Token[] {
  const expander = new Expander(diagnostics, load, lex);
  return expander.expand(expander.collect(diagnostics), 0);
}

class Expander {
  /** By name, and then by the number of parameters. */
  private readonly macros = new Map<string, Map<number, Macro>>();
  private readonly loaded = new Set<string>();
  private expansions = 0;
  private produced = 0;

  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly load: LibraryLoader,
    private readonly lex: Lexer,
  ) {}

  /** Takes in a file's definitions, and returns its other tokens. */
  collect(diagnostics: Diagnostics): Token[] {
    const cursor = new Cursor(diagnostics, undefined, this.lex);
    const rest: Token[] = [];
    try {
      while (!cursor.atEnd) {
        if (cursor.at('macro')) this.define(cursor);
        else if (cursor.at('library')) this.include(cursor);
        else rest.push(cursor.next());
      }
    } catch (error) {
      cursor.recover(error, () => false);
    }
    diagnostics.stopIfFailed();
    return rest;
  }

  expand(tokens: readonly Token[], depth: number): Token[] {
    const result: Token[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const name = tokens[at];
      const overloads = tokens[at + 1]?.text === '(' && this.macros.get(name.text);
      if (!overloads || /^(mu|nu|property)$/i.test(tokens[at - 1]?.text ?? '')) {
        result.push(name);
        continue;
      }
      const { args, close } = this.argumentsAt(tokens, at + 1);
      const call = joinSpans(name, tokens[(at = close)]);
      const macro = overloads.get(args.length);
      if (!macro) {
        const counts = [...overloads.keys()].map((n) => count(n, 'argument')).join(' or ');
        return this.diagnostics.fatal(call, `'${name.text}' takes ${counts}, not ${args.length}`);
      }
      if (depth > MAX_NESTING)
        this.diagnostics.fatal(
          call,
          `'${name.text}' expands without end`,
          'a macro may not call itself: use mu or nu',
        );
      const body = this.expand(this.substitute(macro, args, call), depth + 1);
      for (const token of bracketed(body, call)) result.push(token);
    }
    return result;
  }

  /** Called before tokens are copied, since a macro may multiply its argument at each step. */
  private produce(tokens: number, at: Span): void {
    if ((this.produced += tokens) > MAX_TOKENS)
      this.diagnostics.fatal(at, `this formula expands to more than ${withCommas(MAX_TOKENS)} tokens`);
  }

  private define(cursor: Cursor): void {
    const start = cursor.next();
    const name = cursor.name("the macro's name");
    const parameters = cursor.bracketed(() => cursor.name('a parameter').text);
    cursor.expect('=');
    const body = this.until(cursor, start);
    if (!this.macros.has(name.text)) this.macros.set(name.text, new Map());
    this.macros
      .get(name.text)!
      .set(parameters.length, { parameters, body, foreign: cursor.diagnostics !== this.diagnostics });
  }

  private include(cursor: Cursor): void {
    const names: Token[][] = [[]];
    for (const token of this.until(cursor, cursor.next())) {
      if (token.text === ',') names.push([]);
      else names.at(-1)!.push(token);
    }
    for (const parts of names.filter(({ length }) => length > 0)) {
      const name = parts.map(({ kind, text }) => (kind === 'string' ? text.slice(1, -1) : text)).join('');
      const source = this.load(name, joinSpans(parts[0], parts.at(-1)!), cursor.diagnostics);
      if (this.loaded.has(source.path)) continue;
      this.loaded.add(source.path);
      const diagnostics = new Diagnostics(source);
      const [stray] = this.collect(diagnostics);
      if (stray) diagnostics.fatal(stray, 'a library holds only macros', didYouMean(stray.text, ['macro']));
    }
  }

  /** The tokens up to `end_macro` or `end macro`, or the like for the word that `start` is. */
  private until(cursor: Cursor, start: Token): Token[] {
    const word = start.text.toLowerCase();
    const tokens: Token[] = [];
    while (!cursor.accept(`end_${word}`)) {
      if (cursor.atEnd) cursor.fail(start, `this ${word} never ends`, `close it with 'end_${word}'`);
      if (cursor.word(1) === word && cursor.accept('end') && cursor.accept(word)) break;
      tokens.push(cursor.next());
    }
    return tokens;
  }

  private argumentsAt(tokens: readonly Token[], open: number): { args: Token[][]; close: number } {
    const args: Token[][] = [[]];
    for (let [at, depth] = [open + 1, 0]; at < tokens.length; at++) {
      const { text } = tokens[at];
      if (depth === 0 && text === ')') return { args: at === open + 1 ? [] : args, close: at };
      depth += Number(OPENING.includes(text)) - Number(CLOSING.includes(text));
      if (depth === 0 && text === ',') args.push([]);
      else args.at(-1)!.push(tokens[at]);
    }
    return this.diagnostics.fatal(tokens[open], 'this bracket is never closed');
  }

  /** Names that the body binds are made unique, so that they capture nothing in the arguments. */
  private substitute({ parameters, body, foreign }: Macro, args: readonly Token[][], call: Span): Token[] {
    const suffix = `'${++this.expansions}`;
    const binds = (at: number): boolean =>
      /^(mu|nu)$/i.test(body[at - 1]?.text ?? '') || (foreign && body[at + 1]?.text === ':');
    const bound = new Set(body.filter((_, at) => binds(at)).map(({ text }) => text));
    return body.flatMap((token, at) => {
      const arg = token.kind === 'name' ? args[parameters.indexOf(token.text)] : undefined;
      this.produce(arg?.length ?? 1, call);
      if (!arg)
        return {
          ...token,
          ...(foreign && call),
          text: bound.has(token.text) ? token.text + suffix : token.text,
        };
      // Part of an action pattern cannot stand in brackets.
      const isPattern = /^[!?]$/.test(arg[body[at - 1]?.text === '{' ? 1 : 0]?.text);
      return isPattern ? arg : bracketed(arg, arg.length > 0 ? joinSpans(arg[0], arg.at(-1)!) : call);
    });
  }
}

function bracketed(tokens: readonly Token[], { start, end }: Span): readonly Token[] {
  if (tokens.length < 2) return tokens;
  return [
    { kind: 'symbol', text: '(', start, end: start + 1 },
    ...tokens,
    { kind: 'symbol', text: ')', start: end - 1, end },
  ];
}
