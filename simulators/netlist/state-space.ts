// A circuit under every environment that keeps the handshake rules. A clock edge shows as its events, inputs first,
// then `tick` with the value of each pin; one with neither is internal.
import type { Limits } from '../../solvers/limits.js';
import { InputError, LimitError } from '../../spec/diagnostics.js';
import { LabelTable } from '../../spec/lts/lts.js';
import {
  INTERNAL,
  sameState,
  type PackedState,
  type Path,
  type StateSpace,
} from '../../spec/lts/state-space.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { intType, pack, unpack, type Type } from '../../spec/process/types.js';
import { MAX_VALUES, valuesOf, type Range } from '../process/interpreter.js';
import { eventLabel } from '../process/state-space.js';
import { unknownBits, type Harness } from './harness.js';
import { simulatorOf, valuationOf, type Run, type Valuation } from './run.js';
import { Snapshot } from './snapshot.js';

export const TICK = 'tick';

export interface CircuitSpaceOptions {
  /** Bounds on the integers of inputs, by gate or pin. */
  readonly ranges: ReadonlyMap<string, Range>;
  /** Leaves out the edges at which no handshake completes and nothing changes. A circuit that is stuck then has none. */
  readonly dropIdle?: boolean;
}

/** One thing that the environment decides in each cycle. */
interface Choice {
  /** The `valid` of an input gate. Its option 0 is to offer nothing. */
  readonly valid?: Signal;
  readonly data?: Signal;
  readonly values: readonly bigint[];
  readonly gate?: GatePort;
}

interface Edge {
  readonly target: PackedState;
  readonly shown: readonly string[];
  /** The option of each choice. */
  readonly picked: readonly number[];
}

export interface CircuitSpace extends StateSpace {
  /** The clock cycles of a path. Its labels may have been hidden. */
  runOf(path: Path): Run;
}

/**
 * A state holds the registers; for each input gate the option that is on offer and not yet taken; and the numbers of
 * the labels that its clock edge has yet to show.
 */
