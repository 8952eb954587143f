// The reference interpreter: the transition rules of ISO 8807, followed as literally as is practical.
// It shares no logic with the synthesiser, so that each can expose the other's mistakes.
import { LimitError } from '../../spec/diagnostics.js';
import { bind, evaluate, type Frame } from '../../spec/process/evaluate.js';
import type { Behaviour, BehaviourOf, System } from '../../spec/process/model.js';
import { pack, rangeOf, scalarsOf, type Type } from '../../spec/process/types.js';
import { equationsOf, hasSlot } from '../../spec/process/usage.js';
import { Codec, type Watched } from './codec.js';
import { endlessUnfolding, limitDepth, MAX_UNFOLDINGS, STOP, Terms, type Term } from './term.js';

export const INTERNAL_GATE = -1;
export const EXIT_GATE = -2;
/** The most values to try for one event. */
export const MAX_VALUES = 1 << 20;

type OpenValues = readonly (bigint | undefined)[];
export type Range = readonly [lowest: bigint, highest: bigint];

/** An event that a term offers. A value is undefined while no partner has fixed it. */
export interface Move {
  readonly gate: number;
  /** The events of the text that take part. */
  readonly nodes: readonly Behaviour[];
  readonly types: readonly Type[];
  readonly values: OpenValues;
  readonly predicates: readonly { readonly node: BehaviourOf<'action'>; readonly frame: Frame<bigint> }[];
  next(values: readonly bigint[]): Term;
}

export class Interpreter {
  readonly terms: Terms;
  readonly codec: Codec;

  /** States keep the `watched` variables wherever they are in scope, even if nothing reads them again. */
  constructor(
    readonly system: System,
    watched?: Watched,
  ) {
    this.terms = new Terms(system);
    this.codec = new Codec(this.terms, watched);
  }

  /** A term keeps its own moves: in a weak map they would outlive every minor garbage collection. */
  moves(term: Term & { moves?: readonly Move[] }, depth = 0): readonly Move[] {
    return (term.moves ??= this.derive(term, limitDepth(depth + 1)));
  }

  /** The moves on one visible gate, in the order of `moves`. Parts that do not use the gate are passed over. */
  movesOn(term: Term, gate: number, depth = 0): readonly Move[] {
    if (!hasSlot(term.uses, gate)) return [];
    const { terms } = this;
    const inside = (part: Term, around: (after: Term) => Term): Move[] =>
      this.movesOn(part, gate, limitDepth(depth + 1)).map((move) => within(move, around));
    if (term.kind === 'hide') return inside(term.left, (left) => terms.hide(term.hidden, left));
    if (term.kind === 'enable')
      return inside(term.left, (left) => terms.enable(left, term.node, term.environment));
    if (term.kind !== 'parallel' || hasSlot(term.sync, gate))
      return this.moves(term, depth).filter((move) => move.gate === gate);
    const { sync, left, right } = term;
    return [
      ...inside(left, (after) => terms.parallel(sync, after, right)),
      ...inside(right, (after) => terms.parallel(sync, left, after)),
    ];
  }

  /** Every way to fix a move's open values so that its predicates hold. */
  completions(move: Move, range?: Range, budget?: { left: number }): IterableIterator<readonly bigint[]> {
    const isClosed = move.predicates.length === 0 && !move.values.includes(undefined);
    return isClosed
      ? [move.values as readonly bigint[]].values()
      : this.search(move, range, budget ?? { left: MAX_VALUES });
  }

  private *search(
    move: Move,
    range: Range | undefined,
    budget: { left: number },
  ): Generator<readonly bigint[]> {
    const values = solveEquations(move);
    if (!values.includes(undefined)) {
      const closed = values as readonly bigint[];
      const holds = move.predicates.every(
        ({ node, frame }) => evaluate(node.predicate!, receive(node, frame, closed)) !== 0n,
      );
      if (holds) yield closed;
      return;
    }
    const defined = move.predicates.flatMap(({ node }) => equationsOf(node).map(({ offer }) => offer));
    const free = values.findIndex((value, i) => value === undefined && !defined.includes(i));
    const open = free >= 0 ? free : values.indexOf(undefined);
    for (const value of valuesOf(move.types[open], range, budget)) {
      yield* this.completions({ ...move, values: values.with(open, value) }, range, budget);
    }
  }

