// From a flow to a binding. Each stage is a value of its own, and each optimiser's result is checked.
import type { Binding } from './bind/binding.js';
import { checkBinding } from './bind/check.js';
import { findLifetimes } from './bind/lifetimes.js';
import { bindRegisters } from './bind/registers.js';
import { bindUnits } from './bind/units.js';
import type { Flow } from './flow/flow.js';
import { checkSchedule } from './schedule/check.js';
import { listSchedule } from './schedule/list-scheduler.js';
import { buildMachine } from './schedule/machine.js';
import type { Resources } from './schedule/resources.js';

export function scheduleAndBind(flow: Flow, resources: Resources): Binding {
  const schedule = listSchedule(flow, resources);
  requireSound('schedule', checkSchedule(schedule));
  const machine = buildMachine(schedule);
  const lifetimes = findLifetimes(machine);
  const registerOf = bindRegisters(machine, lifetimes);
  const binding = { machine, lifetimes, registerOf, unitOf: bindUnits(machine, registerOf) };
  requireSound('binding', checkBinding(binding));
  return binding;
}

export function requireSound(stage: string, faults: readonly string[]): void {
  if (faults.length > 0) throw new Error(`the ${stage} failed its check: ${faults[0]}`);
}
