// The stages from a specification to a circuit. Each is a value of its own, and each optimiser's result is checked.
import type { Diagnostics } from '../spec/diagnostics.js';
import type { System } from '../spec/process/model.js';
import type { Binding } from './bind/binding.js';
import { checkBinding } from './bind/check.js';
import { findLifetimes } from './bind/lifetimes.js';
import { bindRegisters } from './bind/registers.js';
import { bindUnits } from './bind/units.js';
import { elaborate } from './flow/elaborate.js';
import { generateRtl, type Rtl, type RtlOptions } from './rtl/generate.js';
import { checkSchedule } from './schedule/check.js';
import { listSchedule } from './schedule/list-scheduler.js';
import { buildMachine } from './schedule/machine.js';
import { UNLIMITED, type Resources } from './schedule/resources.js';

export interface SynthesisOptions extends RtlOptions {
  readonly resources: Resources;
}

export const DEFAULT_OPTIONS: SynthesisOptions = {
  resources: UNLIMITED,
  reset: { activeLow: false, asynchronous: false },
  ports: 'plain',
};

export interface Design {
  readonly system: System;
  /** It leads back to the machine, the schedule and the flow. */
  readonly binding: Binding;
  readonly rtl: Rtl;
}

export function synthesise(
  system: System,
  options: SynthesisOptions,
  diagnostics: Diagnostics,
  checkpoint?: () => void,
): Design {
  const flow = elaborate(system, diagnostics, checkpoint);
  const schedule = listSchedule(flow, options.resources);
  requireSound('schedule', checkSchedule(schedule));
  const machine = buildMachine(schedule);
  const lifetimes = findLifetimes(machine);
  const registerOf = bindRegisters(machine, lifetimes);
  const binding = { machine, lifetimes, registerOf, unitOf: bindUnits(machine, registerOf) };
  requireSound('binding', checkBinding(binding));
  checkpoint?.();
  return {
    system,
    binding,
    rtl: generateRtl(system.top.name, system.specification.source, binding, options),
  };
}

function requireSound(stage: string, faults: readonly string[]): void {
  if (faults.length > 0) throw new Error(`the ${stage} failed its check: ${faults[0]}`);
}
