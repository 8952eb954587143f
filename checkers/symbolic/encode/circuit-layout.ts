// The variables of a circuit under its environment. States are those of `circuitSpace`: the registers, the offers that
// are up, and the events that the last clock edge has yet to show.
import type { Harness } from '../../../simulators/netlist/harness.js';
import { TICK } from '../../../simulators/netlist/state-space.js';
import { flatten } from '../../../spec/netlist/flatten.js';
import type { Module, Signal } from '../../../spec/netlist/netlist.js';
import type { GatePort } from '../../../spec/netlist/ports.js';
import { intType, type Type } from '../../../spec/process/types.js';

/** What shows of a gate's events: nothing, the gate alone, or its values too. */
export type Visibility = (gate: string) => 'none' | 'gate' | 'values';

export interface Field {
  readonly role: 'state' | 'local' | 'event';
  /** The signal that it stands for, or takes its value from. */
  readonly signal?: Signal;
  readonly width: number;
  /** From the least significant, once they are declared. */
  readonly variables: number[];
}

/** Whether something is there, and its values, which are 0 if it is not. */
export interface Slot {
  readonly flag: Field;
  readonly values: readonly Field[];
}

/** A gate, or the tick that shows the pins. */
export interface Channel {
  readonly name: string;
  readonly gate?: GatePort;
  readonly types: readonly Type[];
  readonly signals: readonly Signal[];
  /** The first channel never waits to be shown, and only an input with a handshake holds an offer. */
  readonly pending?: Slot;
  readonly offer?: Slot;
  /** Absent if it is hidden. */
  readonly event?: Slot;
}

export interface Layout {
  readonly harness: Harness;
  readonly module: Module;
  /** In the order in which a clock edge shows them. */
  readonly channels: readonly Channel[];
  /** The registers and the free inputs. */
  readonly sources: ReadonlyMap<Signal, Field>;
  /** With several starts, a state of its own comes first and leads to each. */
  readonly unstarted?: Field;
  readonly fields: readonly Field[];
}

/** `events` holds the slots of labels by their shapes, so that two circuits can share them. */
export function layoutOf(harness: Harness, visibility: Visibility, events: Map<string, Slot>): Layout {
  const { gates, pins, starts = [] } = harness;
  const module = flatten(harness.module);
  const fields: Field[] = [];
  const field = (role: Field['role'], signal?: Signal, width = signal?.width ?? 1): Field =>
    fields[fields.push({ role, signal, width, variables: [] }) - 1];
  const slot = (role: Field['role'], cause: Signal | undefined, signals: readonly Signal[]): Slot => ({
    flag: field(role, cause),
    values: signals.map((signal) => field(role, signal)),
  });

  const inputs = [
    ...gates.flatMap(({ direction, handshake, data }) =>
      direction === 'input' ? [handshake?.valid, data] : [handshake?.ready],
    ),
    ...pins.map(({ direction, signal }) => (direction === 'input' ? signal : undefined)),
  ];
  const sources = new Map([
    ...module.registers.map(({ signal }) => [signal, field('state', signal)] as const),
    ...inputs.flatMap((signal) => (signal ? [[signal, field('local', signal)] as const] : [])),
  ]);
  const shown: Omit<Channel, 'event'>[] = gates
    .toSorted((a, b) => a.direction.localeCompare(b.direction))
    .map((gate) => ({ name: gate.name, gate, types: gate.types, signals: gate.data ? [gate.data] : [] }));
  const wires = pins.map(({ signal }) => signal);
  if (pins.length > 0)
    shown.push({ name: TICK, types: wires.map(({ width }) => intType(width, false)), signals: wires });
  const channels = shown.map((channel, index): Channel => {
    const { name, gate, types, signals } = channel;
    const cause = gate?.handshake?.valid ?? gate?.strobe;
    const seen = visibility(name);
    const shape = JSON.stringify([name, seen === 'values' ? types : []]);
    if (seen !== 'none' && !events.has(shape))
      events.set(shape, slot('event', cause, seen === 'values' ? signals : []));
    return {
      ...channel,
      pending: index > 0 ? slot('state', cause, signals) : undefined,
      offer: gate?.handshake && gate.direction === 'input' ? slot('state', cause, signals) : undefined,
      event: seen === 'none' ? undefined : events.get(shape),
    };
  });
  const isChosen = starts.length > 1 || starts.some(({ size }) => size < module.registers.length);
  return { harness, module, channels, sources, unstarted: isChosen ? field('state') : undefined, fields };
}
