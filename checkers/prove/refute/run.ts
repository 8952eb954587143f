// Runs a circuit in the netlist simulator, in an environment that keeps the handshake rules, and notes what its ports do.
import { NetlistSimulator } from '../../../simulators/netlist/simulator.js';
import type { Decider } from '../../../solvers/words/decide.js';
import { Valuation } from '../../../solvers/words/word.js';
import type { Signal } from '../../../spec/netlist/netlist.js';
import type { PortEvent } from '../../../spec/netlist/ports.js';
import type { Machine } from '../product/machine.js';
import { RESET_CYCLES } from '../subject.js';
import { StandstillWatch, type Standstill } from './standstill.js';

export interface Stimulus {
  readonly cycles: number;
  /** Up to this many cycles of long silences do not count. */
  readonly silence?: number;
  /** Whether an input begins an offer, or an output is ready. */
  wants(gate: number, cycle: number): boolean;
  /** The data of an input's next offer, or the value of a level input. */
  value(gate: number, cycle: number): bigint;
  /** The bits of an `x`, or of an input that is not on offer. */
  noise(signal: Signal, cycle: number): bigint;
  /** What a cell that has no initial value holds before reset. */
  powerUp(cell: number): bigint;
  /** Nothing stalls, and nothing interrupts. */
  readonly prompt?: boolean;
  /** When nothing has happened for long: whether to interrupt, and whether outputs are ready before they are valid. */
  readonly insists?: boolean;
  readonly readyFirst?: boolean;
}

/** A broken rule that shows without the specification. */
export interface Breach {
  readonly rule: 'handshake' | 'done' | 'values';
  readonly cycle: number;
  readonly reason: string;
  /** An output whose `valid` follows its `ready`. */
  readonly follows?: number;
}

export interface Run {
  readonly cycles: number;
  readonly prompt: boolean;
  /** With the changes of level outputs. */
  readonly events: readonly PortEvent[];
  /** By level gate and cycle: an input's value, or an output's after the edge. */
  readonly levels: ReadonlyMap<number, readonly bigint[]>;
  readonly breach?: Breach;
  /** The first cycle in which `done` is high. */
  readonly done?: number;
  /** From this cycle on nothing ever happens, with every input on offer but those `withheld`. */
  readonly stuck?: Standstill & { readonly withheld: readonly number[] };
}

/** The cycles without an event after which the environment stops stalling. */
const PATIENCE = 48;
const CYCLES_AFTER_DONE = 6;

export class Runner {
  private readonly simulator: NetlistSimulator;
  private readonly watch: StandstillWatch;
  /** The outputs whose `valid` has a path from their `ready`. */
  private readonly looped: readonly number[];

  constructor(
    private readonly machine: Machine,
    private readonly decider: Decider,
  ) {
    const { module, gates } = machine.subject;
    this.simulator = new NetlistSimulator(module, { stateJumps: true });
    this.watch = new StandstillWatch(machine, this.simulator, decider);
    this.looped = [...gates.keys()].filter((gate) => {
      const { direction, handshake } = gates[gate];
      return (
        direction === 'output' &&
        handshake &&
        decider.support(machine.signal(handshake.valid)).has(machine.signal(handshake.ready))
      );
    });
  }

