// A circuit under every environment that keeps the handshake rules. A clock edge shows as its events, inputs first,
// then `tick` with the value of each pin; one with neither is internal.
import type { Limits } from '../../solvers/limits.js';
import { InputError, LimitError } from '../../spec/diagnostics.js';
import { LabelTable } from '../../spec/lts/lts.js';
import { INTERNAL, sameState, type PackedState, type StateSpace } from '../../spec/lts/state-space.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import type { GatePort } from '../../spec/netlist/ports.js';
import { intType, pack, unpack, type Type } from '../../spec/process/types.js';
import { MAX_VALUES, valuesOf, type Range } from '../process/interpreter.js';
import { eventLabel } from '../process/state-space.js';
import type { Harness } from './harness.js';
import { NetlistSimulator } from './simulator.js';
import { Snapshot } from './snapshot.js';

export const TICK = 'tick';

export interface CircuitSpaceOptions {
  /** Bounds on the integers of inputs, by gate or pin. */
  readonly ranges: ReadonlyMap<string, Range>;
  /** Leaves out ticks in which nothing changes, so that a circuit that is stuck has no transition. */
  readonly dropIdleTicks?: boolean;
}

/** One thing that the environment decides in each cycle. */
interface Choice {
  /** The `valid` of an input gate. Its option 0 is to offer nothing. */
  readonly valid?: Signal;
  readonly data?: Signal;
  readonly values: readonly bigint[];
  readonly gate?: GatePort;
}

/**
 * A state holds the registers; for each input gate the option that is on offer and not yet taken; and the numbers of
 * the labels that its clock edge has yet to show.
 */
export function circuitSpace(harness: Harness, options: CircuitSpaceOptions, limits: Limits): StateSpace {
  const { module, pins, reset, unreset, done } = harness;
  const simulator = new NetlistSimulator(module, { stateJumps: true });
  if (reset) simulator.set(reset.signal, BigInt(reset.activeLow));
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
  function step(state: PackedState, picked: readonly number[]): { target: PackedState; shown: string[] } {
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
    return { target, shown: [...shown, ...tick] };
  }

  function edges(state: PackedState, visit: (label: string, target: PackedState) => void): void {
    const held = (i: number): number => (i < offering.length ? state[snapshot.width + i] : 0);
    const picked = choices.map((_, i) => held(i));
    // An offer that is neither taken nor noticed may as well be made later, so only those that matter are kept.
    const unburdened = new Set<string>();
    for (let carry = 0; carry < choices.length || choices.length === 0;) {
      limits.work(8);
      const { target, shown } = step(state, picked);
      const burdens = offering.some((_, i) => target[snapshot.width + i] !== 0 && held(i) === 0);
      const outcome =
        offering.length > 0 ? `${target.subarray(0, snapshot.width).join()} ${shown.join()}` : '';
      const unchanged =
        sameState(target, state) &&
        (shown.length === 0 || (options.dropIdleTicks && shown.length === 1 && pins.length > 0));
      if (!burdens) unburdened.add(outcome);
      if (!unchanged && !(burdens && unburdened.has(outcome))) {
        const rest = shown.slice(1).map((label) => labels.number(label));
        visit(shown[0] ?? INTERNAL, rest.length > 0 ? Uint32Array.of(...target, ...rest) : target);
      }
      for (carry = 0; carry < choices.length; carry++) {
        if (held(carry) > 0) continue;
        if (++picked[carry] < choices[carry].values.length) break;
        picked[carry] = 0;
      }
      if (choices.length === 0) break;
    }
  }

  const start = new Uint32Array(width);
  snapshot.save(start);
  if (2 ** unreset.length > MAX_VALUES)
    throw new LimitError(
      `${unreset.length} register bits have no value after reset; --unreset zero starts them at 0`,
    );
  return {
    width: gates.length === 0 && unreset.length === 0 ? width : undefined,
    // With unknown registers, an empty state comes first and leads to each of their values.
    initial: () => (unreset.length > 0 ? new Uint32Array(0) : start),
    successors(state, visit) {
      if (state.length === width) return edges(state, visit);
      if (state.length > width)
        return visit(
          labels.labels[state[width]],
          Uint32Array.of(...state.subarray(0, width), ...state.subarray(width + 1)),
        );
      const target = start.slice();
      for (let bits = 0; bits < 2 ** unreset.length; bits++) {
        snapshot.load(start);
        unreset.forEach((signal, i) => simulator.set(signal, BigInt(bits >> i)));
        snapshot.save(target);
        visit(INTERNAL, target);
      }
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
