// `wait n` adds exactly n cycles. What it adds them to is measured, by proof, on the circuit that is built without it.
import { prove, type Proof } from '../../checkers/prove/prove.js';
import { allowanceKey, type Allowances } from '../../checkers/prove/subject.js';
import { InputError } from '../../spec/diagnostics.js';
import type { BehaviourOf, System } from '../../spec/process/model.js';
import { freeVariables } from '../../spec/process/usage.js';
import { Source } from '../../spec/source.js';
import type { Design } from '../../synth/design.js';
import { loadDesign } from '../circuit/load.js';
import type { JobContext } from '../job.js';
import type { OptionValues } from '../schema.js';
import type { PROVE } from './schema.js';
import { synthesisedSubject } from './subjects.js';

export function waitsOf({ specification }: System): BehaviourOf<'wait'>[] {
  return specification.behaviours.filter((node) => node.kind === 'wait');
}

export async function measureAllowances(
  design: Design,
  options: OptionValues<typeof PROVE.options>,
  context: JobContext,
): Promise<Allowances> {
  const { source } = design.system.specification;
  if (waitsOf(design.system).length === 0) return new Map();
  const measure = (built: Design): Proof | undefined => {
    const outcome = prove(synthesisedSubject(built), {
      hopeful: true,
      maxStates: options.maxStates,
      checkpoint: context.checkpoint,
    });
    return outcome.verdict === 'holds' ? outcome : undefined;
  };
  const read = (): Source => withoutConstantWaits(design.system);
  const plain = await loadDesign(source.path, options, { ...context, read }).then(
    ([built]) => measure(built),
    (error) => (error instanceof InputError ? undefined : Promise.reject(error)),
  );
  // A wait beside another thread can hold that thread up, and so lengthen what follows it.
  const proof =
    plain &&
    !design.system.specification.behaviours.some(({ kind }) => kind === 'parallel') &&
    plain.looseWaits.size === 0
      ? plain
      : measure(design);
  if (!proof) return new Map();
  const gates = [...design.rtl.gates.keys(), design.rtl.gates.length];
  const loose = [...proof.looseWaits].flatMap((wait) => gates.map((gate) => allowanceKey(wait, gate)));
  return new Map([...proof.lateness].filter(([key]) => !loose.includes(key)));
}

/** The lines of the waits that a proof showed to be long enough, but not to be exact. */
export function inexactWaits(
  { system, rtl }: Design,
  { lateness, looseWaits }: Proof,
  allowances: Allowances,
): number[] {
  const gates = [...rtl.gates.keys(), rtl.gates.length];
  const isOpen = (key: string): boolean =>
    lateness.has(key) && (allowances.get(key) ?? Infinity) === Infinity;
  const inexact = waitsOf(system).filter(
    (wait) =>
      [...looseWaits].some(({ span }) => span.start === wait.span.start) ||
      gates.some((gate) => isOpen(allowanceKey(wait, gate))),
  );
  return [...new Set(inexact.map(({ span }) => system.specification.source.position(span.start).line))].sort(
    (a, b) => a - b,
  );
}

/** Everything stays in its place, so that a wait is known by where it stands. */
function withoutConstantWaits(system: System): Source {
  const { source } = system.specification;
  const text = waitsOf(system)
    .filter(({ cycles }) => freeVariables(cycles) === 0n)
    .reduce(
      (whole, { cycles: { span } }) =>
        whole.slice(0, span.start) + '0'.padEnd(span.end - span.start) + whole.slice(span.end),
      source.text,
    );
  return new Source(source.path, text);
}
