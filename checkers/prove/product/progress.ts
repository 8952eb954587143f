// Rule 5, on the graph of an invariant. Every endless run of the circuit is a path in it, so it is enough that no
// cycle of the graph is idle while the specification has something to do.
import { EXIT_GATE } from '../../../simulators/process/interpreter.js';
import { digraphOf, stronglyConnected } from '../../../solvers/scc.js';
import { partsOf, type Word } from '../../../solvers/words/word.js';
import { hasSlot } from '../../../spec/process/usage.js';
import { partsOf as componentsOf, type Configuration } from '../semantics/configuration.js';
import type { Move } from '../semantics/moves.js';
import { isHandshakeInput } from '../subject.js';
import type { Path } from './follower.js';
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
    hasEnded ||= follower.hasEnded(prospect) || (!move && !cut && mayHaveStopped(prospect.path, product));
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

/** A thread whose open alternatives all lead to `stop` has stopped, though it is not known by which. */
function mayHaveStopped({ spec, facts }: Path, { moves, decider }: Product): boolean {
  const { words } = decider;
  const left = componentsOf(spec).flatMap((part) => (part.kind === 'thread' ? moves.of(part) : []));
  return decider.allows(facts, words.not(words.any(left.map(({ guard, wait }) => (wait ? words.true : guard)))));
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
  const owed = new Map<Edge, ReadonlySet<number>>();
  const { gates } = product.machine.subject;
  const hopes = gates.map((_, gate) => hopefulNodes(edges, gate, product));
  for (const [gate, { name, direction, handshake }] of gates.entries()) {
    const hopeful = hopes[gate];
    const valid = handshake && product.machine.signal(handshake.valid);
    const isRefused = ({ step, state }: Edge): boolean =>
      !step!.events.includes(gate) &&
      (direction === 'input' && valid ? step!.handshakes.get(valid) !== false : !state.held[gate]);
    // A silent loop of the specification's may hold everything up.
    const hopeless = edges
      .filter(isRefused)
      .filter(
        ({ source, step }) =>
          !hopeful.has(source!) && (!step!.advances || step!.waits || step!.events.length > 0),
      );
    const owing = cyclesIn(hopeless)
      .flat()
      .filter((edge) => {
        if (!owed.has(edge)) owed.set(edge, gatesOwed(edge, product, (other) => !hopes[other].has(edge.source!)));
        return owed.get(edge)!.has(gate);
      });
    const pending = cyclesIn(owing);
    for (const loop of pending) {
      const rest = withoutDescents(loop, product);
      if (!rest)
        return {
          doubt: `the circuit can serve '${name}' whenever the specification keeps it ready`,
          starved: gate,
        };
      pending.push(...cyclesIn(rest));
    }
  }
  return undefined;
}

/**
 * The nodes from which the environment can bring about an input's event, or an output's offer without being ready for
 * it, and with no interrupt. A node stands for many states, so this must be so on every edge that the chosen handshakes
 * leave open.
 */
function hopefulNodes(edges: readonly Edge[], gate: number, { machine }: Product): Set<Node> {
  const { gates } = machine.subject;
  const { direction, handshake } = gates[gate];
  const ready = direction === 'output' && handshake ? machine.signal(handshake.ready) : undefined;
  const hopeful = new Set<Node>();
  const isGood = ({ step, state, target }: Edge): boolean =>
    step!.events.includes(gate) ||
    (ready !== undefined && state.held[gate] !== undefined) ||
    (hopeful.has(target!) && !step!.events.some((other) => gates[other].interrupts));
  const pending = new Set(edges.map(({ source }) => source!));
  for (const node of pending) {
    pending.delete(node);
    const open = node.edges.filter(({ step }) => !ready || !step!.handshakes.get(ready));
    const bad = open.filter((edge) => !isGood(edge));
    if (!open.some((edge) => isGood(edge) && canAvoid(bad, edge.step!.handshakes, ready))) continue;
    hopeful.add(node);
    for (const { source, dropped } of node.arrivals)
      if (source && !dropped && !hopeful.has(source)) pending.add(source);
  }
  return hopeful;
}

/** Whether the chosen handshakes can be completed so as to rule out all these edges. `low` stays low. */
function canAvoid(
  edges: readonly Edge[],
  chosen: ReadonlyMap<Word, boolean>,
  low: Word | undefined,
): boolean {
  const open = edges.filter(({ step }) =>
    [...step!.handshakes].every(([input, level]) => chosen.get(input) !== !level),
  );
  return (
    open.length === 0 ||
    [...open[0].step!.handshakes].some(
      ([input, level]) =>
        input !== low && !chosen.has(input) && canAvoid(open, new Map(chosen).set(input, !level), low),
    )
  );
}

/**
 * The gates whose events the circuit is not free to choose against, for some of the edge's data. While the specification
 * goes round a silent loop, which need not end, it must be so for all of it. A choice is no excuse if each of its
 * alternatives `isShut`.
 */
function gatesOwed(
  { source, step, state: { facts } }: Edge,
  { follower, decider, machine, moves: rules, configurations }: Product,
  isShut: (gate: number) => boolean,
): Set<number> {
  const { words } = machine;
  const gates = new Set<number>();
  const binding = ({ gate, guard, contested, outweighed, interrupts }: Move): Word => {
    const isInput = gate >= 0 && isHandshakeInput(machine.subject.gates[gate]);
    const rivals = isInput ? (interrupts ? words.false : outweighed) : contested;
    return words.all([guard, words.not(rivals)]);
  };
  const surely = (moves: readonly Move[]): boolean =>
    decider.implies(facts, words.all(moves.map(binding)), 'quick');
  const possibly = (moves: readonly Move[]): boolean => decider.allows(facts, words.all(moves.map(binding)));
  const binds = step!.advances && !step!.waits ? surely : possibly;
  const prospects = [...follower.prospects({ spec: source!.state.spec, facts }, 0)];
  // A body that can exit unseen may have left its handler behind.
  const mayHaveLeft = prospects.some(({ path, move }) => move?.gate === EXIT_GATE || !surely(path.moves));
  const hasNoWayOut = (move: Move, path: Path): boolean =>
    !move.interrupts &&
    rules.of(path.spec).every(
      (other) =>
        !other.claims.some(({ thread }) => move.claims.some((claim) => claim.thread === thread)) ||
        (other.gate >= 0 && isShut(other.gate)) ||
        !decider.allows(path.facts, other.guard),
    );
  for (const { path, move, cut } of prospects) {
    if (cut === 'too long' && binds === possibly && binds(path.moves)) {
      // After a loop that was not followed to its end, any gate of its lane may come next.
      const ahead = configurations.gatesOf(changedPart(source!.state.spec, path.spec));
      for (const gate of machine.subject.gates.keys()) if (hasSlot(ahead, gate)) gates.add(gate);
    }
    if (!move || move.gate < 0 || (move.interrupts && mayHaveLeft)) continue;
    const uncontested = { ...move, contested: words.false, outweighed: words.false };
    if (binds([...path.moves, hasNoWayOut(move, path) ? uncontested : move])) gates.add(move.gate);
  }
  return gates;
}

/** The operand of `|||` in which alone `after` differs from `before`. */
function changedPart(before: Configuration, after: Configuration): Configuration {
  if (before.kind === 'hide' && after.kind === 'hide') return changedPart(before.left, after.left);
  if (before.kind !== 'parallel' || after.kind !== 'parallel' || after.sync !== 0n) return after;
  if (before.left === after.left) return changedPart(before.right, after.right);
  return before.right === after.right ? changedPart(before.left, after.left) : after;
}
