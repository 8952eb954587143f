// Behaviours that are running: syntax with the values of its names, as terms over a state's variables.
import { LimitError } from '../../diagnostics.js';
import { variablesOf } from '../guard.js';
import { Linear } from '../linear.js';
import { INTERNAL, NOW, partsOf, type Behaviour, type Specification } from './syntax.js';

const MAX_DEPTH = 500;
const MAX_SIZE = 5000;
/** An operator that comes to hold this many copies of itself will hardly stop there. */
const MAX_COPIES = 3;

/** The values of the names that are still to be read, `t` among them. Parameters stand for themselves. */
export type Scope = ReadonlyMap<string, Linear>;

type Of<Kind> = Behaviour & { kind: Kind };

export type Term = Readonly<
  | { kind: 'stop' }
  | { kind: 'exit'; at: Of<'exit'> }
  | { kind: 'prefix'; at: Of<'prefix'>; scope: Scope }
  | { kind: 'when'; at: Of<'when'>; scope: Scope; body: Term }
  | { kind: 'choice' | 'disable'; at: Behaviour; left: Term; right: Term }
  | { kind: 'parallel'; at: Of<'parallel'>; left: Term; right: Term }
  /** `still` is the time since `body` last moved, and `at` is what starts when it exits. */
  | { kind: 'enable'; at: Behaviour; scope: Scope; body: Term; still: Linear }
  /** Hiding is renaming to `i`. */
  | { kind: 'rename'; gates: ReadonlyMap<string, string>; body: Term }
>;

export const ZERO = Linear.of(0);
export const STOP: Term = { kind: 'stop' };

export function endlessGrowth(): LimitError {
  return new LimitError(
    "the behaviour grows too large, as when a process calls itself beside '|||' or to the left of '[>' or '>>'",
  );
}

/** Two renamings in a row become one, so that a tail call under them adds nothing. */
export function renamed(outer: ReadonlyMap<string, string>, term: Term): Term {
  if (term.kind === 'stop') return term;
  const [inner, body] = term.kind === 'rename' ? [term.gates, term.body] : [new Map<string, string>(), term];
  const both = new Map([...outer, ...[...inner].map(([from, to]) => [from, outer.get(to) ?? to] as const)]);
  const gates = [...both].filter(([from, to]) => from !== to).sort(([a], [b]) => (a < b ? -1 : 1));
  return gates.length === 0 ? body : { kind: 'rename', gates: new Map(gates), body };
}

/** Changes every value, from left to right. The name of an `enable`'s `still` is `t`. */
export function mapValues(term: Term, change: (value: Linear, name: string, waiting?: Term) => Linear): Term {
  const inner = (part: Term): Term => mapValues(part, change);
  if ('left' in term) return { ...term, left: inner(term.left), right: inner(term.right) };
  if (term.kind === 'rename') return { ...term, body: inner(term.body) };
  if (!('scope' in term)) return term;
  const scope = new Map([...term.scope].map(([name, value]) => [name, change(value, name)]));
  if (term.kind === 'prefix') return { ...term, scope };
  const body = inner(term.body);
  if (term.kind === 'when') return { ...term, scope, body };
  return { ...term, scope, body, still: change(term.still, NOW, term.body) };
}

export function checkGrowth(term: Term, around: readonly Behaviour[] = []): void {
  const path = 'at' in term ? [...around, term.at] : around;
  if (path.length > MAX_DEPTH || around.filter((at) => 'at' in term && at === term.at).length >= MAX_COPIES)
    throw endlessGrowth();
  for (const part of 'left' in term ? [term.left, term.right] : 'body' in term ? [term.body] : [])
    checkGrowth(part, path);
}

/** Equal for equal terms of one specification. */
export function termKey(term: Term): string {
  const parts: unknown[] = [term.kind];
  if ('at' in term) parts.push(term.at.span.start, term.at.span.end);
  if ('scope' in term) parts.push(...term.scope);
  if ('gates' in term) parts.push(...term.gates);
  if ('still' in term) parts.push(term.still);
  if ('body' in term) parts.push(termKey(term.body));
  if ('left' in term) parts.push(termKey(term.left), termKey(term.right));
  return `(${parts.join(' ')})`;
}

/** Starts behaviours: unfolds their calls as far as the first actions. */
export class Starter {
  private readonly reads = new Map<Behaviour, readonly string[]>();
  private size = 0;

  constructor(private readonly specification: Specification) {}

  start(behaviour: Behaviour, scope: Scope): Term {
    this.size = 0;
    return this.unfold(behaviour, scope, 0);
  }

  private unfold(at: Behaviour, scope: Scope, depth: number): Term {
    if (depth > MAX_DEPTH || ++this.size > MAX_SIZE) throw endlessGrowth();
    const inner = (part: Behaviour, within = scope): Term => this.unfold(part, within, depth + 1);
    const kept = (names: readonly string[]): Scope =>
      new Map(names.filter((name) => scope.has(name)).map((name) => [name, scope.get(name)!]));
    switch (at.kind) {
      case 'stop':
        return STOP;
      case 'exit':
        return { kind: 'exit', at };
      case 'prefix':
        return { kind: 'prefix', at, scope: kept(this.namesRead(at)) };
      case 'when':
        return { kind: 'when', at, scope: kept(variablesOf(at.guard)), body: inner(at.next) };
      case 'choice':
      case 'disable':
        return { kind: at.kind, at, left: inner(at.left), right: inner(at.right) };
      case 'parallel':
        return { kind: 'parallel', at, left: inner(at.left), right: inner(at.right) };
      case 'enable':
        return {
          kind: 'enable',
          at: at.right,
          scope: kept(this.namesRead(at.right)),
          body: inner(at.left),
          still: ZERO,
        };
      case 'hide':
        return renamed(new Map(at.gates.map((gate) => [gate, INTERNAL])), inner(at.next));
      case 'call': {
        const { gates, formals, body } = this.specification.processes.get(at.process.text)!;
        const values = formals.map(({ text }, index) => [text, at.values[index].substitute(scope)] as const);
        const renaming = new Map(at.gates?.map((gate, index) => [gates[index], gate]));
        return renamed(renaming, inner(body, new Map([[NOW, ZERO], ...values])));
      }
    }
  }

  private namesRead(at: Behaviour): readonly string[] {
    const known = this.reads.get(at);
    if (known) return known;
    let names = partsOf(at).flatMap((part) => this.namesRead(part));
    if (at.kind === 'prefix')
      names = names.map((name) => (at.records.some(({ text }) => text === name) ? NOW : name));
    if ('guard' in at) names.push(...variablesOf(at.guard));
    if (at.kind === 'call') names.push(...at.values.flatMap((value) => value.variables));
    names = [...new Set(names)].sort();
    this.reads.set(at, names);
    return names;
  }
}
