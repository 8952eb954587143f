// Other gates' events do not excuse one that has become impossible for good.
import { EXIT_GATE } from '../../../simulators/process/interpreter.js';
import type { Word } from '../../../solvers/words/word.js';
import { hasSlot } from '../../../spec/process/usage.js';
import { partsOf, type Configuration, type Thread } from '../semantics/configuration.js';
import type { Move } from '../semantics/moves.js';
import { isHandshakeInput } from '../subject.js';
import type { Position, Prospect } from './follower.js';
import type { Edge, Node } from './graph.js';
import { cyclesIn, endlessLoop } from './loops.js';
import type { Product } from './product.js';
import type { Stall } from './progress.js';

const isSilentRound = ({ step }: Edge): boolean =>
  step!.advances && !step!.waits && step!.events.length === 0;

/** A silent loop of the specification's may hold everything up, but not one that is left again and again. */
const isLeft = (loop: readonly Edge[]): boolean =>
  loop.some(({ step }) => step!.waits || step!.events.length > 0);

export function findStarvation(edges: readonly Edge[], product: Product): Stall | undefined {
  const owed = new Map<Edge, ReadonlySet<number>>();
  const { machine } = product;
  const { gates } = machine.subject;
  const inputs = gates.flatMap((port, gate) =>
    isHandshakeInput(port)
      ? { valid: machine.signal(port.handshake!.valid), served: hopefulNodes(edges, gate, product, () => []) }
      : [],
  );
  // An offer cannot be taken back, so one that may never be served must not be in the way.
  const lasting = (node: Node): Word[] =>
    inputs.flatMap(({ valid, served }) => (served.has(node) ? [] : valid));
  const hopes = gates.map((_, gate) => hopefulNodes(edges, gate, product, lasting));
  for (const [gate, { name, direction, handshake }] of gates.entries()) {
    const hopeful = hopes[gate];
    const valid = handshake && machine.signal(handshake.valid);
    const isRefused = ({ step, state }: Edge): boolean =>
      !step!.events.includes(gate) &&
      (direction === 'input' && valid ? step!.handshakes.get(valid) !== false : !state.held[gate]);
    const hopeless = edges.filter((edge) => isRefused(edge) && !hopeful.has(edge.source!));
    const owing = cyclesIn(hopeless)
      .flatMap((loop) => (isLeft(loop) ? loop : cyclesIn(loop.filter((edge) => !isSilentRound(edge))).flat()))
      .filter((edge) => {
        if (!owed.has(edge))
          owed.set(
            edge,
            gatesOwed(edge, product, (other) => !hopes[other].has(edge.source!)),
          );
        return owed.get(edge)!.has(gate);
      });
    const plain = owing.filter((edge) => !isSilentRound(edge));
    if (endlessLoop(plain, product) ?? endlessLoop(owing, product, isLeft))
      return {
        doubt: `the circuit can serve '${name}' whenever the specification keeps it ready`,
        starved: gate,
      };
  }
  return undefined;
}

/**
 * The nodes from which the environment can, with no interrupt, bring about an input's event by keeping it on offer, or
 * an output's offer without being ready for it. A node stands for many states, so this must be so on every edge that
 * the chosen handshakes leave open. The `lasting` ones are high.
 */
function hopefulNodes(
  edges: readonly Edge[],
  gate: number,
  { machine }: Product,
  lasting: (node: Node) => Word[],
): Set<Node> {
  const { gates } = machine.subject;
  const { direction, handshake } = gates[gate];
  const isInput = direction === 'input';
  const own = handshake ? [[machine.signal(handshake[isInput ? 'valid' : 'ready']), isInput] as const] : [];
  const hopeful = new Set<Node>();
  const isGood = ({ step, state, target }: Edge): boolean =>
    step!.events.includes(gate) ||
    (!isInput && state.held[gate] !== undefined) ||
    (hopeful.has(target!) && !step!.events.some((other) => gates[other].interrupts));
  const pending = new Set(edges.map(({ source }) => source!));
  for (const node of pending) {
    pending.delete(node);
    const fixed = new Map([...own, ...lasting(node).map((valid) => [valid, true] as const)]);
    const open = node.edges.filter((edge) => agrees(edge, fixed));
    const bad = open.filter((edge) => !isGood(edge));
    if (!open.some((edge) => isGood(edge) && canAvoid(bad, new Map([...edge.step!.handshakes, ...fixed]))))
      continue;
    hopeful.add(node);
    for (const { source, dropped } of node.arrivals)
      if (source && !dropped && !hopeful.has(source)) pending.add(source);
  }
  return hopeful;
}