export function circuitSpace(harness: Harness, options: CircuitSpaceOptions, limits: Limits): CircuitSpace {
  const { module, pins, starts = [], done } = harness;
  const simulator = simulatorOf(harness);
  const snapshot = new Snapshot(simulator);
  const gates = harness.gates.toSorted((a, b) => a.direction.localeCompare(b.direction));
  const choices = choicesOf(harness, options.ranges);
  const offering = choices.filter(({ valid }) => valid);
  const width = snapshot.width + offering.length;
  const labels = new LabelTable();
  const high = (signal: Signal | undefined): boolean =>
    signal !== undefined && simulator.bits[simulator.slot(signal)] !== 0;
  const fires = ({ handshake, strobe }: GatePort): boolean =>
    handshake ? high(handshake.valid) && high(handshake.ready) : high(strobe);
  const labelOf = ({ name, types, data }: GatePort): string =>
    eventLabel(name, types, data ? unpack(types, simulator.get(data)) : []);

  /** One clock edge. `picked` starts with the options of the input gates. */
  function step(state: PackedState, picked: readonly number[]): Edge {
    snapshot.load(state);
    choices.forEach(({ valid, data, values }, i) => {
      if (valid) simulator.set(valid, BigInt(picked[i] > 0));
      if (data) simulator.set(data, values[picked[i]]);
    });
    simulator.settle();
    const target = new Uint32Array(width);
    offering.forEach(({ gate }, i) => (target[snapshot.width + i] = fires(gate!) ? 0 : picked[i]));
    const fired = gates.filter(fires);
    const before = fired.map(labelOf);
    const tick =
      pins.length > 0 ? [TICK + pins.map(({ signal }) => ` !${simulator.get(signal)}`).join('')] : [];
    simulator.clock();
    snapshot.save(target);
    // A level output shows its new value only after the edge.
    const shown = fired.map((gate, i) =>
      gate.handshake || gate.direction === 'input' ? before[i] : labelOf(gate),
    );
    return { target, shown: [...shown, ...tick], picked };
  }

  /** Every edge out of a state. The first choice varies fastest, and an offer that is up has only its own option. */
  function edgesFrom(state: PackedState): { edges: Edge[]; counts: number[] } {
    const held = choices.map((_, i) => (i < offering.length ? state[snapshot.width + i] : 0));
    const counts = choices.map(({ values }, i) => (held[i] > 0 ? 1 : values.length));
    const edges = Array.from({ length: counts.reduce((a, b) => a * b, 1) }, (_, index) => {
      let rest = index;
      limits.work(8);
      return step(
        state,
        counts.map((options, i) => {
          const option = rest % options;
          rest = (rest - option) / options;
          return held[i] + option;
        }),
      );
    });
    return { edges, counts };
  }

  /** An offer that makes no difference, whatever its value and whatever else is offered, may as well be made later. */
  function withoutUnseenOffers({ edges, counts }: ReturnType<typeof edgesFrom>): Edge[] {
    const effects =
      offering.length > 0
        ? edges.map(({ target, shown }) => `${target.subarray(0, snapshot.width).join()} ${shown.join()}`)
        : [];
    const unseen = offering.flatMap((_, gate) => {
      const stride = counts.slice(0, gate).reduce((a, b) => a * b, 1);
      const twin = (index: number): number => index - stride * (Math.floor(index / stride) % counts[gate]);
      return effects.every((effect, index) => effect === effects[twin(index)]) ? [twin] : [];
    });
    return edges.filter((_, index) => unseen.every((twin) => twin(index) === index));
  }

  function startsOf(visit: (start: PackedState) => void): void {
    const unknown = unknownBits(harness);
    if (starts.length * 2 ** unknown > MAX_VALUES)
      throw new LimitError(
        `${unknown} register bits have no value after reset; --unreset zero starts them at 0`,
      );
    const start = new Uint32Array(width);
    for (const known of starts) {
      const open = module.registers.flatMap(({ signal }) => (known.has(signal) ? [] : signal));
      for (const [signal, bit] of known) simulator.set(signal, BigInt(bit));
      for (let bits = 0; bits < 2 ** open.length; bits++) {
        open.forEach((signal, i) => simulator.set(signal, BigInt(bits >> i)));
        snapshot.save(start);
        visit(start);
      }
    }
  }

  /** The transitions of a state between two edges. */
  function eachEdge(
    state: PackedState,
    visit: (label: string, target: PackedState, edge: Edge) => void,
  ): void {
    for (const edge of withoutUnseenOffers(edgesFrom(state))) {
      const { target, shown } = edge;
      if (options.dropIdle && shown.length === Math.min(1, pins.length) && sameState(target, state)) continue;
      const rest = shown.slice(1).map((label) => labels.number(label));
      visit(shown[0] ?? INTERNAL, rest.length > 0 ? Uint32Array.of(...target, ...rest) : target, edge);
    }
  }

  function runOf(path: Path): Run {
    const states = [initial, ...path.states];
    const driven = choices.flatMap(({ valid, data }) => [valid ?? [], data ?? []].flat());
    const inputs: Valuation[] = [];
    let loop: number | undefined;
    path.labels.forEach((wanted, i) => {
      if (i === path.loop) loop = inputs.length;
      if (states[i].length !== width) return;
      let found: Edge | undefined;
      eachEdge(states[i], (label, target, edge) => {
        if (sameState(target, states[i + 1]) && (!found || label === wanted)) found = edge;
      });
      step(states[i], found!.picked);
      inputs.push(valuationOf(simulator, driven));
    });
    snapshot.load(states.find(({ length }) => length > 0) ?? new Uint32Array(width));
    const registers = harness.starts ? module.registers.map(({ signal }) => signal) : [];
    return { start: valuationOf(simulator, registers), inputs, loop };
  }

  // With several starts, an empty state comes first and leads to each.
  const isChosen = starts.length > 1 || unknownBits(harness) > 0;
  const initial = new Uint32Array(isChosen ? 0 : width);
  if (!isChosen) {
    snapshot.save(initial);
    startsOf((start) => initial.set(start));
  }
  return {
    width: gates.length === 0 && !isChosen ? width : undefined,
    initial: () => initial,
    runOf,
    successors(state, visit) {
      if (state.length === 0) return startsOf((start) => visit(INTERNAL, start));
      if (state.length > width)
        return visit(
          labels.labels[state[width]],
          Uint32Array.of(...state.subarray(0, width), ...state.subarray(width + 1)),
        );
      eachEdge(state, visit);
    },
    terminated(state) {
      snapshot.load(state);
      simulator.settle();
      return high(done);
    },
  };
}

function choicesOf({ gates, pins }: Harness, ranges: ReadonlyMap<string, Range>): Choice[] {
  const budget = { left: MAX_VALUES };
  const all = (name: string, types: readonly Type[]): bigint[] =>
    types
      .reduce<bigint[][]>(
        (tuples, type) =>
          tuples.flatMap((tuple) =>
            Array.from(valuesOf(type, ranges.get(name), budget), (value) => [...tuple, value]),
          ),
        [[]],
      )
      .map((values) => pack(types, values));
  const inputs = gates.filter(({ direction }) => direction === 'input');
  const choices: Choice[] = [
    ...inputs.flatMap((gate) =>
      gate.handshake
        ? [
            {
              gate,
              valid: gate.handshake.valid,
              data: gate.data,
              values: [0n, ...all(gate.name, gate.types)],
            },
          ]
        : [],
    ),
    ...inputs.flatMap(({ name, handshake, data, types }) =>
      handshake ? [] : [{ data, values: all(name, types) }],
    ),
    ...gates.flatMap(({ direction, handshake }) =>
      direction === 'output' && handshake ? [{ data: handshake.ready, values: [0n, 1n] }] : [],
    ),
    ...pins.flatMap(({ name, direction, signal }) =>
      direction === 'input' ? [{ data: signal, values: all(name, [intType(signal.width, false)]) }] : [],
    ),
  ];
  if (choices.some(({ values }) => values.length === 0))
    throw InputError.of('--range leaves an input no value');
  if (choices.reduce((product, { values }) => product * values.length, 1) > MAX_VALUES)
    throw new LimitError(
      `the inputs have more than ${MAX_VALUES} values in one cycle; bound them with --range name=0..3`,
    );
  return choices;
}
