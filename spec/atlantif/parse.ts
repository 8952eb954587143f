import { Diagnostics, InputError } from '../diagnostics.js';
import { Cursor, type Name } from '../syntax/cursor.js';
import type { Tag, Timing } from './module.js';
import { ActionParser } from './parse-actions.js';
import type { IfEnding } from './parse-data.js';
import type * as Syntax from './syntax.js';
import { tokenizeAtlantif } from './tokens.js';

const TIMINGS: Readonly<Record<string, Timing>> = { no: 'none', discrete: 'discrete', dense: 'dense' };
const TAGS = ['visible', 'hidden', 'urgent', 'silent'];
const DECLARATIONS = ['type', 'function', 'constant', 'const', 'sync', 'init', 'unit'];

/** Throws an `InputError` with all the syntax errors that it finds. */
export function parseModule(diagnostics: Diagnostics): Syntax.ModuleSyntax {
  // An `end` after an `if` value may be its own or an action's. Only the rest of the text tells.
  for (const ifEnding of ['optional', 'always', 'leftToAction'] as const)
    try {
      return parseWith(new Diagnostics(diagnostics.source), ifEnding);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  return parseWith(diagnostics, 'optional');
}

function parseWith(diagnostics: Diagnostics, ifEnding: IfEnding): Syntax.ModuleSyntax {
  const cursor = new Cursor(diagnostics, undefined, tokenizeAtlantif);
  let module: Syntax.ModuleSyntax | undefined;
  try {
    module = new ModuleParser(cursor, ifEnding).module();
  } catch (error) {
    cursor.recover(error, () => true);
  }
  diagnostics.stopIfFailed();
  return module!;
}

class ModuleParser extends ActionParser {
  module(): Syntax.ModuleSyntax {
    const { cursor } = this;
    cursor.expect('module', "a module starts 'module NAME is dense time'");
    const name = cursor.name("the module's name");
    cursor.expect('is');
    const timing = cursor.at(...Object.keys(TIMINGS)) ? TIMINGS[cursor.next().text.toLowerCase()] : undefined;
    if (timing) cursor.expect('time');
    const types: Syntax.TypeDeclaration[] = [];
    const functions: Syntax.FunctionSyntax[] = [];
    const synchronizers: Syntax.SynchronizerSyntax[] = [];
    const [init, units]: [Name[], Syntax.UnitSyntax[]] = [[], []];
    while (!cursor.atEnd && !cursor.at('end', 'end_module')) {
      if (cursor.accept('type')) types.push(this.typeDeclaration());
      else if (cursor.accept('function', 'constant', 'const')) functions.push(this.function());
      else if (cursor.accept('sync')) synchronizers.push(this.synchronizer());
      else if (cursor.accept('init')) init.push(...this.unitNames());
      else if (cursor.accept('unit')) units.push(this.unit());
      else cursor.expected("'type', 'function', 'sync', 'init', 'unit' or 'end module'");
      cursor.accept(';');
    }
    cursor.end('module');
    if (!cursor.atEnd) cursor.expected('the end of the text', 'a file holds one module');
    return { name, timing: timing ?? 'none', types, functions, synchronizers, init, units };
  }

  /** Where the whole ending may be left out. */
  private mayClose(word: string): void {
    const { cursor } = this;
    if (!cursor.at('end', `end_${word}`) || cursor.word(1) === 'module') return;
    // After a bare `end`, the word starts the next declaration.
    const isNext = ['is', '(', ':', '=', ':='].includes(cursor.word(3));
    if (cursor.next().text.length === 3 && !isNext) cursor.accept(word);
  }

  private typeDeclaration(): Syntax.TypeDeclaration {
    const { cursor } = this;
    const name = cursor.name("the type's name");
    if (!cursor.accept('is', '=')) cursor.expected("'is'");
    let definition: Syntax.TypeDeclaration['definition'];
    if (cursor.peek().text === 'record') {
      cursor.next();
      definition = { kind: 'data', constructors: [{ name, fields: this.declarations() }] };
      if (cursor.word(1) === 'record') cursor.end('record');
    } else if (this.atRange() || (cursor.at('array') && cursor.word(1) === '[')) definition = this.type();
    else {
      if (cursor.peek().text === 'enum') cursor.next();
      const closer = cursor.accept('{') ? '}' : cursor.accept('(') ? ')' : undefined;
      const constructors = [this.constructorOfType()];
      while (cursor.accept(',', '|')) constructors.push(this.constructorOfType());
      if (closer) cursor.expect(closer);
      if (cursor.word(1) === 'enum') cursor.end('enum');
      definition = { kind: 'data', constructors };
    }
    this.mayClose('type');
    return { name, definition };
  }

  private constructorOfType(): Syntax.ConstructorSyntax {
    const { cursor } = this;
    const name = cursor.name('a constructor');
    this.declared.add(name.text);
    if (!cursor.accept('(') || cursor.accept(')')) return { name, fields: [] };
    const fields = this.atDeclaration() ? this.declarations() : cursor.list(() => ({ type: this.type() }));
    cursor.expect(')');
    return { name, fields };
  }

  private atDeclaration(): boolean {
    let ahead = 0;
    while (this.cursor.peek(ahead).kind === 'name' && this.cursor.word(ahead + 1) === ',') ahead += 2;
    return this.cursor.peek(ahead).kind === 'name' && this.cursor.word(ahead + 1) === ':';
  }

  /** `a, b: T := E, c: U`. */
  private declarations(): Syntax.Declaration[] {
    const { cursor } = this;
    const found: Syntax.Declaration[] = [];
    do {
      const names = cursor.list(() => cursor.name('a name'));
      cursor.expect(':', "a declaration reads 'count: nat'");
      const type = this.type();
      const initial = cursor.accept(':=', '=') ? this.expression() : undefined;
      for (const name of names) found.push({ name, type, initial });
      for (const { text } of names) this.declared.add(text);
      cursor.accept(',', ';');
    } while (this.atDeclaration());
    return found;
  }

  private function(): Syntax.FunctionSyntax {
    const { cursor } = this;
    const word = cursor.previous.text.toLowerCase();
    const name = cursor.name(`the ${word}'s name`);
    this.declared.add(name.text);
    // The heading may also follow `is`.
    const isEarly = cursor.at('is') && cursor.word(1) === '(' && [':', ','].includes(cursor.word(3));
    if (isEarly) cursor.next();
    let parameters: Syntax.Declaration[] = [];
    if (cursor.accept('(')) {
      if (!cursor.at(')')) parameters = this.declarations();
      cursor.expect(')');
    }
    const result = cursor.accept(':', '->') ? this.type() : undefined;
    if (!cursor.accept('is', '=', ':=') && !isEarly)
      cursor.expected("'is'", "write 'function next(n: nat): nat is n + 1 end function'");
    const body = this.result();
    this.mayClose(word);
    return { name, parameters, result, body };
  }

  private unitNames(): Name[] {
    return this.cursor.list(() => this.cursor.name('a unit'));
  }

  private synchronizer(): Syntax.SynchronizerSyntax {
    const { cursor } = this;
    const gate = cursor.name('a gate');
    if (cursor.accept(':') && !cursor.at(...TAGS))
      cursor.expected("'visible', 'hidden', 'urgent' or 'silent'");
    const tag = cursor.at(...TAGS) ? (cursor.next().text.toLowerCase() as Tag) : 'visible';
    cursor.expect('is');
    const formula = this.formula('or');
    const [stop, start]: Name[][] = [[], []];
    while (cursor.at('stop', 'start'))
      (cursor.next().text.length === 4 ? stop : start).push(...this.unitNames());
    if (!cursor.at('end', 'end_sync', ...DECLARATIONS))
      cursor.expected("'and', 'or', 'stop', 'start' or 'end sync'");
    this.mayClose('sync');
    return { gate, tag, formula, stop, start };
  }

  private formula(kind: 'or' | 'and'): Syntax.FormulaSyntax {
    const parts: Syntax.FormulaSyntax[] = [];
    do parts.push(kind === 'or' ? this.formula('and') : this.nested(() => this.simpleFormula()));
    while (this.cursor.accept(kind));
    return parts.length === 1 ? parts[0] : { kind, parts, span: this.cursor.spanFrom(parts[0].span) };
  }

  private simpleFormula(): Syntax.FormulaSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    if (cursor.accept('(')) {
      const inner = this.formula('or');
      cursor.expect(')');
      return inner;
    }
    if (first.kind !== 'number') return { kind: 'unit', name: cursor.name('a unit'), span: first };
    const counts: number[] = [];
    do
      counts.push(
        /^\d+$/.test(cursor.word()) ? Number(cursor.next().text) : cursor.expected('a whole number'),
      );
    while (cursor.accept('or'));
    cursor.expect('among');
    return {
      kind: 'among',
      counts,
      parts: cursor.bracketed(() => this.formula('or')),
      span: cursor.spanFrom(first),
    };
  }

  private unit(): Syntax.UnitSyntax {
    const { cursor } = this;
    const name = cursor.name("the unit's name");
    cursor.expect('is');
    const variables: Syntax.Declaration[] = [];
    while (cursor.accept('variables', 'variable', 'var')) variables.push(...this.declarations());
    const states: Syntax.UnitSyntax['states'][number][] = [];
    const subunits: Syntax.UnitSyntax[] = [];
    while (cursor.at('from', 'unit')) {
      if (cursor.accept('unit')) subunits.push(this.nested(() => this.unit()));
      else
        try {
          cursor.next();
          states.push({ name: cursor.name('a state'), action: this.action() });
        } catch (error) {
          cursor.recover(
            error,
            () => cursor.at('from', 'unit') || (cursor.at('end') && cursor.word(1) === 'unit'),
          );
        }
    }
    if (!cursor.at('end', 'end_unit')) cursor.expected("'from', 'unit' or 'end unit'");
    cursor.end('unit');
    return { name, variables, states, subunits };
  }
}