const agrees = ({ step }: Edge, chosen: ReadonlyMap<Word, boolean>): boolean =>
  [...step!.handshakes].every(([input, level]) => chosen.get(input) !== !level);

/** Whether the chosen handshakes can be completed so as to rule out all these edges. */
function canAvoid(edges: readonly Edge[], chosen: ReadonlyMap<Word, boolean>): boolean {
  const open = edges.filter((edge) => agrees(edge, chosen));
  return (
    open.length === 0 ||
    [...open[0].step!.handshakes].some(
      ([input, level]) => !chosen.has(input) && canAvoid(open, new Map(chosen).set(input, !level)),
    )
  );
}

/**
 * The gates whose events the circuit is not free to choose against, for some of the edge's data. A silent loop need not
 * end, so while the specification goes round one, a gate beyond a further round must be owed for all the data. A choice
 * is no excuse if every gate that it leads to `isShut`.
 */
function gatesOwed(
  { source, step, state: { facts } }: Edge,
  product: Product,
  isShut: (gate: number) => boolean,
): Set<number> {
  const { follower, decider, machine, configurations } = product;
  const { words } = machine;
  const gates = new Set<number>();
  const start = { spec: source!.state.spec, facts };
  const hasWayOut = waysOut(start, product, isShut);
  const binding = ({ gate, guard, contested, outweighed, interrupts, claims }: Move): Word => {
    const isInput = gate >= 0 && isHandshakeInput(machine.subject.gates[gate]);
    const rivals = isInput ? (interrupts ? words.false : outweighed) : contested;
    const isFree =
      decider.allows([...facts, guard], rivals) && claims.some(({ thread }) => hasWayOut(thread));
    return isFree ? words.all([guard, words.not(rivals)]) : guard;
  };
  const surely = (moves: readonly Move[]): boolean =>
    decider.implies(facts, words.all(moves.map(binding)), 'quick');
  const possibly = (moves: readonly Move[]): boolean => decider.allows(facts, words.all(moves.map(binding)));
  const goesRound = step!.advances && !step!.waits;
  const binds = (moves: readonly Move[]): boolean =>
    goesRound && moves.some(({ isRound }) => isRound) ? surely(moves) : possibly(moves);
  const prospects = [...follower.prospects(start, 0)];
  // A body that can exit unseen may have left its handler behind.
  const mayHaveLeft = prospects.some(({ path, move }) => move?.gate === EXIT_GATE || !surely(path.moves));
  for (const { path, move, cut } of prospects) {
    if (cut === 'too long' && !goesRound && possibly(path.moves)) {
      // After a loop that was not followed to its end, any gate of its lane may come next.
      const ahead = configurations.gatesOf(changedPart(start.spec, path.spec));
      for (const gate of machine.subject.gates.keys()) if (hasSlot(ahead, gate)) gates.add(gate);
    }
    if (move && move.gate >= 0 && !(move.interrupts && mayHaveLeft) && binds([...path.moves, move]))
      gates.add(move.gate);
  }
  return gates;
}

/** Whether some alternative of a thread leads to a gate that is not shut, to a silent loop, or to the thread's end. */
function waysOut(
  start: Position,
  { follower, decider, moves }: Product,
  isShut: (gate: number) => boolean,
): (thread: Thread) => boolean {
  const { words } = decider;
  const present = new Set(partsOf(start.spec));
  const isNew = ({ claims }: Move): boolean => claims.some(({ thread }) => !present.has(thread));
  let prospects: Prospect[] | undefined;
  return (thread) => {
    const isOwn = ({ claims }: Move): boolean => claims.some((claim) => claim.thread === thread);
    return (prospects ??= [...follower.prospects(start, Infinity)]).some(({ path, move, cut }) => {
      const isPast = path.moves.some(isOwn);
      if (move) return (isOwn(move) || (isPast && isNew(move))) && (move.gate < 0 || !isShut(move.gate));
      if (cut || !isPast) return isPast && cut === 'repeats';
      const next = moves.of(path.spec).filter(isNew);
      return decider.allows(
        path.facts,
        words.not(words.any(next.map(({ guard, wait }) => (wait ? words.true : guard)))),
      );
    });
  };
}

/** The operand of `|||` in which alone `after` differs from `before`. */
function changedPart(before: Configuration, after: Configuration): Configuration {
  if (before.kind === 'hide' && after.kind === 'hide') return changedPart(before.left, after.left);
  if (before.kind !== 'parallel' || after.kind !== 'parallel' || after.sync !== 0n) return after;
  if (before.left === after.left) return changedPart(before.right, after.right);
  return before.right === after.right ? changedPart(before.left, after.left) : after;
}
