// What synthesis returns: a circuit, the parts that it is made of, and what it is right against.
import type { Renaming } from '../spec/netlist/names.js';
import type { Circuit } from '../spec/netlist/ports.js';
import type { System } from '../spec/process/model.js';
import type { Binding } from './bind/binding.js';
import type { Rtl } from './rtl/generate.js';

/** One state machine with its datapath, as a module. */
export interface ControllerDesign {
  readonly kind: 'controller';
  readonly system: System;
  /** It leads back to the machine, the schedule and the flow. */
  readonly binding: Binding;
  readonly rtl: Rtl;
}

export type Part = ControllerDesign & {
  /** The instances that lead to it from the top module. Joined by dots, they prefix its flattened signals. */
  readonly path: readonly string[];
};

export interface Design {
  readonly system: System;
  /** `system` with a bounded queue on each gate that the circuit buffers, or `system` itself. It has the same gates. */
  readonly reference: System;
  /** How `reference` differs from `system`, in sentences. */
  readonly assumptions: readonly string[];
  readonly rtl: Circuit & { readonly renamings: readonly Renaming[] };
  /** One for each instance. Equal processes have one module. */
  readonly parts: readonly Part[];
}
