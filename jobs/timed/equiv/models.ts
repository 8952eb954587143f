// The files that can be compared, each as a symbolic timed system.
import { systemOf } from '../../../checkers/timed-equivalence/automata.js';
import type { Limits } from '../../../solvers/limits.js';
import { InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import type { Source, Span } from '../../../spec/source.js';
import { variablesOf, type Guard } from '../../../spec/timed/guard.js';
import { readLotosT } from '../../../spec/timed/lotost/read.js';
import { NOW, partsOf, type Behaviour, type Specification } from '../../../spec/timed/lotost/syntax.js';
import { translateLotosT } from '../../../spec/timed/lotost/translate.js';
import type { Ptia } from '../../../spec/timed/ptia.js';
import { readTslts } from '../../../spec/timed/read-tslts.js';
import type { SymbolicSystem } from '../../../spec/timed/symbolic-system.js';
import type { Service } from '../../editor/worker.js';
import type { JobContext } from '../../job.js';
import { hasExtension } from '../../schema.js';
import { AUTOMATON_EXTENSIONS } from '../extensions.js';
import { loadAutomaton } from '../load.js';

/** A guard as it is written. `locals` are its names that are not parameters. */
interface Window {
  readonly guard: Guard;
  readonly locals: readonly string[];
  readonly span?: Span;
}

export interface TimedModel {
  readonly source: Source;
  readonly parameters: readonly string[];
  readonly warnings: readonly Diagnostic[];
  readonly windows: readonly Window[];
  readonly automaton?: Ptia;
  system(
    options: { readonly persistent: boolean; readonly discrete: boolean },
    limits: Limits,
  ): SymbolicSystem;
}

export function loadTimedModel(path: string, context: JobContext): TimedModel {
  const source = context.read(path);
  if (hasExtension(path, ['.lotost'])) {
    const specification = readLotosT(source);
    return {
      ...specification,
      windows: windowsOf(specification),
      system: ({ persistent, discrete }, limits) =>
        translateLotosT(specification, {
          isPersistent: persistent,
          isDiscrete: discrete,
          reached: (states, edges) => limits.reached(states, edges),
        }),
    };
  }
  if (!hasExtension(path, ['.tslts', ...AUTOMATON_EXTENSIONS]))
    throw InputError.of(
      `'${source.name}' is not a timed model`,
      `give a file ending in .lotost, .tslts, ${AUTOMATON_EXTENSIONS.join(' or ')}`,
    );
  const loaded = hasExtension(path, ['.tslts']) ? undefined : loadAutomaton(path, context);
  const system = loaded ? systemOf(loaded.automaton) : readTslts(source);
  const windows = system.states.flatMap(({ variables, delay, edges }) =>
    edges.map(({ guard, span }) => ({ guard, span, locals: [...variables, delay] })),
  );
  return { source, parameters: system.parameters, warnings: [], windows, system: () => system, ...loaded };
}

function windowsOf({ top, processes }: Specification): Window[] {
  const within = (at: Behaviour, locals: readonly string[]): Window[] => {
    if (at.kind !== 'prefix') return partsOf(at).flatMap((part) => within(part, locals));
    const own = {
      guard: at.guard,
      span: at.span,
      locals: variablesOf(at.guard).filter((name) => locals.includes(name)),
    };
    return [own, ...within(at.next, [...locals, ...at.records.map(({ text }) => text)])];
  };
  return [{ body: top, formals: [] }, ...processes.values()].flatMap(({ body, formals }) =>
    within(body, [NOW, ...formals.map(({ text }) => text)]),
  );
}

/** For the editor. */
export const timedModelErrors: Service<object, undefined> = async ([path], _options, context) => ({
  view: undefined,
  diagnostics: loadTimedModel(path, context).warnings,
});