  private derive(term: Term, depth: number): readonly Move[] {
    const { terms } = this;
    switch (term.kind) {
      case 'stop':
        return [];
      case 'thread':
        return isChoice(term) ? this.alternatives(term, depth) : [this.prefix(term)];
      case 'hide':
        return this.moves(term.left, depth).map((move) => {
          const gate = move.gate >= 0 && hasSlot(term.hidden, move.gate) ? INTERNAL_GATE : move.gate;
          return within(move, (left) => terms.hide(term.hidden, left), gate);
        });
      case 'disable': {
        const body = this.moves(term.left, depth).map((move) =>
          move.gate === EXIT_GATE ? move : within(move, (left) => terms.disable(left, term.right)),
        );
        return [...body, ...this.moves(term.right, depth)];
      }
      case 'enable':
        return this.moves(term.left, depth).map((move) => {
          const { node, environment } = term;
          if (move.gate !== EXIT_GATE) return within(move, (left) => terms.enable(left, node, environment));
          // An open value that nothing reads need not be tried with every value of its type.
          const values = move.values.map(
            (value, i) => value ?? (terms.usage.reads(node.right, node.accepted[i]) ? undefined : 0n),
          );
          const next = (given: readonly bigint[]): Term =>
            terms.enter(node.right, { ...environment, frame: bind(environment.frame, node.accepted, given) });
          return { ...move, gate: INTERNAL_GATE, values, next };
        });
      case 'parallel': {
        const { sync, left, right } = term;
        const shared = ({ gate }: Move): boolean =>
          gate === EXIT_GATE || (gate >= 0 && sync !== 0n && hasSlot(sync, gate));
        const moves: Move[] = [];
        const partners = this.moves(right, depth).filter(shared);
        for (const move of this.moves(left, depth)) {
          if (!shared(move)) moves.push(within(move, (after) => terms.parallel(sync, after, right)));
          else
            for (const partner of partners)
              moves.push(...rendezvous(move, partner, (a, b) => terms.parallel(sync, a, b)));
        }
        for (const move of this.moves(right, depth)) {
          if (!shared(move)) moves.push(within(move, (after) => terms.parallel(sync, left, after)));
        }
        return moves;
      }
    }
  }

  private prefix({ node, environment }: Term & { kind: 'thread' }): Move {
    const { frame, gates } = environment;
    const offers = 'offers' in node ? node.offers : [];
    return {
      gate: node.kind === 'action' ? gates[node.gate] : node.kind === 'exit' ? EXIT_GATE : INTERNAL_GATE,
      nodes: [node],
      types: offers.map(({ type }) => type),
      values: offers.map(({ send }) => send && evaluate(send, frame)),
      predicates: node.kind === 'action' && node.predicate ? [{ node, frame }] : [],
      next: (values) => {
        if (!('next' in node)) return STOP;
        return this.terms.enter(
          node.next,
          node.kind === 'action' ? { gates, frame: receive(node, frame, values) } : environment,
        );
      },
    };
  }

  /** A choice may lead to choices for as long as a silent loop runs, so they are opened in a loop. */
  private alternatives(root: Term, depth: number): Move[] {
    const moves: Move[] = [];
    let opened: Set<string> | undefined;
    const pending = [root];
    for (let term = pending.pop(); term; term = pending.pop()) {
      if (!isChoice(term)) {
        for (const move of this.moves(term, depth)) moves.push(move);
        continue;
      }
      if (term !== root) {
        const key = this.codec.encode(term).join();
        if ((opened ??= new Set()).has(key)) continue;
        if (opened.add(key).size > MAX_UNFOLDINGS) throw endlessUnfolding();
      }
      for (const alternative of this.open(term).reverse()) pending.push(alternative);
    }
    return moves;
  }

