// Rule 5, on the graph of an invariant. Every endless run of the circuit is a path in it, so it is enough that no
// cycle of the graph is idle while the specification has something to do.
import { partsOf } from '../semantics/configuration.js';
import { isHandshakeInput } from '../subject.js';
import type { Path } from './follower.js';
import type { Edge, InvariantSearch } from './graph.js';
import { cyclesIn, endlessLoop } from './loops.js';
import type { Product } from './product.js';
import { findStarvation } from './starvation.js';

export interface Stall {
  readonly doubt: string;
  /** The specification has ended, and `done` stays low. */
  readonly lacksDone?: boolean;
  /** A gate that the specification keeps ready, and that the circuit can never serve again. */
  readonly starved?: number;
}

export function findStall({ nodes, product }: InvariantSearch): Stall | undefined {
  const edges = nodes.flatMap((node) => node.edges);
  return findIdleLoop(edges, product) ?? findForfeit(edges, product) ?? findStarvation(edges, product);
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
  const loop = endlessLoop([...duties.keys()], product);
  return loop && duties.get(loop[0]);
}

/** A round of a silent loop is no event, so the alternatives beside it stay open. It must not lead to the end of all events. */
function findForfeit(edges: readonly Edge[], product: Product): Stall | undefined {
  const { follower, decider } = product;
  const isSilent = ({ source, step }: Edge): boolean => step!.events.length === 0 && !source!.state.ended;
  const givesUp = ({ source, state: { facts, ended } }: Edge): boolean =>
    follower.shapes.outlook(source!.state.spec).loops &&
    [...follower.prospects({ spec: source!.state.spec, facts }, 0, ended ? undefined : 2)].some(
      ({ path }) => {
        const last = path.moves.at(-1);
        return last?.isRound && decider.allows(path.facts, last.contested, 'fair');
      },
    );
  const after = new Set(
    edges.filter((edge) => isSilent(edge) && (edge.step!.advances || edge.state.ended) && givesUp(edge)),
  );
  for (const { target } of after) for (const edge of target!.edges.filter(isSilent)) after.add(edge);
  const spins = endlessLoop(
    [...after].filter(({ step }) => !step!.offers),
    product,
    (loop) => loop.some(({ step }) => step!.advances),
  );
  return spins || [...after].some(({ state }) => state.ended)
    ? { doubt: 'an event still comes after a silent loop has passed over other alternatives' }
    : undefined;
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
  const left = partsOf(spec).flatMap((part) => (part.kind === 'thread' ? moves.of(part) : []));
  return decider.allows(
    facts,
    words.not(words.any(left.map(({ guard, wait }) => (wait ? words.true : guard)))),
  );
}
