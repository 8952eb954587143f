import type { Diagnostics } from '../diagnostics.js';
import { EXIT, INTERNAL } from '../lts/state-space.js';
import { Cursor } from '../syntax/cursor.js';
import { parseExpression, type Expression } from '../syntax/expression.js';
import { parseFormula, parseName, parseReference, parseRepetition } from './parse-formula.js';
import type {
  AutomatonSyntax,
  ConditionSyntax,
  ConstantSyntax,
  LiteralSyntax,
  MoveSyntax,
  ProgramSyntax,
  StateSyntax,
} from './syntax.js';
import { tokenizeSync } from './tokens.js';

const OUTERMOST = ['param', 'automaton', 'property'];

export function parseProgram(diagnostics: Diagnostics): ProgramSyntax {
  const cursor = new Cursor(diagnostics, undefined, tokenizeSync);
  const program: ProgramSyntax = { constants: [], automata: [], properties: [] };
  while (!cursor.atEnd) {
    const first = cursor.peek();
    try {
      if (cursor.at('param', 'let')) program.constants.push(...constants(cursor));
      else if (cursor.accept('automaton')) program.automata.push(automaton(cursor));
      else if (cursor.accept('property')) {
        const name = parseReference(cursor, "the property's name");
        const repetition = parseRepetition(cursor);
        cursor.expect(':', "a property reads 'property safe: AG not P.error'");
        program.properties.push({ name, repetition, formula: parseFormula(cursor) });
      } else cursor.expected("'automaton', 'property', 'param' or 'let'");
    } catch (error) {
      cursor.recover(error, () => cursor.peek() !== first && cursor.at(...OUTERMOST));
    }
  }
  diagnostics.stopIfFailed();
  return program;
}

function constants(cursor: Cursor): ConstantSyntax[] {
  const word = cursor.next().text.toLowerCase();
  return cursor.list(() => {
    const name = parseName(cursor, 'a name');
    cursor.expect('=', `it reads '${word} n = 4'`);
    return { name, value: parseExpression(cursor), isParameter: word === 'param' };
  });
}

function automaton(cursor: Cursor): AutomatonSyntax {
  const name = parseReference(cursor, "the automaton's name");
  if (/^[AE]$/.test(name.name.text) && name.indices.length > 0)
    cursor.diagnostics.error(
      name.span,
      `in a formula, '${name.name.text}[' opens an until`,
      'rename the family',
    );
  const repetition = parseRepetition(cursor);
  const found: AutomatonSyntax = { name, repetition, constants: [], states: [], initial: [], moves: [] };
  const { source } = cursor.diagnostics;
  const startsLine = (): boolean =>
    /[\r\n]/.test(source.text.slice(cursor.previous.end, cursor.peek().start));
  while (!cursor.atEnd && !cursor.at('end', ...OUTERMOST)) {
    const first = cursor.peek();
    try {
      statement(cursor, found);
    } catch (error) {
      cursor.recover(error, () => cursor.peek() !== first && (startsLine() || cursor.at('end')));
    }
  }
  cursor.expect('end', `close the automaton '${name.name.text}'`);
  return found;
}

function statement(cursor: Cursor, automaton: AutomatonSyntax): void {
  if (cursor.at('let')) automaton.constants.push(...constants(cursor));
  else if (cursor.accept('state', 'states')) {
    const items = cursor.list(() => state(cursor));
    automaton.states.push({ items, repetition: parseRepetition(cursor) });
  } else if (cursor.accept('initial')) {
    const items = cursor.list(() => parseReference(cursor, 'a state'));
    automaton.initial.push({ items, repetition: parseRepetition(cursor) });
  } else automaton.moves.push(move(cursor));
}

function state(cursor: Cursor): StateSyntax {
  const name = parseReference(cursor, "a state's name");
  if (!cursor.accept('{') || cursor.accept('}')) return { name, propositions: [] };
  const propositions = cursor.list(() => ({
    name: parseReference(cursor, 'a proposition'),
    repetition: parseRepetition(cursor, false),
  }));
  cursor.expect('}');
  return { name, propositions };
}

function move(cursor: Cursor): MoveSyntax {
  const first = cursor.peek();
  const sources = cursor.list(() => parseReference(cursor, "a move, 'states', 'initial', 'let' or 'end'"));
  cursor.expect('->', "a move reads 'idle -> busy with Bus(free : taken) as start'");
  const target = parseReference(cursor, 'a state');
  const early = event(cursor);
  const conditions =
    !cursor.accept('nosync') && cursor.accept('with') ? cursor.list(() => condition(cursor)) : [];
  const named = early ?? event(cursor);
  const repetition = parseRepetition(cursor);
  return { sources, target, conditions, event: named, repetition, span: cursor.spanFrom(first) };
}

function event(cursor: Cursor): MoveSyntax['event'] {
  if (!cursor.accept('as')) return undefined;
  const gate = parseName(cursor, "an event's name");
  const values: Expression[] = [];
  while (cursor.accept('!')) values.push(parseExpression(cursor));
  if (gate.text === EXIT)
    cursor.diagnostics.error(
      gate.span,
      `'${EXIT}' is the event of a process that ends, and an automaton never does`,
      'choose another name',
    );
  if (gate.text === INTERNAL && values.length > 0)
    cursor.diagnostics.error(
      gate.span,
      `'${INTERNAL}' is the internal event, and carries no value`,
      'choose another name',
    );
  return { gate, values };
}

function condition(cursor: Cursor): ConditionSyntax {
  const first = cursor.peek();
  const isRepeated = cursor.accept('forall');
  const repetition = isRepeated ? parseRepetition(cursor, true) : { ranges: [] };
  if (isRepeated) cursor.expect(':');
  const done = (parts: Omit<ConditionSyntax, 'repetition' | 'span'>): ConditionSyntax => ({
    ...parts,
    repetition,
    span: cursor.spanFrom(first),
  });
  if (cursor.at('not', 'true')) return done(change(cursor, conjunction(cursor)));
  const reference = parseReference(cursor, 'a partner');
  if (cursor.at(':', 'and', 'stays')) {
    const rest = cursor.accept('and') ? conjunction(cursor) : [];
    return done(change(cursor, [{ proposition: reference, positive: true }, ...rest]));
  }
  if (cursor.at('.')) cursor.expected("'('", `a condition reads '${reference.name.text}(before : after)'`);
  if (!cursor.accept('(')) return done({ partner: reference, before: [], after: [] });
  const parts = change(cursor, conjunction(cursor));
  cursor.expect(')');
  return done({ partner: reference, ...parts });
}

function change(cursor: Cursor, before: LiteralSyntax[]): Pick<ConditionSyntax, 'before' | 'after'> {
  if (cursor.accept('stays')) return { before, after: before };
  if (!cursor.accept(':'))
    cursor.expected(
      "':' or 'stays'",
      "a condition reads 'a and not b : c', 'true : c', 'a : true' or 'a stays'",
    );
  return { before, after: conjunction(cursor) };
}

function conjunction(cursor: Cursor): LiteralSyntax[] {
  const literals: LiteralSyntax[] = [];
  do {
    if (cursor.accept('true')) continue;
    const positive = !cursor.accept('not');
    literals.push({ proposition: parseReference(cursor, 'a state or a proposition'), positive });
  } while (cursor.accept('and'));
  if (cursor.at('or'))
    cursor.fail(
      cursor.peek(),
      'a condition is a conjunction',
      'write two moves, or give both states one proposition',
    );
  return literals;
}
