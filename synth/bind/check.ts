// Checks a binding by following what each register holds along every path. It trusts no lifetime.
import { readsOfDecision, readsOfEvent } from '../flow/flow.js';
import type { Computed, Value } from '../flow/values.js';
import { armEvent, finishesEarly, lineage, type Phase, type State } from '../schedule/machine.js';
import { isSequential, UNIT_CLASSES } from '../schedule/resources.js';
import type { Binding, DataRegister, Unit } from './binding.js';
import { checkRanges } from './check-ranges.js';

type Contents = Map<DataRegister, Value | undefined>;

/** What is wrong with a binding; nothing if it is right under every stall. */
export function checkBinding(binding: Binding): string[] {
  const { machine, registerOf, unitOf } = binding;
  const faults = checkRanges(binding);
  const onEntry = new Map<State, Contents>();
  for (const [region, state] of machine.entries) {
    const contents: Contents = new Map(
      region.parameters.map((parameter) => [registerOf.get(parameter)!, parameter]),
    );
    if (contents.size < region.parameters.length)
      faults.push(`two parameters of ${region.name} share a register`);
    onEntry.set(state, contents);
  }
  for (const state of machine.states) {
    const leaves = state.phases.filter(({ end }) => end.kind === 'next' || end.kind === 'jump');
    for (const leaf of leaves) {
      const contents = leaf === leaves.at(-1) ? onEntry.get(state)! : new Map(onEntry.get(state));
      faults.push(...followStep(binding, leaf, contents).map((fault) => `in ${state.name}, ${fault}`));
      if (leaf.end.kind === 'next') onEntry.set(leaf.end.state, contents);
    }
  }
  for (const unitClass of UNIT_CLASSES) {
    const units = new Set([...unitOf.values()].filter((unit) => unit.unitClass === unitClass));
    if (units.size > (machine.schedule.resources.units[unitClass] ?? Infinity))
      faults.push(`there are too many ${unitClass} units`);
  }
  return faults;
}

/** Takes `contents` through one way of a step, in its worst timing: every write as early as it can come. */
function followStep(
  { machine, lifetimes, registerOf, unitOf }: Binding,
  leaf: Phase,
  contents: Contents,
): string[] {
  const { schedule } = machine;
  const faults: string[] = [];
  const phases = lineage(leaf);
  const unstored = new Set<Value>();
  const read = (values: readonly Value[], bypassed?: ReadonlySet<Value>): void => {
    for (const source of values.flatMap(({ sources }) => sources)) {
      if (bypassed?.has(source)) continue;
      if (!unstored.has(source) && contents.get(registerOf.get(source)!) === source) continue;
      faults.push(`'${source.names[0] ?? 'a value'}' is read after its register is overwritten`);
    }
  };
  const written = new Set<DataRegister>();
  const write = (values: readonly Value[]): void => {
    for (const value of values) {
      const register = registerOf.get(value);
      if (register) contents.set(register, written.has(register) ? undefined : value);
      if (register) written.add(register);
    }
  };
  const received = (phase: Phase): readonly Value[] =>
    [armEvent(phase), ...phase.events].flatMap((event) => (event?.kind === 'input' ? event.values : []));
  const starting = phases.flatMap((phase) => phase.starting);
  const finishing = phases.flatMap((phase) => phase.finishing);

  const isSteady = (operation: Computed): boolean =>
    lifetimes.late.has(operation) && !isSequential(operation, schedule.resources);
  const arriving = new Set(phases.flatMap(received));
  /** What a unit gives in the first cycle, in every cycle, and in the last one. */
  const [first, always, last] = [new Set<Value>(), new Set<Value>(), new Set<Value>()];
  for (const phase of phases)
    if (!finishesEarly(phase, schedule)) for (const value of received(phase)) last.add(value);
  for (const operation of finishing.toSorted((a, b) => a.id - b.id)) {
    if (lifetimes.late.has(operation)) last.add(operation);
    const waits = operation.operands.some(({ sources }) =>
      sources.some((source) => arriving.has(source) || (last.has(source) && !first.has(source))),
    );
    if (waits && !lifetimes.late.has(operation)) faults.push('a result is stored before its input has come');
    if (!waits && !isSequential(operation, schedule.resources)) first.add(operation);
    if (first.has(operation) && isSteady(operation)) always.add(operation);
  }

  read(
    starting.flatMap((operation) => (isSteady(operation) ? [] : operation.operands)),
    first,
  );
  write([...arriving, ...finishing]);
  const steady = starting.flatMap((operation) => (isSteady(operation) ? operation.operands : []));
  const shown = phases.flatMap(({ events, end }) => [
    ...events.flatMap(readsOfEvent),
    ...('outcomes' in end ? readsOfDecision(end) : []),
  ]);
  // Within its own step a result comes from its unit, whatever its register holds.
  for (const operation of finishing) unstored.add(operation);
  read(steady, last);
  read(
    starting.flatMap((operation) => (lifetimes.steadyDivisors.has(operation) ? operation.operands[1] : [])),
    always,
  );
  for (const value of arriving) unstored.add(value);
  read(shown, always);
  for (const value of arriving) unstored.delete(value);
  for (const { event, jump } of leaf.state.region.interrupts) read(jump.args, new Set(event.values));
  if (leaf.end.kind === 'jump') read(leaf.end.args, last);

  const units = phases.flatMap(({ occupying }) =>
    occupying.flatMap((operation): Unit | [] => unitOf.get(operation) ?? []),
  );
  if (new Set(units).size < units.length) faults.push('two operations use one unit at once');
  return faults;
}
