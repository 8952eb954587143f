// The text form of a symbolic timed system: one edge a line, a delay `e(d)` or an action, each with its guard.
import { Diagnostics, didYouMean } from '../diagnostics.js';
import type { Source, Span } from '../source.js';
import { Cursor, type Name } from '../syntax/cursor.js';
import { FALSE, TRUE, variablesOf, type Guard } from './guard.js';
import { Linear } from './linear.js';
import { parseGuard } from './read-guard.js';
import { freshName, type Entry, type SymbolicSystem } from './symbolic-system.js';

interface Line {
  readonly from: Name;
  readonly to: Name;
  readonly action: string;
  /** The variable that a delay binds. */
  readonly binds?: string;
  readonly guard: Guard;
  readonly span: Span;
}

/** A name is a parameter if it can be read before a delay binds it. */
export function readTslts(source: Source): SymbolicSystem {
  const diagnostics = new Diagnostics(source);
  const { initial, lines } = parse(new Cursor(diagnostics));
  checkAlternation(initial, lines, diagnostics);
  const leaving = new Map<string, Line[]>();
  for (const line of lines) leaving.set(line.from.text, [...(leaving.get(line.from.text) ?? []), line]);
  const live = liveNames(lines);
  const bound = new Set(lines.map(({ binds }) => binds));
  const all = new Set(lines.flatMap(({ guard }) => variablesOf(guard)));
  const variablesAt = (state: string): string[] =>
    [...all].filter((name) => bound.has(name) && live.get(state)?.has(name));
  const idle = [...new Set([initial.text, ...lines.filter(({ binds }) => !binds).map(({ to }) => to.text)])];
  const indices = new Map(idle.map((name, index) => [name, index]));
  const entry = (state: string): Entry => ({
    to: indices.get(state)!,
    values: new Map(variablesAt(state).map((name) => [name, Linear.of(name)])),
  });
  const states = idle.map((name) => {
    const delay = leaving.get(name)?.[0];
    const actions = (delay && leaving.get(delay.to.text)) ?? [];
    return {
      name,
      variables: variablesAt(name),
      delay: delay?.binds ?? freshName('d', all),
      wait: delay?.guard ?? FALSE,
      edges: actions.map(({ action, guard, span, to }) => ({ action, guard, span, ...entry(to.text) })),
    };
  });
  return {
    parameters: [...all].filter((name) => live.get(initial.text)?.has(name)),
    initial: entry(initial.text),
    states,
  };
}

function parse(cursor: Cursor): { initial: Name; lines: Line[] } {
  const lines: Line[] = [];
  let initial: Name | undefined;
  while (!cursor.atEnd) {
    const first = cursor.peek();
    try {
      if (cursor.word(1) === '->' || !cursor.accept('initial')) lines.push(parseLine(cursor));
      else if (initial) cursor.fail(first, 'there is an initial state already');
      else initial = cursor.name('a state');
    } catch (error) {
      cursor.recover(
        error,
        () => cursor.peek() !== first && (cursor.word(1) === '->' || cursor.at('initial')),
      );
    }
  }
  cursor.diagnostics.stopIfFailed();
  initial ??= cursor.diagnostics.fatal(
    lines[0]?.from.span ?? cursor.peek(),
    'there is no initial state',
    "add 'initial s1'",
  );
  return { initial, lines };
}

function parseLine(cursor: Cursor): Line {
  const from = cursor.name("'initial' or an edge");
  cursor.expect('->', "an edge reads 's1 -> s2 : e(d) [d <= 3]' or 's2 -> s1 : a [d >= 1]'");
  const to = cursor.name('a state');
  cursor.expect(':');
  const label = cursor.name("an action or a delay 'e(d)'");
  let binds: string | undefined;
  if (cursor.accept('(')) {
    if (label.text !== 'e') cursor.fail(label.span, 'an action carries no data', "a delay reads 'e(d)'");
    binds = cursor.name('a variable').text;
    cursor.expect(')');
  }
  let guard = TRUE;
  if (cursor.accept('[')) {
    guard = parseGuard(cursor);
    cursor.expect(']');
  }
  return { from, to, action: label.text, binds, guard, span: cursor.spanFrom(from.span) };
}

function checkAlternation(initial: Name, lines: readonly Line[], diagnostics: Diagnostics): void {
  const isIdle = new Map([[initial.text, true]]);
  const waiting = new Set<string>();
  const demand = ({ text, span }: Name, idle: boolean): void => {
    if (!isIdle.has(text)) isIdle.set(text, idle);
    else if (isIdle.get(text) !== idle)
      diagnostics.error(
        span,
        `'${text}' must be ${idle ? 'idle' : 'active'} here, but is ${idle ? 'active' : 'idle'} elsewhere`,
        "delays and actions alternate, and a delay comes first; 'e(d) [d = 0]' takes no time",
      );
  };
  for (const { from, to, binds } of lines) {
    demand(from, binds !== undefined);
    demand(to, binds === undefined);
    if (!binds) continue;
    if (waiting.has(from.text))
      diagnostics.error(from.span, `'${from.text}' has a delay already`, "join the guards with 'or'");
    waiting.add(from.text);
  }
  const named = lines.flatMap(({ from, to }) => [from.text, to.text]);
  if (lines.length > 0 && !named.includes(initial.text))
    diagnostics.error(
      initial.span,
      `no edge names the state '${initial.text}'`,
      didYouMean(initial.text, named),
    );
  diagnostics.stopIfFailed();
}

/** For each state, the names that can be read from there before they are bound. */
function liveNames(lines: readonly Line[]): Map<string, Set<string>> {
  const live = new Map(lines.map(({ from }) => [from.text, new Set<string>()]));
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const { from, to, binds, guard } of lines.toReversed()) {
      const names = live.get(from.text)!;
      const before = names.size;
      for (const name of [...variablesOf(guard), ...(live.get(to.text) ?? [])])
        if (name !== binds) names.add(name);
      isGrowing ||= names.size > before;
    }
  }
  return live;
}
