import { EXIT, INTERNAL, type StateSpace } from '../../spec/lts/state-space.js';
import type { System } from '../../spec/process/model.js';
import { formatValue, type Type } from '../../spec/process/types.js';
import type { Watched } from './codec.js';
import { EXIT_GATE, INTERNAL_GATE, Interpreter, type Range } from './interpreter.js';

/** A label such as `g !3 !true`. */
export function eventLabel(gate: string, types: readonly Type[], values: readonly bigint[]): string {
  return gate + values.map((value, i) => ` !${formatValue(types[i], value)}`).join('');
}

/** The transition system of a specification. `ranges` bounds the integers received on visible gates, by name. */
export function processStateSpace(
  system: System,
  ranges: ReadonlyMap<string, Range> = new Map(),
  watched?: Watched,
): StateSpace {
  const interpreter = new Interpreter(system, watched);
  const { terms, codec } = interpreter;
  // After `exit` comes a state of its own, which tells termination from deadlock.
  const terminated = new Uint32Array(0);
  return {
    initial: () => codec.encode(terms.initial()).slice(),
    successors(state, visit) {
      if (state.length === 0) return;
      for (const move of interpreter.moves(codec.decode(state))) {
        const name = move.gate >= 0 ? system.top.gates[move.gate].name : EXIT;
        for (const values of interpreter.completions(move, move.gate >= 0 ? ranges.get(name) : undefined)) {
          const label = move.gate === INTERNAL_GATE ? INTERNAL : eventLabel(name, move.types, values);
          visit(label, move.gate === EXIT_GATE ? terminated : codec.encode(move.next(values)));
        }
      }
    },
    terminated: (state) => state.length === 0,
  };
}