  private open(term: Term): Term[] {
    const { terms } = this;
    if (term.kind === 'hide')
      return this.open(term.left).map((alternative) => terms.hide(term.hidden, alternative));
    const { node, environment } = term as Term & { kind: 'thread'; node: BehaviourOf<'choice' | 'sum'> };
    if (node.kind === 'choice')
      return node.alternatives.map((alternative) => terms.enter(alternative, environment));
    const types = node.variables.map(({ type }) => type);
    const choices = this.completions({
      gate: INTERNAL_GATE,
      nodes: [],
      types,
      values: types.map(() => undefined),
      predicates: [],
      next: () => STOP,
    });
    return Array.from(choices, (values) =>
      terms.enter(node.next, { ...environment, frame: bind(environment.frame, node.variables, values) }),
    );
  }
}

function isChoice(term: Term): boolean {
  if (term.kind === 'hide') return isChoice(term.left);
  return term.kind === 'thread' && (term.node.kind === 'choice' || term.node.kind === 'sum');
}

function within(move: Move, context: (after: Term) => Term, gate = move.gate): Move {
  return {
    gate,
    nodes: move.nodes,
    types: move.types,
    values: move.values,
    predicates: move.predicates,
    next: (values) => context(move.next(values)),
  };
}

export function rendezvous(a: Move, b: Move, join: (left: Term, right: Term) => Term): Move[] {
  if (a.gate !== b.gate || a.values.length !== b.values.length) return [];
  const values = a.values.map((value, i) => value ?? b.values[i]);
  if (b.values.some((value, i) => value !== undefined && value !== values[i])) return [];
  const next = (given: readonly bigint[]): Term => join(a.next(given), b.next(given));
  const [nodes, predicates] = [
    [...a.nodes, ...b.nodes],
    [...a.predicates, ...b.predicates],
  ];
  return [{ gate: a.gate, nodes, types: a.types, values, predicates, next }];
}

function receive(node: BehaviourOf<'action'>, frame: Frame<bigint>, values: OpenValues): Frame<bigint> {
  return bind(
    frame,
    node.offers.map((offer) => offer.receive),
    values as readonly bigint[],
  );
}

/** A move's values, with those that its predicates define. */
export function solveEquations({ values, predicates }: Move): OpenValues {
  for (let progress = true; progress && values.includes(undefined);) {
    progress = false;
    for (const { node, frame } of predicates) {
      for (const { offer, needs, value } of equationsOf(node)) {
        if (values[offer] !== undefined || needs.some((needed) => values[needed] === undefined)) continue;
        values = values.with(offer, evaluate(value, needs.length > 0 ? receive(node, frame, values) : frame));
        progress = true;
      }
    }
  }
  return values;
}

/** Every value of a type, with each integer in it kept within `range`. */
export function* valuesOf(type: Type, range: Range | undefined, budget: { left: number }): Generator<bigint> {
  const scalars = scalarsOf(type);
  const ranges = scalars.map((scalar): Range => {
    const [lowest, highest] = rangeOf(scalar);
    if (!range || scalar.kind !== 'int') return [lowest, highest];
    return [range[0] > lowest ? range[0] : lowest, range[1] < highest ? range[1] : highest];
  });
  const sizes = ranges.map(([lowest, highest]) => (highest < lowest ? 0n : highest - lowest + 1n));
  const total = sizes.reduce((product, size) => product * size);
  if (total > budget.left)
    throw new LimitError(
      `an open ${type.name} has too many values to try; narrow its type, or bound an input with --range gate=0..3`,
    );
  budget.left -= Number(total);
  if (type.kind !== 'array') {
    for (let [value] = ranges[0]; value <= ranges[0][1]; value++) yield value;
    return;
  }
  for (let index = 0n; index < total; index++) {
    let rest = index;
    const parts = ranges.map(([lowest], i) => {
      const part = lowest + (rest % sizes[i]);
      rest /= sizes[i];
      return part;
    });
    yield pack(scalars, parts);
  }
}
