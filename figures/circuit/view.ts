// What the figures of a circuit are drawn from. All text here is raw: whoever draws it escapes it.
import type { Span } from '../../spec/source.js';

/** A stretch of steps with one way in: a process's body, from its call to the next call. */
export interface RegionView {
  readonly name: string;
  readonly firstStep: number;
  readonly lastStep: number;
}

/** One event, operation or transfer of control in the schedule. */
export interface ScheduleEntry {
  readonly kind: 'input' | 'output' | 'operation' | 'test' | 'wait' | 'call' | 'stop' | 'interrupt';
  /** Such as `a ?x` or `x1 = x + z`. */
  readonly label: string;
  readonly firstStep: number;
  /** Later than `firstStep` for a multi-cycle operation, or an interrupt that covers several steps. */
  readonly lastStep: number;
  /** The gate or unit that it occupies; `control` for tests, waits, calls and stops; `logic` if it needs no unit. */
  readonly resource: string;
  /** The outcomes that lead to it from its region's start, such as `z4 <> 0`. Empty if it always happens. */
  readonly when: readonly string[];
  readonly line: number;
  readonly span: Span;
  /** Whether it reads something that is made in its own step. */
  readonly chained?: boolean;
  /** The controller's states in which it happens. */
  readonly states: readonly string[];
  /** The id of its unit or port in the datapath. */
  readonly part?: string;
  /** Indices of lifetimes: for each input of its part, those that it is wired from. */
  readonly reads: readonly (readonly number[])[];
  readonly writes: readonly number[];
  /** What keeps it from an earlier step, and the index of the entry that is to blame, if one is. */
  readonly reason?: { readonly text: string; readonly after?: number };
}

/** A value that a register holds from the end of `firstStep` through `lastStep`. */
export interface Lifetime {
  readonly name: string;
  readonly register: string;
  /** A parameter is written in the step before its region, which is 0 for the first region. */
  readonly firstStep: number;
  readonly lastStep: number;
  /** As in `ScheduleEntry`. Lifetimes on different branches may overlap in one register. */
  readonly when: readonly string[];
  readonly line: number;
  readonly span: Span;
}

export interface ControllerView {
  /** The first is the state after reset. `step` is absent for the final state, DONE. */
  readonly states: readonly { name: string; step?: number; region?: string; actions: readonly string[] }[];
  /** Each is taken when its state's step ends. `label` is empty for the only way on. */
  readonly transitions: readonly { from: string; to: string; label: string; interrupt: boolean }[];
}

export interface DatapathNode {
  readonly id: string;
  readonly kind:
    'input' | 'output' | 'register' | 'memory' | 'unit' | 'logic' | 'mux' | 'constant' | 'controller';
  /** The Verilog name, or a constant's value. Empty for a multiplexer. */
  readonly label: string;
  /** A unit's operators, such as `+ -`. */
  readonly detail?: string;
  readonly width: number;
}

export interface DatapathView {
  readonly nodes: readonly DatapathNode[];
  readonly edges: readonly { from: string; to: string }[];
}

/** A number, or one of `members`, within a signal's bits. */
export interface WaveField {
  readonly width: number;
  readonly signed: boolean;
  readonly members?: readonly string[];
}

/** A signal as the list of its changes. The first is in cycle 0. */
export interface WaveSignal {
  readonly name: string;
  /** What a selection knows it by. */
  readonly key: string;
  /** The first is in the high bits. A signal without fields is one bit, drawn as a level. */
  readonly fields: readonly WaveField[];
  readonly cycles: Uint32Array;
  /** For each change, the value in 32-bit words, the lowest first. */
  readonly words: Uint32Array;
  /** For each change, 1 if the signal means nothing from then on, as data does without its `valid`. */
  readonly idle: Uint8Array;
}

/** The values offered on an input gate, as `--input` takes them. */
export interface Stimulus {
  readonly gate: string;
  readonly types: string;
  readonly values: string;
}

export interface WaveformView {
  readonly cycles: number;
  /** Whether the run went on after the recording was full. */
  readonly cut: boolean;
  readonly signals: readonly WaveSignal[];
  /** How many signals there was no room for. */
  readonly omitted: number;
  readonly stimuli: readonly Stimulus[];
  /** The cycles before the first that is recorded, in which a RAM was filled. */
  readonly skipped?: number;
  /** The cycles from this one on repeat for ever. */
  readonly loop?: number;
  /** Set if its steps are the states of a model with no clock. */
  readonly unclocked?: boolean;
}

export interface CellsView {
  readonly target: string;
  readonly total: number;
  readonly byType: Readonly<Record<string, number>>;
}

/** One controller with its datapath, or one pipeline. */
export interface PartView {
  readonly steps: number;
  readonly states: number;
  /** Set for a pipeline: the cycles between its iterations. */
  readonly ii?: number;
  readonly registers: readonly { name: string; width: number }[];
  readonly units: readonly { name: string; operators: string; width: number; operations: number }[];
  readonly multiplexerInputs: number;
  readonly regions: readonly RegionView[];
  readonly schedule: readonly ScheduleEntry[];
  readonly lifetimes: readonly Lifetime[];
  readonly controller: ControllerView;
  readonly datapath: DatapathView;
}

export interface NetworkView {
  /** A member's id is its path of instances, joined by dots. */
  readonly members: readonly {
    path: readonly string[];
    kind: 'controller' | 'pipeline' | 'fifo';
    name: string;
    detail: string;
  }[];
  readonly links: readonly {
    gate: string;
    visible: boolean;
    senders: readonly string[];
    receivers: readonly string[];
  }[];
}

/** With several `modules`, its own figures are totals over their instances, and it has no schedule. */
export interface CircuitView extends PartView {
  readonly top: string;
  readonly sourceName: string;
  readonly sourceText: string;
  /** Whether no schedule has fewer steps, and the least that `steps` could be. */
  readonly optimal: boolean;
  readonly lowerBound: number;
  /** In nanoseconds, by the delay model. */
  readonly period: number;
  readonly memories: number;
  readonly ports: readonly { name: string; direction: 'input' | 'output'; width: number; meaning: string }[];
  /** Renamed names, resolved conflicts and warnings. */
  readonly notes: readonly string[];
  /** The innermost loops. `steps` is set for a pipeline, and `ii` if it can be stated. */
  readonly loops: readonly { name: string; line: number; ii?: number; steps?: number }[];
  readonly modules?: readonly (PartView & { name: string; instances: readonly string[] })[];
  readonly network?: NetworkView;
  /** The first cycles of the testbench's run. */
  readonly waveform: WaveformView;
  readonly verilog: string;
  /** The scheduled circuit as LOTOS/HD, if it is one controller. */
  readonly scheduledText?: string;
  /** Absent until Yosys has run. */
  readonly cells?: CellsView;
}
