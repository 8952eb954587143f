// Rule 5, on the graph of an invariant. Every endless run of the circuit is a path in it, so it is enough that no
// cycle of the graph is idle while the specification has something to do.
import { EXIT_GATE } from '../../../simulators/process/interpreter.js';
import { digraphOf, stronglyConnected } from '../../../solvers/scc.js';
import { partsOf, type Word } from '../../../solvers/words/word.js';
import type { Move } from '../semantics/moves.js';
import { isHandshakeInput } from '../subject.js';
import type { Edge, InvariantSearch, Node } from './graph.js';
import type { Product } from './product.js';

export interface Stall {
  readonly doubt: string;
  /** The specification has ended, and `done` stays low. */
  readonly lacksDone?: boolean;
  /** A gate that the specification keeps ready, and that the circuit can never serve again. */
  readonly starved?: number;
}

export function findStall({ nodes, product }: InvariantSearch): Stall | undefined {
  const edges = nodes.flatMap((node) => node.edges);
  return findIdleLoop(edges, product) ?? findStarvation(edges, product);
}

/** The edges that lie on cycles, by strongly connected component. */
function cyclesIn(edges: readonly Edge[]): Edge[][] {
  const numbers = new Map<Node, number>();
  const numberOf = (node: Node): number => numbers.get(node) ?? numbers.set(node, numbers.size).size - 1;
  const pairs = edges.map(({ source, target }) => [numberOf(source!), numberOf(target!)]);
  const successors = Array.from(numbers, (): number[] => []);
  for (const [from, to] of pairs) successors[from].push(to);
  const { component, count } = stronglyConnected(digraphOf(successors));
  const groups = Array.from({ length: count }, (): Edge[] => []);
  pairs.forEach(
    ([from, to], i) => component[from] === component[to] && groups[component[from]].push(edges[i]),
  );
  return groups.filter((group) => group.length > 0);
}

/** An output on offer is taken in the end, and an input on offer stays. So a fair run with no more events has neither of the first and all of the second. */
function findIdleLoop(edges: readonly Edge[], product: Product): Stall | undefined {
  const idle = edges.filter(
    ({ step, state }) => step!.events.length === 0 && !step!.offers && !step!.advances && !state.ended,
  );
  const duties = new Map<Edge, Stall>();
  for (const edge of cyclesIn(idle).flat()) {
    const duty = dutyOn(edge, product);
    if (duty) duties.set(edge, duty);
  }
  const pending = cyclesIn([...duties.keys()]);
  for (const loop of pending) {
    const rest = withoutDescents(loop, product);
    if (!rest) return duties.get(loop[0]);
    pending.push(...cyclesIn(rest));
  }
  return undefined;
}

/** What the circuit leaves undone on an idle edge. Nobody has to interrupt a process that can go on by itself. */
function dutyOn({ source, step, state }: Edge, product: Product): Stall | undefined {
  const { machine, follower } = product;
  const [ordinary, interrupts] = [new Set<number>(), new Set<number>()];
  let [hasEnded, isUnclear, mayLoop] = [false, false, false];
  for (const prospect of follower.prospects({ spec: source!.state.spec, facts: state.facts }, Infinity)) {
    const { move, cut } = prospect;
    if (move && move.gate >= 0) (move.interrupts ? interrupts : ordinary).add(move.gate);
    hasEnded ||= follower.hasEnded(prospect);
    isUnclear ||= cut === 'too long' || product.moves.of(prospect.path.spec).some(({ wait }) => wait);
    mayLoop ||= cut === 'repeats';
  }
  const canGoOn = ordinary.size > 0 || hasEnded || isUnclear;
  const isWithheld = machine.subject.gates.some((port, gate) => {
    const isOptional = canGoOn && interrupts.has(gate) && !ordinary.has(gate);
    return (
      isHandshakeInput(port) &&
      !isOptional &&
      step!.handshakes.get(machine.signal(port.handshake!.valid)) === false
    );
  });
  if (isWithheld || !(canGoOn || interrupts.size > 0)) return undefined;
  if (hasEnded && ordinary.size === 0 && !mayLoop)
    return { doubt: "'done' rises once the specification has ended", lacksDone: true };
  return { doubt: 'the circuit goes on whenever the specification can' };
}