  /** `onCycle` sees each cycle just before its clock edge. */
  run(stimulus: Stimulus, onCycle?: (simulator: NetlistSimulator) => void): Run {
    const { simulator, watch } = this;
    const { gates, done: doneSignal, foreign, system } = this.machine.subject;
    const { bits } = simulator;
    const slots = gates.map(
      ({ handshake }) =>
        handshake && { valid: simulator.slot(handshake.valid), ready: simulator.slot(handshake.ready) },
    );
    const events: PortEvent[] = [];
    const levels = new Map(
      [...gates.keys()].filter((gate) => !slots[gate]).map((gate) => [gate, [] as bigint[]]),
    );
    const held: (bigint | undefined)[] = gates.map(() => undefined);
    const dataOf = (gate: number): bigint => (gates[gate].data ? simulator.get(gates[gate].data) : 0n);
    let done: number | undefined;
    const end = (cycles: number, more?: Partial<Run>): Run => ({
      cycles,
      prompt: stimulus.prompt ?? false,
      events,
      levels,
      done,
      ...more,
    });

    this.reset(stimulus);
    let quiet = 0;
    let cycle = 0;
    for (let silent = 0; cycle < stimulus.cycles + Math.min(silent, stimulus.silence ?? 0); cycle++) {
      if (quiet > PATIENCE) silent++;
      if (cycle % 2048 === 0) this.decider.poll();
      const breach = (rule: Breach['rule'], reason: string, follows?: number): Run =>
        end(cycle + 1, { breach: { rule, cycle, reason, follows } });
      const drains = quiet >= PATIENCE || done !== undefined;
      for (let gate = 0; gate < gates.length; gate++) {
        const { direction, data, interrupts } = gates[gate];
        const slot = slots[gate];
        if (direction === 'output') {
          if (slot)
            bits[slot.ready] = Number(
              drains
                ? (stimulus.readyFirst ?? false) || held[gate] !== undefined || stimulus.prompt === true
                : stimulus.wants(gate, cycle),
            );
        } else if (!slot) {
          if (!drains) simulator.set(data!, stimulus.value(gate, cycle));
        } else if (held[gate] === undefined) {
          const offers = drains ? !interrupts || stimulus.insists === true : stimulus.wants(gate, cycle);
          bits[slot.valid] = Number(offers);
          if (offers) held[gate] = stimulus.value(gate, cycle);
          if (data && (offers || !drains)) simulator.set(data, held[gate] ?? stimulus.noise(data, cycle));
        }
      }
      if (foreign && !drains)
        for (const signal of foreign.unknowns) simulator.set(signal, stimulus.noise(signal, cycle));
      simulator.settle();
      onCycle?.(simulator);

      const follower = this.looped.find((gate) => this.followsReady(slots[gate]!));
      if (follower !== undefined)
        return breach('handshake', `the valid of '${gates[follower].name}' follows its ready`, follower);
      const before = events.length;
      let interrupted = false;
      for (let gate = 0; gate < gates.length; gate++) {
        const slot = slots[gate];
        if (!slot || !(bits[slot.valid] & bits[slot.ready])) continue;
        events.push({ cycle, gate, data: dataOf(gate) });
        interrupted ||= gates[gate].interrupts;
      }
      for (let gate = 0; gate < gates.length; gate++) {
        const { name, direction } = gates[gate];
        const slot = slots[gate];
        if (!slot) continue;
        const isValid = bits[slot.valid] === 1;
        if (direction === 'output' && held[gate] !== undefined && !interrupted) {
          if (!isValid) return breach('handshake', `'${name}' is withdrawn before it is taken`);
          if (held[gate] !== dataOf(gate))
            return breach('handshake', `the data of '${name}' changes before it is taken`);
        }
        if (!isValid || bits[slot.ready] || (direction === 'output' && interrupted)) held[gate] = undefined;
        else held[gate] ??= dataOf(gate);
      }
      const isDone = simulator.get(doneSignal) === 1n;
      if (done !== undefined && !isDone) return breach('done', "'done' falls again");
      if (isDone) done ??= cycle;

      const pins = levels.size > 0 ? [...levels.keys()].map((gate) => [gate, dataOf(gate)] as const) : [];
      for (const [gate, value] of cycle === 0 ? pins : [])
        if (gates[gate].direction === 'output' && value !== system.top.gates[gate].initial)
          return breach(
            'values',
            `'${gates[gate].name}' is ${value} after reset, not ${system.top.gates[gate].initial}`,
          );
      const isOffering = gates.some(
        ({ direction }, gate) => direction === 'output' && held[gate] !== undefined,
      );
      simulator.clock();
      if (pins.length > 0) simulator.settle();
      for (const [gate, value] of pins) {
        levels.get(gate)!.push(dataOf(gate));
        if (dataOf(gate) !== value) events.push({ cycle, gate, data: dataOf(gate) });
      }

      if (done !== undefined && cycle > done && events.length > before)
        return breach('done', `'${gates[events[before].gate].name}' has an event after 'done' has risen`);
      if (done !== undefined && cycle >= done + CYCLES_AFTER_DONE) return end(cycle + 1);
      quiet = events.length > before ? 0 : quiet + 1;
      if (quiet <= PATIENCE + 1 || isOffering || done !== undefined) watch.restart();
      else {
        const standstill = watch.after(cycle);
        const withheld = [...gates.keys()].filter(
          (gate) => gates[gate].direction === 'input' && slots[gate] && held[gate] === undefined,
        );
        if (standstill) return end(cycle + 1, { stuck: { ...standstill, withheld } });
      }
    }
    return end(cycle);
  }

  /** Whether a gate is proved to have no more events, from where the last run ended. */
  isShut(gate: number): boolean {
    const { machine, simulator } = this;
    const { words } = machine;
    const { direction, handshake, data } = machine.subject.gates[gate];
    if (handshake)
      return this.watch.staysLow(machine.signal(handshake[direction === 'input' ? 'ready' : 'valid']));
    // No pin shows that a level input is never sampled.
    if (direction === 'input') return false;
    const level = words.constant(simulator.get(data!), data!.width);
    return this.watch.staysLow(words.not(words.eq(machine.signal(data!), level)));
  }

  private reset(stimulus: Stimulus): void {
    const { simulator } = this;
    const { cells, powerUp, subject } = this.machine;
    const { foreign, module } = subject;
    for (const { signal, direction } of module.ports.slice(2))
      if (direction === 'input') simulator.set(signal, 0n);
    cells.forEach(({ storage, address }, i) =>
      simulator.setWord(storage, address, new Valuation(() => stimulus.powerUp(i)).of(powerUp[i])),
    );
    if (!foreign) return;
    simulator.set(foreign.reset, BigInt(!foreign.activeLow));
    for (let cycle = 0; cycle < RESET_CYCLES; cycle++) {
      simulator.settle();
      simulator.clock();
    }
    simulator.set(foreign.reset, BigInt(foreign.activeLow));
  }

  private followsReady({ valid, ready }: { valid: number; ready: number }): boolean {
    const { bits, settle } = this.simulator;
    const [first, second] = [0, 1].map(() => {
      bits[ready] ^= 1;
      settle();
      return bits[valid];
    });
    return first !== second;
  }
}
