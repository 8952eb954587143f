// What synthesis is asked for, and what it returns: a circuit, its parts, and what it is right against.
import type { BinarySolver } from '../solvers/highs.js';
import type { Renaming } from '../spec/netlist/names.js';
import type { Signal } from '../spec/netlist/netlist.js';
import type { Circuit, Tap } from '../spec/netlist/ports.js';
import type { System } from '../spec/process/model.js';
import type { Span } from '../spec/source.js';
import type { Binding } from './bind/binding.js';
import type { PipelineRtl } from './pipeline/generate.js';
import type { ModuloSchedule } from './pipeline/modulo.js';
import type { Obstacle } from './pipeline/plan.js';
import type { Rtl, RtlOptions } from './rtl/generate.js';
import type { Resources } from './schedule/resources.js';

export interface SynthesisOptions extends RtlOptions {
  /** With concurrent control, each process has these to itself. */
  readonly resources: Resources;
  /** For schedules under unit limits that the heuristic cannot prove the shortest. */
  readonly solver?: BinarySolver;
  readonly control?: 'single' | 'concurrent';
  /** Depths by the names of hidden gates, for concurrent control. */
  readonly fifos?: ReadonlyMap<string, number>;
  /** The initiation interval that the innermost loops are to meet. */
  readonly ii?: number;
}

export interface DesignRtl extends Circuit {
  readonly renamings: readonly Renaming[];
  /** High while nothing will change unless a handshake fires. */
  readonly resting?: Signal;
}

/** One state machine with its datapath, as a module. */
export interface ControllerDesign {
  readonly kind: 'controller';
  readonly system: System;
  /** It leads back to the machine, the schedule and the flow. */
  readonly binding: Binding;
  readonly rtl: Rtl;
}

/** One loop whose iterations overlap, as a module. */
export interface PipelineDesign {
  readonly kind: 'pipeline';
  readonly schedule: ModuloSchedule;
  readonly rtl: PipelineRtl;
}

export type Part = (ControllerDesign | PipelineDesign) & {
  /** The instances that lead to it from the top module. Joined by dots, they prefix its flattened signals. */
  readonly path: readonly string[];
};

/** An innermost loop. */
export interface LoopRate {
  readonly name: string;
  readonly span: Span;
  /** The most cycles between two iterations while no gate stalls. Absent if a wait or a sequential divider decides. */
  readonly ii?: number;
  /** The steps of its pipeline, if it is one. */
  readonly steps?: number;
  /** Why it is slower than was asked for. */
  readonly obstacle?: Obstacle;
}

/** Where the events of one gate go: from parts or FIFOs to others, each given by its path. */
export interface Link {
  readonly gate: string;
  readonly visible: boolean;
  readonly senders: readonly (readonly string[])[];
  readonly receivers: readonly (readonly string[])[];
}

export interface Design {
  readonly system: System;
  /** `system` with a bounded queue on each gate that the circuit buffers, or `system` itself. It has the same gates. */
  readonly reference: System;
  /** How `reference` differs from `system`, in sentences. */
  readonly assumptions: readonly string[];
  readonly rtl: DesignRtl;
  /** One for each instance. Equal processes have one module. */
  readonly parts: readonly Part[];
  readonly loops: readonly LoopRate[];
  /** The shortest clock period of its slowest part by the delay model, in nanoseconds. */
  readonly period: number;
  /** The processes and FIFOs of a concurrent circuit, and the gates between them. */
  readonly network?: {
    readonly members: readonly {
      readonly path: readonly string[];
      readonly name: string;
      readonly fifo?: number;
    }[];
    readonly links: readonly Link[];
    readonly taps: readonly Tap[];
  };
  /** Why processes share a controller, in sentences. */
  readonly notes: readonly string[];
}

/** The longest initiation interval of a design's loops, if each has one. */
export function intervalOf({ loops }: Pick<Design, 'loops'>): number | undefined {
  const longest = loops.reduce((most, { ii = Infinity }) => Math.max(most, ii), 0);
  return longest > 0 && longest < Infinity ? longest : undefined;
}