/** Looks for a measure of one register that no edge of a loop raises and some lower. Returns the other edges. */
function withoutDescents(loop: readonly Edge[], { machine, decider }: Product): Edge[] | undefined {
  const { words } = machine;
  const tests = [...partsOf(loop.flatMap(({ state }) => state.facts))];
  const limits = new Set(tests.flatMap(({ op, args }) => (op === 'eq' ? (args[1].value ?? []) : [])));
  for (const [i, { symbol }] of machine.cells.entries()) {
    if (loop.every(({ source, state }) => source!.state.cells[i] === state.cells[i])) continue;
    const measures = [0n, -1n, ...limits].flatMap((value) => {
      const limit = words.constant(value, symbol.width);
      return [
        (word: Word) => words.binary('sub', word, limit),
        (word: Word) => words.binary('sub', limit, word),
      ];
    });
    for (const measure of measures) {
      const rises = ({ source, state }: Edge): Word =>
        words.binary('ult', measure(source!.state.cells[i]), measure(state.cells[i]));
      if (loop.some((edge) => decider.allows(edge.state.facts, rises(edge)))) continue;
      const level = loop.filter(({ source, state }) =>
        decider.allows(state.facts, words.eq(source!.state.cells[i], state.cells[i])),
      );
      if (level.length < loop.length) return level;
    }
  }
  return undefined;
}

/** Other gates' events do not excuse one that has become impossible for good. */
function findStarvation(edges: readonly Edge[], product: Product): Stall | undefined {
  const owed = new Map<Node, ReadonlySet<number>>();
  for (const [gate, { name, handshake }] of product.machine.subject.gates.entries()) {
    if (!handshake) continue;
    const hopeful = new Set(
      edges.filter(({ step }) => step!.events.includes(gate)).map(({ source }) => source!),
    );
    for (const node of hopeful)
      for (const { source, dropped } of node.arrivals) if (source && !dropped) hopeful.add(source);
    // A silent loop of the specification's may hold everything up.
    const hopeless = edges.filter(
      ({ source, step }) =>
        !hopeful.has(source!) && (!step!.advances || step!.waits || step!.events.length > 0),
    );
    const owing = cyclesIn(hopeless)
      .flat()
      .filter(({ source }) => {
        if (!owed.has(source!)) owed.set(source!, gatesOwed(source!, product));
        return owed.get(source!)!.has(gate);
      });
    if (cyclesIn(owing).length > 0)
      return {
        doubt: `the circuit can serve '${name}' whenever the specification keeps it ready`,
        starved: gate,
      };
  }
  return undefined;
}

/** The gates whose events the circuit is not free to choose against. */
function gatesOwed({ state }: Node, { follower, decider, machine }: Product): Set<number> {
  const gates = new Set<number>();
  const isBinding = ({ gate, guard, contested, outweighed, interrupts }: Move): boolean => {
    const isInput = gate >= 0 && isHandshakeInput(machine.subject.gates[gate]);
    const rivals = isInput ? (interrupts ? machine.words.false : outweighed) : contested;
    return decider.implies(state.facts, guard, 'quick') && !decider.allows(state.facts, rivals);
  };
  const prospects = [...follower.prospects(state, 0)];
  // A body that can exit unseen may have left its handler behind.
  const mayHaveLeft = prospects.some(
    ({ path, move }) => move?.gate === EXIT_GATE || !path.moves.every(isBinding),
  );
  for (const { path, move } of prospects)
    if (move && move.gate >= 0 && !(move.interrupts && mayHaveLeft) && [...path.moves, move].every(isBinding))
      gates.add(move.gate);
  return gates;
}
