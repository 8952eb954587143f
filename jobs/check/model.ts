import type { Keeps } from '../../checkers/atlantif/run-spaces.js';
import type { Story } from '../../figures/check/view.js';
import type { Dynamics } from '../../simulators/boolean/state-space.js';
import type { Range } from '../../simulators/process/interpreter.js';
import type { Limits } from '../../solvers/limits.js';
import { didYouMean, InputError, type Diagnostic } from '../../spec/diagnostics.js';
import type { Vocabulary } from '../../spec/logic/formula.js';
import type { AutomataNetwork } from '../../spec/lts/automata.js';
import type { Lts } from '../../spec/lts/lts.js';
import type { Path, StateSpace } from '../../spec/lts/state-space.js';
import { commaSeparated } from '../options.js';
import type { JobContext } from '../job.js';
import type { OptionValues } from '../schema.js';
import type { Circuit } from './circuits.js';
import type { MODEL_OPTIONS } from './schema.js';
import type { Recording } from './trace-recorder.js';

/** A file as the checkers see it. Only `space` is needed; the rest lets them do better. */
export interface Model {
  readonly space: StateSpace;
  /** For deadlock and livelock: the same without the steps that only pass time, and with `terminated` set. */
  readonly deadlockSpace?: () => StateSpace;
  /** Set if the initial state of `space` only leads to the real ones. A formula must hold in each of those. */
  readonly choosesStart?: boolean;
  /** The graph as it was read, if the file is one. */
  readonly stored?: Lts;
  /** Set if `space` is this network's product. */
  readonly network?: AutomataNetwork;
  /** Tries harder to make a network of it. Throws a `LimitError` if it cannot. */
  readonly decompose?: () => AutomataNetwork;
  readonly vocabulary?: Vocabulary;
  /** Set if the model is a circuit. Its signals depend on the inputs too, so `space` has no propositions. */
  readonly circuit?: Circuit;
  /** Set if the model is a Boolean network. */
  readonly dynamics?: Dynamics;
  /** Set if the model is a synchronous program: the signals whose values each label lists. */
  readonly signals?: readonly string[];
  /** A path in the terms of the source. */
  readonly narrate?: (path: Path, isDeadlock: boolean) => Story;
  /** The signals of a circuit along a path of `space`, or else of `deadlockSpace`. */
  readonly record?: (path: Path, question: 'formula' | 'deadlock' | 'livelock') => Recording | undefined;
  /** When each step of a path happens, if the model has time. */
  readonly times?: (path: Path) => number[];
  /** With `times`: set if the way `space` groups timed states changes no verdict. */
  readonly isExact?: boolean;
  readonly warnings?: readonly Diagnostic[];
  /** What a verdict takes for granted, as sentences. */
  readonly assumptions?: readonly string[];
}

export interface ModelRequest extends OptionValues<typeof MODEL_OPTIONS> {
  /** For a system: `key=value`, to change what its file says. */
  readonly overrides?: readonly string[];
  /** Leave out the data, as the relation `implements` does. */
  readonly withoutData?: boolean;
  /** Keep the signals and variables whose names pass, even where the model itself has no use for them. */
  readonly watch?: (name: string) => boolean;
  /** For a timed module: all that the questions depend on, if that is less than its branching. */
  readonly keeps?: Keeps;
  /** Set if the options serve two models. It collects the names that mean something in this one. */
  readonly shared?: Set<string>;
  /** Set with `shared`. The first of two Boolean networks lists its nodes here, for the labels of the second. */
  readonly nodeOrder?: string[];
}

export type ModelLoader = (
  path: string,
  request: ModelRequest,
  context: JobContext,
  limits: Limits,
) => Model | Promise<Model>;

/** `--range`, for each of a model's inputs that it bounds. */
export function rangesOf({ range, shared }: ModelRequest, inputs: readonly string[]): Map<string, Range> {
  const ranges = new Map<string, Range>();
  const NUMBER = /(-?)(0x[\da-f]+|0b[01]+|\d+)/.source;
  for (const text of commaSeparated(range)) {
    const match = new RegExp(`^(?:([^=\\s]+)\\s*=\\s*)?${NUMBER}(?:\\s*\\.\\.\\.?\\s*${NUMBER})?$`, 'i').exec(
      text,
    );
    if (!match) throw InputError.of(`--range cannot read '${text}'`, 'write it as --range g=0..3');
    const [, name, ...parts] = match;
    const [low, high = low] = [0, 2].map((at) =>
      parts[at + 1] ? BigInt(`${parts[at]}1`) * BigInt(parts[at + 1]) : undefined,
    );
    if (high! < low!) throw InputError.of(`--range: '${text}' is empty`);
    if (inputs.includes(name)) shared?.add(`--range ${name}`);
    if (name !== undefined && !shared && !inputs.includes(name))
      throw InputError.of(`--range: the model has no input '${name}'`, didYouMean(name, inputs));
    for (const input of inputs)
      if (name === input || (name === undefined && !ranges.has(input))) ranges.set(input, [low!, high!]);
  }
  return ranges;
}

export function rangeAssumption({ range }: ModelRequest): string[] {
  return range.length > 0 ? [`Inputs are bounded: ${commaSeparated(range).join(', ')}.`] : [];
}
