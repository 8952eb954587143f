// Behaviour expressions with ISO 8807's precedence. Loosest first: >>, [>, the parallel operators, [],
// then guards and prefixes. Binary operators group to the right.
import type { Span } from '../source.js';
import type { Cursor, Name } from '../syntax/cursor.js';
import {
  isComparison,
  parseBindings,
  parseExpression,
  parseType,
  type Expression,
} from '../syntax/expression.js';
import { descend, runDeep, type Deep } from '../syntax/trampoline.js';
import type { BehaviourSyntax, OfferSyntax, ParameterSyntax, ResultSyntax } from './syntax.js';

type Sync = readonly Name[] | 'all';
type Parsed = Deep<BehaviourSyntax>;

export function parseBehaviour(cursor: Cursor): BehaviourSyntax {
  return runDeep(enable(cursor));
}

/** `x:T, y, z:U`. */
export function parseParameters(cursor: Cursor): ParameterSyntax[] {
  const groups = cursor.list(() => {
    const names = cursor.list(() => cursor.name("a variable's name"));
    cursor.expect(':', `give the variable a type, as in '${names[0].text}:int'`);
    const type = parseType(cursor);
    return names.map((name) => ({ name, type }));
  });
  return groups.flat();
}

function* enable(cursor: Cursor): Parsed {
  const left = yield* disable(cursor);
  const span = cursor.peek();
  if (!cursor.accept('>>')) return left;
  let accepted: ParameterSyntax[] = [];
  if (startsBinder(cursor, 'accept')) {
    cursor.next();
    accepted = parseParameters(cursor);
    cursor.expect('in');
  }
  return { kind: 'enable', accepted, left, right: yield* descend(enable(cursor)), span };
}

function* disable(cursor: Cursor): Parsed {
  const left = yield* parallel(cursor);
  const span = cursor.peek();
  if (!cursor.accept('[>')) return left;
  return { kind: 'disable', left, right: yield* descend(disable(cursor)), span };
}

function* parallel(cursor: Cursor): Parsed {
  const operands = [yield* choice(cursor)];
  const operators: { sync: Sync; span: Span }[] = [];
  while (cursor.at('|||', '||', '|')) {
    const first = cursor.peek();
    operators.push({ sync: parallelOperator(cursor), span: cursor.spanFrom(first) });
    operands.push(yield* choice(cursor));
  }
  // A run of one operator is associative. Balancing it keeps states shallow.
  const balanced = (from: number, to: number): BehaviourSyntax => {
    if (from === to) return operands[from];
    const middle = (from + to) >> 1;
    return {
      kind: 'parallel',
      ...operators[middle],
      left: balanced(from, middle),
      right: balanced(middle + 1, to),
    };
  };
  const spelling = operators.map(({ sync }) => (sync === 'all' ? '*' : sync.map((gate) => gate.text).join()));
  for (let to = operators.length; to > 0;) {
    let from = to - 1;
    while (from > 0 && spelling[from - 1] === spelling[to - 1]) from--;
    operands[from] = balanced(from, to);
    to = from;
  }
  return operands[0];
}

function parallelOperator(cursor: Cursor): Sync {
  if (cursor.accept('|||')) return [];
  if (cursor.accept('||')) return 'all';
  cursor.next();
  const hint = "the parallel operators are '|||', '||' and '|[g, h]|'";
  const gates = cursor.accept('[]') ? [] : gateNames(cursor, hint);
  cursor.expect('|', hint);
  return gates;
}

function gateNames(cursor: Cursor, hint?: string): Name[] {
  cursor.expect('[', hint);
  const gates = cursor.at(']') ? [] : cursor.list(() => cursor.name("a gate's name"));
  cursor.expect(']', hint);
  return gates;
}

function* choice(cursor: Cursor): Parsed {
  const alternatives = [yield* prefix(cursor)];
  const span = cursor.peek();
  while (cursor.accept('[]')) alternatives.push(yield* prefix(cursor));
  return alternatives.length === 1 ? alternatives[0] : { kind: 'choice', alternatives, span };
}

function* prefix(cursor: Cursor): Parsed {
  const first = cursor.peek();
  if (cursor.accept('(')) {
    const inner = yield* descend(enable(cursor));
    cursor.expect(
      ')',
      `the bracket opened on line ${cursor.diagnostics.source.position(first.start).line} is not closed`,
    );
    return inner;
  }
  if (cursor.accept('[')) {
    const condition = parseExpression(cursor);
    cursor.expect(']');
    const span = cursor.spanFrom(first);
    cursor.expect('->', "a guard reads '[x > 0] -> B'");
    return { kind: 'guard', condition, span, next: yield* descend(prefix(cursor)) };
  }
  if (first.kind !== 'name' || cursor.at('endproc', 'endspec')) {
    cursor.expected('a behaviour', "a sequence ends in 'stop', 'exit' or a process call");
  }
  if (startsBinder(cursor, 'hide', 'let', 'choice')) return yield* binder(cursor);
  if (startsAction(cursor)) {
    const action = recoveringAction(cursor);
    return action(yield* descend(prefix(cursor)));
  }
  if (cursor.accept('stop')) return { kind: 'stop', span: first };
  if (cursor.accept('exit')) {
    const results = cursor.at('(') ? cursor.bracketed(() => result(cursor)) : [];
    return { kind: 'exit', results, span: cursor.spanFrom(first) };
  }
  const name = cursor.name('a behaviour');
  const actuals = cursor.at('[') ? gateNames(cursor) : undefined;
  const args = cursor.at('(') ? cursor.bracketed(() => parseExpression(cursor)) : [];
  if (cursor.at(';'))
    cursor.fail(
      cursor.peek(),
      "only an event can stand before ';'",
      "to go on after a process, end it with 'exit' and write '>>'",
    );
  return { kind: 'call', name, actuals, args, span: cursor.spanFrom(first) };
}

