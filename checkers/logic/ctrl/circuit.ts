// A circuit as a Kripke structure, whose states are clock cycles: the registers together with that cycle's inputs.
import { CycleSpace, type Cycle } from '../../../simulators/netlist/cycles.js';
import type { Harness } from '../../../simulators/netlist/harness.js';
import type { Run, Valuation } from '../../../simulators/netlist/run.js';
import type { NetlistSimulator } from '../../../simulators/netlist/simulator.js';
import type { Range } from '../../../simulators/process/interpreter.js';
import type { Limits } from '../../../solvers/limits.js';
import type { Atom, Reading } from '../../../spec/logic/ctrl/formula.js';
import { LabelTable } from '../../../spec/lts/lts.js';
import {
  INTERNAL,
  sameState,
  type PackedState,
  type Path,
  type Quantity,
  type StateSpace,
} from '../../../spec/lts/state-space.js';
import type { Probe } from '../../../spec/netlist/probes.js';
import type { LazyGraph } from '../../explore/graph.js';
import { isTest, stepsOf, testOf, type Kripke } from './kripke.js';

/** The last word of a state: one of these, or else the number of a test's label. */
const [BETWEEN, BEFORE_START] = [0, 2 ** 32 - 1];

export function readingOf(simulator: NetlistSimulator): Reading {
  return (quantity: Quantity) => {
    const { signal, signed } = quantity as Probe;
    return signed ? BigInt.asIntN(signal!.width, simulator.get(signal!)) : simulator.get(signal!);
  };
}

/**
 * Two cycles in which the same atoms hold, and which leave the same registers, have the same future. So a cycle is kept
 * as just that. Its test leads to the registers alone, from which every next cycle is one move away; the graph then
 * grows with the number of input values, not with its square.
 */
export class CircuitKripke implements Kripke {
  readonly space: StateSpace;
  readonly choosesStart = true;
  readonly lacking = new Set<Atom>();
  private readonly cycles: CycleSpace;
  private readonly tests = new LabelTable();
  private readonly read: Reading;
  private readonly target: PackedState;
  private readonly visited = { states: 0, tests: 0 };

  constructor(
    harness: Harness,
    ranges: ReadonlyMap<string, Range>,
    readonly atoms: readonly Atom[],
    limits: Limits,
  ) {
    const signals = atoms.flatMap(({ reads }) => reads.map((probe) => (probe as Probe).signal!));
    const cycles = (this.cycles = new CycleSpace(harness, ranges, signals, limits));
    const { width } = cycles;
    this.read = readingOf(cycles.simulator);
    this.target = new Uint32Array(width + 1);
    const initial = new Uint32Array(width + 1);
    if (cycles.startCount > 1) initial[width] = BEFORE_START;
    else cycles.starts((start) => initial.set(start));
    this.space = {
      width: width + 1,
      initial: () => initial,
      successors: (state, visit) => {
        if (state[width] === BETWEEN || state[width] === BEFORE_START)
          return this.moves(state, () => visit(INTERNAL, this.target));
        this.visited.tests++;
        this.target.set(state);
        this.target[width] = BETWEEN;
        visit(this.tests.labels[state[width]], this.target);
      },
    };
  }

  size({ edges }: LazyGraph): { states: number; transitions: number } {
    return { states: this.visited.states, transitions: edges.label.length - this.visited.tests };
  }

  /** A path as a run of the circuit, with the test that each cycle should pass and the registers that a loop returns to. */
  run(path: Path): Run & { tests: string[]; returnsTo?: Valuation } {
    const { states, loop } = stepsOf(path, (label) => !isTest(label));
    const { width } = this.cycles;
    const cycles = states.map((wanted, step) => {
      const from = (states[step - 1] ?? this.space.initial()).slice();
      if (step > 0) from[width] = BETWEEN;
      let found: Cycle | undefined;
      this.moves(from, () => (found ??= sameState(this.target, wanted) ? this.cycles.current() : undefined));
      return found!;
    });
    const [{ known, registers }] = cycles;
    return {
      start: new Map([...known, ...registers].map(([signal, value]) => [signal, BigInt(value)])),
      inputs: cycles.map(({ inputs }) => inputs),
      loop,
      tests: states.map((state) => this.tests.labels[state[width]]),
      returnsTo: loop === undefined ? undefined : cycles[loop].registers,
    };
  }

  /** Calls `visit` with each next cycle in `target`. */
  private moves(state: PackedState, visit: () => void): void {
    const { cycles, target } = this;
    const from = (registers: PackedState): void => {
      this.visited.states++;
      const sample = (): number =>
        (target[cycles.width] = this.tests.number(testOf(this.atoms, this.read, this.lacking)));
      cycles.each(registers, target, sample, visit);
    };
    if (state[cycles.width] === BEFORE_START) cycles.starts(from);
    else from(state);
  }
}
