// Environments to try a circuit in: random ones, and those that follow a path which the solver found.
import { ones, partsOf } from '../../../solvers/words/word.js';
import { scalarsOf, type Type } from '../../../spec/process/types.js';
import { Random } from '../../../spec/random.js';
import type { Machine } from '../product/machine.js';
import type { Stimulus } from './run.js';

/** What to do in the first cycles of a run. */
export interface Script {
  /** By cycle: whether each gate's partner is there. */
  readonly wants: readonly (readonly boolean[])[];
  /** By gate: the values to offer in turn, or those of a level input by cycle. */
  readonly values: readonly (readonly bigint[])[];
  /** By cycle: the bits of each `x`. */
  readonly unknowns: readonly (readonly bigint[])[];
  readonly powerUp: readonly bigint[];
}

/** The constants of the circuit and their neighbours: the values at which it is likely to turn. */
export function constantsOf({ cells }: Machine, outputs: Machine['start']): bigint[] {
  const parts = [...partsOf([...cells.map(({ next }) => next), ...outputs])];
  const values = parts.flatMap(({ value, width }) =>
    value !== undefined && width > 2 && value > 3n ? [value - 1n, value, value, value + 1n] : [],
  );
  return values.length > 0 ? values : [0n];
}

const SHORTEST_BURST = 600;

/** How one gate's partner behaves for a long while. */
interface Burst {
  readonly eagerness: number;
  readonly value?: bigint;
}

/** Counters overflow and buffers fill only if some gates keep busy, often with one value, while the others rest. */
function bursts(
  random: Random,
  gates: number,
  cycles: number,
  fresh: (gate: number) => bigint,
): (cycle: number) => readonly Burst[] {
  const length = Math.max(SHORTEST_BURST, cycles / 16);
  const known: Burst[][] = [];
  return (cycle) =>
    (known[Math.floor(cycle / length)] ??= Array.from({ length: gates }, (_, gate) => ({
      eagerness: random.pick([0, 0, 0.3, 1, 1]),
      value: random.chance(0.5) ? fresh(gate) : undefined,
    })));
}

/** The same seed gives the same environment. Each seed has its own stalls and its own liking for small values. */
export function randomStimulus(
  machine: Machine,
  seed: number,
  cycles: number,
  constants: readonly bigint[],
  script?: Script,
): Stimulus {
  const { gates, foreign } = machine.subject;
  const random = new Random(seed);
  const prompt = seed % 4 === 0;
  const eagerness = gates.map(({ interrupts }) =>
    interrupts
      ? prompt
        ? 0
        : random.pick([0.01, 0.05, 0.3])
      : prompt
        ? 1
        : random.pick([0.1, 0.5, 0.5, 0.9, 1]),
  );
  const plainness = [0.5, 0.2, 0.9, 0.5, 0][seed % 5];
  const scalars = gates.map(({ types }) => types.flatMap(scalarsOf));
  const taken = gates.map(() => 0);
  let last = 0n;
  const scalar = ({ width }: Type): bigint => {
    if (!random.chance(plainness)) return random.bits(random.chance(0.8) ? width : 1 + random.below(width));
    const kind = random.below(10);
    if (kind < 4) return BigInt(random.below(kind < 2 ? 4 : 12));
    if (kind < 5) return last;
    if (kind < 7) return random.pick([-1n, -2n, ones(width - 1), ones(width - 1) + 1n, -last]);
    return random.pick(constants);
  };
  const fresh = (gate: number): bigint =>
    scalars[gate].reduce(
      (bits, type) => (bits << BigInt(type.width)) | BigInt.asUintN(type.width, (last = scalar(type))),
      0n,
    );
  const burstAt =
    cycles >= SHORTEST_BURST * 2 && seed % 4 === 1 ? bursts(random, gates.length, cycles, fresh) : undefined;
  return {
    cycles,
    prompt: prompt && !script?.wants.length,
    insists: seed % 3 === 1 && !prompt,
    readyFirst: seed % 2 === 0,
    wants: (gate, cycle) =>
      script?.wants[cycle]?.[gate] ?? random.chance(burstAt?.(cycle)[gate].eagerness ?? eagerness[gate]),
    value: (gate, cycle) =>
      script?.values[gate][taken[gate]++] ?? burstAt?.(cycle)[gate].value ?? fresh(gate),
    noise: (signal, cycle) =>
      script?.unknowns[cycle]?.[foreign?.unknowns.indexOf(signal) ?? -1] ?? random.bits(signal.width),
    powerUp: (cell) => script?.powerUp[cell] ?? random.bits(machine.cells[cell].symbol.width),
  };
}