function startsBinder(cursor: Cursor, ...words: string[]): boolean {
  return (
    cursor.at(...words) &&
    cursor.peek(1).kind === 'name' &&
    [':', ',', '=', ':=', 'in'].includes(cursor.word(2))
  );
}

/** `hide`, `let` and `choice` reach as far to the right as they can. */
function* binder(cursor: Cursor): Parsed {
  const span = cursor.peek();
  if (cursor.accept('choice')) {
    const variables = parseParameters(cursor);
    cursor.expect('[]');
    return { kind: 'sum', variables, span, next: yield* descend(enable(cursor)) };
  }
  if (cursor.accept('hide')) {
    const hidden = cursor.list(() => cursor.name("a gate's name"));
    cursor.expect('in');
    return { kind: 'hide', hidden, span, next: yield* descend(enable(cursor)) };
  }
  cursor.next();
  const bindings = parseBindings(cursor);
  cursor.expect('in');
  return { kind: 'let', bindings, span, next: yield* descend(enable(cursor)) };
}

function startsAction(cursor: Cursor): boolean {
  if (['!', '?', ';'].includes(cursor.word(1)) || startsWait(cursor)) return true;
  // `g [x > 0];` is an event, and `P [g]` a call.
  return (
    cursor.word(1) === '[' &&
    cursor.word(cursor.closing(1) + 1) === ';' &&
    ![',', ']'].includes(cursor.word(3))
  );
}

const ENDS_OF_A_CALL = [
  '',
  ')',
  '[]',
  '[>',
  '>>',
  '|',
  '||',
  '|||',
  ':=',
  '!',
  '?',
  'where',
  'process',
  'endproc',
  'endspec',
  'const',
  'function',
];

/** `wait` is a keyword only when a value and a `;` follow. `Wait (n)` alone is a call, and `wait;` an event. */
function startsWait(cursor: Cursor): boolean {
  if (!cursor.at('wait') || [';', '['].includes(cursor.word(1))) return false;
  for (let ahead = 1; !ENDS_OF_A_CALL.includes(cursor.word(ahead)); ahead++) {
    if (['(', '['].includes(cursor.word(ahead))) ahead = cursor.closing(ahead);
    if (cursor.word(ahead) === ';') return true;
  }
  return cursor.peek(1).kind === 'number';
}

type Prefix = (next: BehaviourSyntax) => BehaviourSyntax;

/** After a mistake inside an event, parsing goes on at the event's `;`. */
function recoveringAction(cursor: Cursor): Prefix {
  try {
    return action(cursor);
  } catch (error) {
    cursor.recover(error, () => cursor.at(';', 'endproc', 'endspec', 'process', 'where', '[]', ':='));
    if (!cursor.accept(';')) throw error;
    return (next) => next;
  }
}

function action(cursor: Cursor): Prefix {
  const first = cursor.peek();
  const end = (): Span => {
    const span = cursor.spanFrom(first);
    cursor.expect(';', "an event is followed by ';' and what happens next, such as 'stop'");
    return span;
  };
  if (startsWait(cursor)) {
    cursor.next();
    const cycles = parseExpression(cursor);
    const span = end();
    return (next) => ({ kind: 'wait', cycles, span, next });
  }
  if (cursor.word(1) === ';' && cursor.accept('i')) {
    const span = end();
    return (next) => ({ kind: 'internal', span, next });
  }
  const gate = cursor.name('a gate');
  const offers: OfferSyntax[] = [];
  while (cursor.at('!', '?')) {
    if (cursor.next().text === '!')
      offers.push({ send: parseExpression(cursor, () => startsPredicate(cursor)) });
    else offers.push(...parseParameters(cursor).map((receive) => ({ receive })));
  }
  let predicate: Expression | undefined;
  if (cursor.accept('[')) {
    predicate = parseExpression(cursor);
    cursor.expect(']');
  }
  const span = end();
  return (next) => ({ kind: 'action', gate, offers, predicate, span, next });
}

/** In `g !x […];` the bracket is a predicate if it holds a comparison, or stands apart and is no slice. */
function startsPredicate(cursor: Cursor): boolean {
  const close = cursor.closing(0);
  if (cursor.word(close + 1) !== ';') return false;
  const words: string[] = [];
  for (let ahead = 1; ahead < close; ahead++) {
    if (['(', '['].includes(cursor.word(ahead))) ahead = cursor.closing(ahead);
    else words.push(cursor.word(ahead));
  }
  if (words.includes(':') || words.includes(':=')) return false;
  if (close === 2 && cursor.peek(1).kind === 'number') return false;
  return cursor.peek().start > cursor.previous.end || (words.some(isComparison) && !words.includes('if'));
}

function result(cursor: Cursor): ResultSyntax {
  const first = cursor.peek();
  if (!cursor.at('any') || (cursor.word(1) !== ':' && cursor.peek(1).kind !== 'name'))
    return { send: parseExpression(cursor) };
  cursor.next();
  cursor.accept(':');
  return { any: parseType(cursor), span: cursor.spanFrom(first) };
}
