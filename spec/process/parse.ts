// A file's declarations: the specification, processes, types, constants and functions.
import type { Diagnostics } from '../diagnostics.js';
import { Cursor, type Name } from '../syntax/cursor.js';
import { parseExpression, parseType } from '../syntax/expression.js';
import { parseBehaviour, parseParameters } from './parse-behaviour.js';
import type { DataSyntax, FileSyntax, GateSyntax, ParameterSyntax, ProcessSyntax } from './syntax.js';

const MAX_NESTING = 100;

export function parseFile(diagnostics: Diagnostics): FileSyntax {
  const parser = new FileParser(new Cursor(diagnostics));
  const processes = parser.definitions();
  if (processes.length === 0 && !diagnostics.failed) {
    diagnostics.error(
      { start: 0, end: 0 },
      'this file defines no process',
      "a first one: 'Echo := a ?x:int; b !x; Echo'",
    );
  }
  return { processes, data: parser.data, gates: parser.gates };
}

class FileParser {
  readonly data: DataSyntax[] = [];
  readonly gates: GateSyntax[] = [];
  /** The words that will close the definitions being read; undefined for one without `process`. */
  private readonly open: (string | undefined)[] = [];

  constructor(private readonly cursor: Cursor) {}

  definitions(): ProcessSyntax[] {
    const { cursor } = this;
    const processes: ProcessSyntax[] = [];
    while (!cursor.atEnd && !(this.open.length > 0 && cursor.at('endproc', 'endspec'))) {
      const start = cursor.peek();
      const depth = this.open.length;
      try {
        if (this.declaration()) continue;
        if (this.startsWith('specification')) processes.unshift(this.specification());
        else processes.push(this.process());
      } catch (error) {
        this.open.length = depth;
        cursor.recover(error, () => cursor.peek() !== start && this.startsDefinition());
      }
    }
    return processes;
  }

  private specification(): ProcessSyntax {
    const { cursor } = this;
    cursor.next();
    const header = this.header();
    while (this.declaration());
    if (!cursor.accept('behaviour', 'behavior')) cursor.expected("'behaviour'");
    return this.body(header, 'endspec');
  }

  private process(): ProcessSyntax {
    const { cursor } = this;
    const closer = this.startsWith('process') ? 'endproc' : undefined;
    if (closer) cursor.next();
    else if (!this.startsHeader() && !['[', '(', ':'].includes(cursor.word(1))) {
      cursor.expected(
        'an operator or a new definition',
        "events are joined by ';', and a process is defined as 'P := B'",
      );
    }
    const header = this.header();
    cursor.expect(':=', "a process is defined as 'process P [gates] (x:T) : noexit := B endproc'");
    return this.body(header, closer);
  }

  private body(header: Omit<ProcessSyntax, 'body' | 'locals'>, closer?: string): ProcessSyntax {
    const { cursor, open } = this;
    if (open.length > MAX_NESTING)
      cursor.diagnostics.fatal(header.name.span, `processes nest more than ${MAX_NESTING} deep`);
    const body = parseBehaviour(cursor);
    open.push(closer);
    const locals = cursor.accept('where') ? this.definitions() : [];
    open.pop();
    if (closer ?? !open.includes('endproc')) cursor.accept(closer ?? 'endproc');
    if (closer === 'endspec' && cursor.at('endproc')) cursor.expected("'endspec'");
    return { ...header, body, locals };
  }

  private header(): Omit<ProcessSyntax, 'body' | 'locals'> {
    const { cursor } = this;
    const name = cursor.name("a process's name");
    let gates: GateSyntax[] | undefined;
    if (cursor.accept('[]')) gates = [];
    else if (cursor.accept('[')) {
      gates = cursor.at(']') ? [] : cursor.list(() => this.gate(this.modifiers()));
      if (!cursor.accept(']')) cursor.expected("',' or ']'");
    }
    const parameters = this.parameters();
    if (!cursor.accept(':')) return { name, gates, parameters };
    if (cursor.accept('noexit')) return { name, gates, parameters, functionality: 'noexit' };
    if (!cursor.accept('exit')) cursor.expected("'noexit' or 'exit'");
    const functionality = cursor.at('(') ? cursor.bracketed(() => parseType(cursor)) : [];
    return { name, gates, parameters, functionality };
  }

