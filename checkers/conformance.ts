// Is what happened on a circuit's ports a trace of its specification?
import { EXIT_GATE, INTERNAL_GATE, Interpreter } from '../simulators/process/interpreter.js';
import { eventLabel } from '../simulators/process/state-space.js';
import type { Term } from '../simulators/process/term.js';
import { LimitError } from '../spec/diagnostics.js';
import { withCommas } from '../spec/words.js';
import type { Verdict } from '../spec/lts/verdict.js';
import type { PortEvent } from '../spec/netlist/ports.js';
import type { System } from '../spec/process/model.js';
import { unpack } from '../spec/process/types.js';

/** A state of the specification, and the events of one clock edge that it has yet to match. */
interface Position {
  readonly term: Term;
  readonly edge: number;
  readonly unmatched: readonly PortEvent[];
}

export interface SearchLimits {
  readonly maxStates?: number;
  readonly checkpoint?: () => void;
}

/** Steps without a match after which the first attempt may be going round in a cycle. */
const PATIENCE = 10_000;

/**
 * Searches depth first for a run of the specification with these visible events, taking those of one clock
 * edge in any order. If the circuit says that it is `done`, the run must end where nothing more can happen.
 */
export function checkConformance(
  system: System,
  events: readonly PortEvent[],
  done: boolean,
  limits: SearchLimits = {},
): Verdict {
  const { maxStates = 50_000, checkpoint } = limits;
  const interpreter = new Interpreter(system);
  const edges: PortEvent[][] = [];
  events.forEach((event, i) =>
    event.cycle === events[i - 1]?.cycle ? edges.at(-1)!.push(event) : edges.push([event]),
  );
  const at = (term: Term, edge: number): Position => ({ term, edge, unmatched: edges[edge] ?? [] });

  function* successors({ term, edge, unmatched }: Position): Generator<Position> {
    for (const event of unmatched) {
      for (const move of interpreter.movesOn(term, event.gate)) {
        const values = unpack(move.types, event.data);
        if (move.values.some((value, i) => value !== undefined && value !== values[i])) continue;
        if (interpreter.completions({ ...move, values }).next().done) continue;
        const rest = unmatched.filter((other) => other !== event);
        yield rest.length > 0
          ? { term: move.next(values), edge, unmatched: rest }
          : at(move.next(values), edge + 1);
      }
    }
    for (const move of interpreter.moves(term)) {
      if (move.gate !== INTERNAL_GATE) continue;
      for (const values of interpreter.completions(move)) yield { term: move.next(values), edge, unmatched };
    }
  }
  const canStop = (term: Term): boolean => {
    const moves = interpreter.moves(term);
    const blocked = moves.every((move) =>
      move.gate >= 0 && move.predicates.length === 0 ? false : interpreter.completions(move).next().done,
    );
    return blocked || moves.some((move) => move.gate === EXIT_GATE);
  };

  const start = at(interpreter.terms.initial(), 0);
  const accepts = ({ edge, term }: Position): boolean => edge === edges.length && (!done || canStop(term));
  // A right circuit is nearly always matched at the first attempt, which needs no record of states.
  const firstAttemptMatches = (): boolean => {
    let position: Position | undefined = start;
    for (let patience = PATIENCE; position && patience > 0; patience--) {
      checkpoint?.();
      if (accepts(position)) return true;
      const edge: number = position.edge;
      [position] = successors(position);
      if (position?.edge !== edge) patience = PATIENCE;
    }
    return false;
  };

  let furthest = 0;
  try {
    if (firstAttemptMatches()) return { verdict: 'holds' };
    const stack: Iterator<Position>[] = [[start].values()];
    const seen = new Set<string>();
    while (stack.length > 0) {
      checkpoint?.();
      const step = stack.at(-1)!.next();
      if (step.done) {
        stack.pop();
        continue;
      }
      const position = step.value;
      if (accepts(position)) return { verdict: 'holds' };
      furthest = Math.max(furthest, position.edge);
      const key = `${position.edge} ${position.unmatched.map(({ gate }) => gate).join()} ${interpreter.codec.encode(position.term).join()}`;
      if (seen.has(key)) continue;
      if (seen.add(key).size > maxStates)
        throw new LimitError(`the search passed ${withCommas(maxStates)} states`);
      stack.push(successors(position));
    }
  } catch (error) {
    if (error instanceof LimitError) return { verdict: 'unknown', limit: error.message };
    throw error;
  }

  const label = ({ gate, data }: PortEvent): string => {
    const { name, signatures } = system.top.gates[gate];
    return eventLabel(name, signatures[0], unpack(signatures[0], data));
  };
  const refused = edges[furthest];
  const reason = refused
    ? `the specification does not allow ${refused.map(label).join(' with ')} in cycle ${refused[0].cycle}`
    : 'the circuit is done, but the specification can go on';
  return {
    verdict: 'fails',
    trace: edges
      .slice(0, furthest + 1)
      .flat()
      .map(label),
    reason,
  };
}
