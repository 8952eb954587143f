// From a specification to a circuit.
import type { Diagnostics } from '../spec/diagnostics.js';
import type { System } from '../spec/process/model.js';
import type { Binding } from './bind/binding.js';
import { elaborate } from './flow/elaborate.js';
import { generateRtl, type Rtl, type RtlOptions } from './rtl/generate.js';
import { UNLIMITED, type Resources } from './schedule/resources.js';
import { scheduleAndBind } from './stages.js';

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
  const binding = scheduleAndBind(elaborate(system, diagnostics, checkpoint), options.resources);
  checkpoint?.();
  return {
    system,
    binding,
    rtl: generateRtl(system.top.name, system.specification.source, binding, options),
  };
}
