// How fast a circuit is, by a simulation in which nothing stalls.
import { runCircuit } from '../../simulators/netlist/environment.js';
import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { InputError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import type { Circuit, GatePort } from '../../spec/netlist/ports.js';
import { pack, rangeOf, scalarsOf } from '../../spec/process/types.js';
import { Random } from '../../spec/random.js';

export interface Pace {
  /** From the cycle of the first input to that of the first output, both included. */
  readonly latency: number;
  /** The mean cycles from one output to the next; with only one, its latency. */
  readonly interval: number;
}

const MAX_CYCLES = 1_000_000;
const OUTPUTS = 64;
/** Small values keep counted loops short. */
const MAX_VALUE = 100n;

/** `given` has each gate's values. If all are empty, every circuit of a specification gets the same random ones. */
export function paceOf(
  circuit: Circuit,
  given: readonly (readonly bigint[])[],
  seed: number,
  checkpoint: () => void,
): Pace {
  const { gates } = circuit;
  const isGiven = given.some((values) => values.length > 0);
  const sources = gates.map((port, gate) =>
    isGiven ? given[gate].values() : randomValues(port, new Random(seed + gate)),
  );
  const outputs: number[] = [];
  let start: number | undefined;
  const stimulus = {
    next: (gate: number): bigint | undefined =>
      outputs.length < OUTPUTS ? sources[gate].next().value : undefined,
    stalls: gates.map(() => 0),
    seed: 1,
    levels: 'sampled',
  } as const;
  runCircuit(circuit, new NetlistSimulator(circuit.module), stimulus, {
    cycles: MAX_CYCLES,
    checkpoint,
    onEvent({ gate, cycle }) {
      if (gates[gate].direction === 'input') start ??= cycle;
      else if (outputs.length < OUTPUTS && (start !== undefined || gates.every(isNotDriven)))
        outputs.push(cycle);
    },
  });
  if (outputs.length === 0)
    throw InputError.of(
      `no output followed an input within ${withCommas(MAX_CYCLES)} cycles, so there is nothing to time`,
      'name inputs that lead to one, as in --input a=5,7',
    );
  const latency = outputs[0] - (start ?? 0) + 1;
  const span = outputs.at(-1)! - outputs[0];
  return { latency, interval: span > 0 ? span / (outputs.length - 1) : latency };
}

const isNotDriven = ({ direction, interrupts }: GatePort): boolean => direction === 'output' || interrupts;

function* randomValues(port: GatePort, random: Random): Generator<bigint, undefined> {
  const scalars = port.types.flatMap(scalarsOf);
  while (!isNotDriven(port))
    yield pack(
      scalars,
      scalars.map((type) => {
        const [, highest] = rangeOf(type);
        return highest > MAX_VALUE
          ? 1n + BigInt(random.below(Number(MAX_VALUE)))
          : BigInt(random.below(Number(highest) + 1));
      }),
    );
}