  private parameters(): ParameterSyntax[] {
    return this.cursor.at('(') ? this.cursor.bracketed(() => parseParameters(this.cursor)).flat() : [];
  }

  private modifiers(): string[] {
    const words: string[] = [];
    while (this.startsWith('level', 'input')) words.push(this.cursor.next().text.toLowerCase());
    return words;
  }

  private gate(modifiers: readonly string[]): GateSyntax {
    const { cursor } = this;
    const name = cursor.name("a gate's name");
    const suffixed = cursor.accept(':');
    if (suffixed) cursor.expect('level', 'a gate takes its type from the values offered on it');
    const level = suffixed || modifiers.includes('level');
    const initial = level && cursor.accept('=') ? parseExpression(cursor) : undefined;
    return { name, level, input: modifiers.includes('input'), initial };
  }

  /** Reads a declaration other than a process, if one is next. */
  private declaration(): boolean {
    const { cursor } = this;
    if (this.startsWith('library')) {
      cursor.fail(
        cursor.peek(),
        'Weft has no data libraries',
        "remove the 'library' clause: bool, intN and uintN are built in",
      );
    }
    if (this.startsWith('level', 'input')) {
      const modifiers = this.modifiers();
      this.gates.push(...cursor.list(() => this.gate(modifiers)));
    } else if (this.startsWith('type', 'const', 'function')) {
      const keyword = cursor.next().text.toLowerCase() as 'type' | 'const' | 'function';
      this.data.push(this[keyword](cursor.name('a name')));
    } else return false;
    cursor.accept(';');
    return true;
  }

  private type(name: Name): DataSyntax {
    const { cursor } = this;
    const hint = "a type reads 'type Op is Add, Sub endtype' or 'type Row is array [4] of uint8 endtype'";
    if (!cursor.accept('is', '=', ':=')) cursor.expected("'is'", hint);
    if (cursor.at('sorts', 'opns') && cursor.peek(1).kind === 'name')
      cursor.fail(cursor.peek(), 'Weft has no algebraic data types', hint);
    const member = (): Name => cursor.name("a member's name");
    const declaration: DataSyntax = cursor.at('(')
      ? { kind: 'enum', name, members: cursor.bracketed(member) }
      : cursor.word(1) === ','
        ? { kind: 'enum', name, members: cursor.list(member) }
        : { kind: 'alias', name, type: parseType(cursor) };
    if (declaration.kind === 'enum' && declaration.members.length === 0)
      cursor.fail(name.span, 'an enumeration needs a member', hint);
    cursor.accept('endtype');
    return declaration;
  }

  private const(name: Name): DataSyntax {
    const { cursor } = this;
    const type = cursor.accept(':') ? parseType(cursor) : undefined;
    if (!cursor.accept('=', ':='))
      cursor.expected("'='", "a constant reads 'const N = 8' or 'const N : uint4 = 8'");
    return { kind: 'const', name, type, value: parseExpression(cursor) };
  }

  private function(name: Name): DataSyntax {
    const { cursor } = this;
    const hint = "a function reads 'function twice (x:int) : int := x + x endfunc'";
    const parameters = this.parameters();
    cursor.expect(':', hint);
    const result = parseType(cursor);
    if (!cursor.accept(':=', '=', 'is')) cursor.expected("':='", hint);
    const body = parseExpression(cursor);
    cursor.accept('endfunc');
    return { kind: 'function', name, parameters, result, body };
  }

  /** A keyword counts as one only before a name, so that it stays usable as a name itself. */
  private startsWith(...keywords: string[]): boolean {
    return this.cursor.at(...keywords) && this.cursor.peek(1).kind === 'name';
  }

  private startsDefinition(): boolean {
    return this.startsWith('process', 'type', 'const', 'function') || this.startsHeader();
  }

  private startsHeader(): boolean {
    const { cursor } = this;
    if (cursor.peek().kind !== 'name' || [':', '[', 'of'].includes(cursor.previous.text)) return false;
    let ahead = 1;
    while (['[', '[]', '('].includes(cursor.word(ahead))) ahead = cursor.closing(ahead) + 1;
    return (
      cursor.word(ahead) === ':=' || (cursor.word(ahead) === ':' && cursor.word(ahead + 1).endsWith('exit'))
    );
  }
}
