import { isNegativeRing, ringCycle } from '../../../checkers/boolean/rings.js';
import type { ModelsView, ShownModel } from '../../../figures/boolean/stable.js';
import { extensions, stableModels, type Extension } from '../../../solvers/asp/models.js';
import type { Limits } from '../../../solvers/limits.js';
import { shownAtoms, type LogicProgram } from '../../../spec/asp/program.js';
import { readProgram } from '../../../spec/asp/read.js';
import type { BooleanNetwork } from '../../../spec/boolean/network.js';
import { ringOrder, ringProgram, statesOf } from '../../../spec/boolean/programs.js';
import { Diagnostics, InputError } from '../../../spec/diagnostics.js';
import { count } from '../../../spec/words.js';
import { limitsOf } from '../../check/limits.js';
import type { Job } from '../../job.js';
import { resolveOptions } from '../../options.js';
import { hasExtension } from '../../schema.js';
import { loadBooleanNetwork } from '../load.js';
import { NETWORK_EXTENSIONS, NETWORK_OPTIONS } from '../schema.js';
import { clingoFiles, listOf, nodesLine, printed, type Listed } from './listing.js';
import type { BOOL_ASP } from './schema.js';

export interface AspSummary {
  readonly stable: readonly ShownModel[];
  readonly extraStable: readonly ShownModel[];
  /** Whether each list has all of its kind. */
  readonly complete: { readonly stable: boolean; readonly extraStable: boolean };
  /** A ring's, in the order of the digits of a model's `state`. */
  readonly nodes?: readonly string[];
}

interface Solved {
  readonly program: LogicProgram;
  readonly stable: Listed<ShownModel>;
  readonly extra: Listed<ShownModel>;
  readonly nodes?: readonly string[];
  readonly note?: string;
  /** Set if there are extra-stable models of a kind that is never listed. */
  readonly omits?: boolean;
}

function describer(program: LogicProgram): (model: Partial<Extension>, state?: string) => ShownModel {
  const isShown = shownAtoms(program);
  const texts = (atoms: readonly number[]): string[] => atoms.map((atom) => program.atoms[atom]).sort();
  return ({ atoms = [], undecided }, state) => ({
    atoms: texts(atoms.filter((atom) => isShown[atom])),
    undecided: undecided && texts(undecided),
    state,
  });
}

function solveAny(program: LogicProgram, list: number, limits: Limits): Solved {
  const describe = describer(program);
  const stable = listOf(stableModels(program, limits), list, (atoms) => describe({ atoms }));
  // The stable models are extensions too, and there may be no end of them.
  let passed = 0;
  function* extraStable(): Generator<Extension> {
    for (const extension of extensions(program, limits))
      if (extension.undecided.length > 0) yield extension;
      else if (++passed > list) return;
  }
  const { items, complete } = listOf(extraStable(), list, (extension) => describe(extension));
  for (const models of [stable.items, items]) models.sort((a, b) => (`${a.atoms}` < `${b.atoms}` ? -1 : 1));
  return { program, stable, extra: { items, complete: complete && passed <= list } };
}

function solveRing(network: BooleanNetwork, list: number, limits: Limits): Solved {
  if (!ringOrder(network))
    throw InputError.of(
      'this network is not one ring, in which each node copies or inverts the one before it',
      "'weft bool fixed' and 'weft bool paths' solve any network, and write its program with --clingo",
    );
  const encoded = ringProgram(network);
  const describe = describer(encoded.program);
  const isNegative = isNegativeRing(network);
  // Free nodes are never neighbours, and their number is odd exactly if the ring is negative.
  const omits = network.names.length >= (isNegative ? 6 : 4);
  return {
    program: encoded.program,
    stable: listOf(stableModels(encoded.program, limits), list, (atoms) =>
      describe({ atoms }, statesOf(encoded, atoms)[0]),
    ),
    extra: listOf(isNegative ? ringCycle(network, encoded, limits) : [], list, (model) =>
      describe(model, model.state),
    ),
    nodes: network.names,
    omits,
    note:
      (isNegative
        ? `A negative ring: its asynchronous attractor is a cycle of ${count(2 * network.names.length, 'state')}.`
        : 'A positive ring: its asynchronous attractors are two fixed points.') +
      (omits ? ' Extra-stable models with several free nodes are transient states, and are omitted.' : ''),
  };
}

const modelLine = ({ atoms, undecided, state }: ShownModel): string =>
  `${state ? `${state}  ` : ''}{${atoms.join(', ')}}${undecided && !state ? `  undecided: ${undecided.join(', ')}` : ''}`;

export const solveProgram: Job<typeof BOOL_ASP, AspSummary, ModelsView> = async (
  [path],
  options,
  context,
) => {
  const limits = limitsOf({ ...options, maxStates: Infinity }, context);
  const loaded = hasExtension(path, NETWORK_EXTENSIONS)
    ? await loadBooleanNetwork(path, resolveOptions(NETWORK_OPTIONS, {}), context)
    : undefined;
  const { program, stable, extra, nodes, note, omits } = loaded
    ? solveRing(loaded.network, options.list, limits)
    : solveAny(readProgram(new Diagnostics(context.read(path))), options.list, limits);
  const lines = ({ items, complete }: Listed<ShownModel>, noun: string): string[] => [
    (complete ? '' : 'at least ') + count(items.length, noun) + (complete ? '' : '; raise --list for more'),
    ...printed(items, modelLine),
  ];
  const files = clingoFiles(options.clingo, () => program, 'Other solvers give only the stable models.');
  const complete = { stable: stable.complete, extraStable: extra.complete && !omits };
  const summary = { stable: stable.items, extraStable: extra.items, complete, nodes };
  return {
    status: 'done',
    summary,
    text: [
      ...(nodes ? [nodesLine(nodes)] : []),
      ...lines(stable, 'stable model'),
      ...lines(extra, 'extra-stable model'),
      ...(note ? [note] : []),
    ].join('\n'),
    diagnostics: loaded?.warnings ?? [],
    files,
    view: context.wantsView ? { ...summary, note } : undefined,
  };
};
