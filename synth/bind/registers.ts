// Register sharing. Within a region each value is defined once, in a tree of steps. Giving each, in the
// order of definition, a register that is free just then needs no more than are ever live together.
import { jumpsOf, type Jump, type Region } from '../flow/flow.js';
import { COMMUTATIVE, type Value } from '../flow/values.js';
import { armEvent, lineage, type Machine, type State } from '../schedule/machine.js';
import { classOf } from '../schedule/resources.js';
import type { DataRegister } from './binding.js';
import { definedIn, type Lifetimes } from './lifetimes.js';
import { significant, type Ranges } from './ranges.js';

interface Growing {
  width: number;
  readonly values: Value[];
}

/** The registers that are remembered for each wire. */
const MAX_CANDIDATES = 8;

/** Only values of one width share a register. */
export function bindRegisters(
  { states, entries, schedule }: Machine,
  { held, kept }: Lifetimes,
  ranges: Ranges,
): Map<Value, DataRegister> {
  const registerOf = new Map<Value, Growing>();
  const byWidth = new Map<number, Growing[]>();
  const partners = jumpPartners(schedule.flow.regions);

  const wires = wiresOf(states);
  const wiredTo = new Map<string, Set<Growing>>();

  const assign = (values: readonly Value[], taken: Set<DataRegister | undefined>): void => {
    const put = (value: Value, register: Growing): void => {
      register.values.push(value);
      registerOf.set(value, register);
      taken.add(register);
      register.width = Math.max(register.width, significant(ranges, value).width);
      for (const wire of wires.get(value) ?? []) {
        const registers = wiredTo.get(wire) ?? new Set();
        if (registers.size < MAX_CANDIDATES) wiredTo.set(wire, registers.add(register));
      }
    };
    // A value that shares a register with the parameter it is passed to needs no move, so those choose first.
    for (const value of values) {
      const wanted = partners.get(value)?.map((partner) => registerOf.get(partner));
      const register = wanted?.find((candidate) => candidate && !taken.has(candidate));
      if (register) put(value, register);
    }
    // Next, each wire that a free register has already is one input of a multiplexer less.
    for (const value of values.filter((candidate) => !registerOf.has(candidate))) {
      const saved = new Map<Growing, number>();
      for (const wire of wires.get(value) ?? [])
        for (const register of wiredTo.get(wire) ?? [])
          if (!taken.has(register)) saved.set(register, (saved.get(register) ?? 0) + 1);
      const [best] = [...saved].sort(([, a], [, b]) => b - a);
      if (best) put(value, best[0]);
    }
    const searched = new Map<number, number>();
    for (const value of values.filter((candidate) => !registerOf.has(candidate))) {
      const { width } = value.type;
      if (!byWidth.has(width)) byWidth.set(width, []);
      const registers = byWidth.get(width)!;
      let index = searched.get(width) ?? 0;
      while (index < registers.length && taken.has(registers[index])) index++;
      searched.set(width, index);
      put(value, (registers[index] ??= { width: 0, values: [] }));
    }
  };

  for (const state of states) {
    if (entries.get(state.region) === state) assign(state.region.parameters, new Set());
    for (const phase of state.phases) {
      const stored = definedIn(phase).filter((value) => kept.get(phase)!.has(value));
      if (stored.length === 0) continue;
      const taken = new Set<DataRegister | undefined>();
      for (const value of kept.get(phase)!) taken.add(registerOf.get(value));
      for (const above of lineage(phase).slice(1))
        for (const value of [...held.get(above)!, ...definedIn(above)]) taken.add(registerOf.get(value));
      assign(stored, taken);
    }
  }
  return registerOf;
}

/** Where each value comes from and goes to: a port, or the units of an operator. Equal names mean equal widths. */
function wiresOf(states: readonly State[]): Map<Value, Set<string>> {
  const wires = new Map<Value, Set<string>>();
  const note = (value: Value, wire: string): unknown =>
    wires.set(value, (wires.get(value) ?? new Set<string>()).add(`${wire} ${value.type.width}`));
  for (const phase of states.flatMap(({ phases }) => phases)) {
    for (const event of [armEvent(phase), ...phase.events])
      event?.values.forEach((value, i) => note(value, `gate ${event.gate} ${i}`));
    for (const operation of phase.starting) {
      const { operator, operands } = operation;
      if (!classOf(operation)) continue;
      note(operation, `from ${operator}`);
      operands.forEach((operand, i) =>
        note(operand, `to ${operator} ${COMMUTATIVE.includes(operator) ? 0 : i}`),
      );
    }
  }
  return wires;
}

/** For each argument the parameters that it is passed to, and the other way round. */
function jumpPartners(regions: readonly Region[]): Map<Value, Value[]> {
  const partners = new Map<Value, Value[]>();
  const link = (a: Value, b: Value): unknown => partners.get(a)?.push(b) ?? partners.set(a, [b]);
  const linkAll = ({ target, args }: Jump): void =>
    args.forEach((arg, i) => {
      link(arg, target!.parameters[i]);
      link(target!.parameters[i], arg);
    });
  regions.flatMap(jumpsOf).forEach(linkAll);
  return partners;
}
