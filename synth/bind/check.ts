// Checks a binding by following what each register holds along every path. It trusts no lifetime.
import { readsOfDecision, readsOfEvent } from '../flow/flow.js';
import type { Value } from '../flow/values.js';
import { armEvent, finishesEarly, lineage, type Phase, type State } from '../schedule/machine.js';
import { isSequential, UNIT_CLASSES } from '../schedule/resources.js';
import type { Binding, DataRegister, Unit } from './binding.js';

type Contents = Map<DataRegister, Value | undefined>;

/** What is wrong with a binding; nothing if it is right under every stall. */
export function checkBinding(binding: Binding): string[] {
  const { machine, registerOf, unitOf } = binding;
  const faults: string[] = [];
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
  const read = (values: readonly Value[], bypassed?: ReadonlySet<Value>): void => {
    for (const source of values.flatMap(({ sources }) => sources)) {
      if (bypassed?.has(source) || contents.get(registerOf.get(source)!) === source) continue;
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

  read(starting.flatMap(({ operands }) => operands));
  write([...phases.flatMap(received), ...finishing]);
  read(
    starting.flatMap((operation) =>
      lifetimes.late.has(operation) && !isSequential(operation, schedule.resources) ? operation.operands : [],
    ),
  );
  for (const { events, end } of phases)
    read([...events.flatMap(readsOfEvent), ...('outcomes' in end ? readsOfDecision(end) : [])]);
  for (const { event, jump } of leaf.state.region.interrupts) read(jump.args, new Set(event.values));
  if (leaf.end.kind === 'jump') {
    const direct = phases.flatMap((phase) => (finishesEarly(phase, schedule) ? [] : received(phase)));
    read(
      leaf.end.args,
      new Set([...direct, ...finishing.filter((operation) => lifetimes.late.has(operation))]),
    );
  }

  const units = phases.flatMap(({ occupying }) =>
    occupying.flatMap((operation): Unit | [] => unitOf.get(operation) ?? []),
  );
  if (new Set(units).size < units.length) faults.push('two operations use one unit at once');
  return faults;
}
