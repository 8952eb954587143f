// From a specification to a circuit.
import type { BinarySolver } from '../solvers/highs.js';
import type { Diagnostics } from '../spec/diagnostics.js';
import type { System } from '../spec/process/model.js';
import type { Design } from './design.js';
import { elaborate } from './flow/elaborate.js';
import { generateRtl, type RtlOptions } from './rtl/generate.js';
import { UNLIMITED, type Resources } from './schedule/resources.js';
import { scheduleAndBind } from './stages.js';

export interface SynthesisOptions extends RtlOptions {
  readonly resources: Resources;
  /** For schedules under unit limits that the heuristic cannot prove the shortest. */
  readonly solver?: BinarySolver;
}

export const DEFAULT_OPTIONS: SynthesisOptions = {
  resources: UNLIMITED,
  reset: { activeLow: false, asynchronous: false },
  ports: 'plain',
};

export type { Design };

export function synthesise(
  system: System,
  options: SynthesisOptions,
  diagnostics: Diagnostics,
  checkpoint?: () => void,
): Design {
  const binding = scheduleAndBind(
    elaborate(system, diagnostics, checkpoint, options.resources.ramWords),
    options.resources,
    {
      solver: options.solver,
      diagnostics,
      checkpoint,
    },
  );
  checkpoint?.();
  const rtl = generateRtl(system.top.name, system.specification.source, binding, options);
  const parts = [{ kind: 'controller', path: [], system, binding, rtl } as const];
  return { system, reference: system, assumptions: [], rtl, parts };
}
