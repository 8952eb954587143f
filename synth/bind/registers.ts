// Register sharing. Within a region each value is defined once, in a tree of steps. Giving each, in the
// order of definition, a register that is free just then needs no more than are ever live together.
import { jumpsOf, type Jump, type Region } from '../flow/flow.js';
import type { Value } from '../flow/values.js';
import { lineage, type Machine } from '../schedule/machine.js';
import type { DataRegister } from './binding.js';
import { definedIn, type Lifetimes } from './lifetimes.js';

type Growing = DataRegister & { readonly values: Value[] };

/** Only values of one width share a register. */
export function bindRegisters(
  { states, entries, schedule }: Machine,
  { held, kept }: Lifetimes,
): Map<Value, DataRegister> {
  const registerOf = new Map<Value, Growing>();
  const byWidth = new Map<number, Growing[]>();
  const partners = jumpPartners(schedule.flow.regions);

  const assign = (values: readonly Value[], taken: Set<DataRegister | undefined>): void => {
    const put = (value: Value, register: Growing): void => {
      register.values.push(value);
      registerOf.set(value, register);
      taken.add(register);
    };
    // A value that shares a register with the parameter it is passed to needs no move, so those choose first.
    for (const value of values) {
      const wanted = partners.get(value)?.map((partner) => registerOf.get(partner));
      const register = wanted?.find((candidate) => candidate && !taken.has(candidate));
      if (register) put(value, register);
    }
    const searched = new Map<number, number>();
    for (const value of values.filter((candidate) => !registerOf.has(candidate))) {
      const { width } = value.type;
      if (!byWidth.has(width)) byWidth.set(width, []);
      const registers = byWidth.get(width)!;
      let index = searched.get(width) ?? 0;
      while (index < registers.length && taken.has(registers[index])) index++;
      searched.set(width, index);
      put(value, (registers[index] ??= { width, values: [] }));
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
