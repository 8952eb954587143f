import { reduceAndNot, type RuleCounts } from '../../../checkers/boolean/and-not-reduction.js';
import { dependenciesOf } from '../../../figures/boolean/dependencies.js';
import { ruleRows, type ReductionView } from '../../../figures/boolean/stable.js';
import {
  arcCount,
  conjunctionText,
  fromAndNot,
  nodeCount,
  toAndNot,
  vertexNamer,
  type AndNotNetwork,
} from '../../../spec/boolean/and-not.js';
import { parseBnet } from '../../../spec/boolean/read-bnet.js';
import { identifier, legalNames, ruleText, writeBnet } from '../../../spec/boolean/write-bnet.js';
import { InputError } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import { limitsOf } from '../../check/limits.js';
import type { Job } from '../../job.js';
import { printable, textTable } from '../../tables.js';
import { loadBooleanNetwork } from '../load.js';
import type { BOOL_REDUCE } from './schema.js';

export interface ReduceSummary {
  readonly nodes: number;
  readonly andNot: { readonly nodes: number; readonly arcs: number };
  readonly reduced: { readonly nodes: number; readonly arcs: number };
  readonly applied: RuleCounts;
}

const VIEWED_EQUATIONS = 5000;
const PRINTED_RULES = 40;
const NOTE = 'The fixed points are kept, one for one. Cycles are not.';

const sizeOf = (network: AndNotNetwork): ReduceSummary['reduced'] => ({
  nodes: nodeCount(network),
  arcs: arcCount(network),
});
const sizeText = ({ nodes, arcs }: ReduceSummary['reduced']): string =>
  `${count(nodes, 'node')}, ${count(arcs, 'arc')}`;

export const reduceNetwork: Job<typeof BOOL_REDUCE, ReduceSummary, ReductionView> = async (
  [path],
  options,
  context,
) => {
  const { output } = options;
  if (output !== undefined && /\.(net|sbml|xml|s?v)$/i.test(output))
    throw InputError.of(`cannot write ${output}: only .bnet is written`, 'end the name in .bnet');
  const { network, warnings, assumptions } = await loadBooleanNetwork(path, options, context);
  const converted = toAndNot(network);
  const reduction = reduceAndNot(converted, limitsOf({ ...options, maxStates: Infinity }, context));
  const { kept, removed, applied } = reduction;
  const nameOf = vertexNamer(
    output === undefined ? network.names : legalNames(network.names, identifier),
    converted,
  );
  const reduced =
    kept.length > 1 ? fromAndNot(reduction.reduced, Array.from(kept.subarray(1), nameOf)) : undefined;
  const equation = (vertex: number): [string, string] => [
    nameOf(vertex),
    conjunctionText(reduction.definition(vertex), nameOf),
  ];
  const summary = {
    nodes: network.names.length,
    andNot: sizeOf(converted),
    reduced: sizeOf(reduction.reduced),
    applied,
  };
  const comments = (): string[] => [
    NOTE,
    'In a fixed point the removed nodes follow from the rules at the end, in this order:',
    ...Array.from(removed, (vertex) => `  ${equation(vertex).join(' = ')}`),
  ];
  // A file needs a node, so an empty remainder is written as a constant, which also has one fixed point.
  const files =
    output === undefined
      ? []
      : [{ path: output, text: writeBnet(reduced ?? parseBnet('nothing_left, 1'), comments()) }];
  return {
    status: 'done',
    summary,
    text: [
      `${count(summary.nodes, 'node')}; as AND-NOT ${sizeText(summary.andNot)}; reduced to ${sizeText(summary.reduced)}`,
      ...textTable(
        [
          ['Rule', 'Applies to', 'Times'],
          ...ruleRows(applied).map(([rule, what, times]) => [rule, what, withCommas(times)]),
        ],
        2,
      ),
      ...(!reduced
        ? ['Nothing is left, so there is exactly one fixed point.']
        : reduced.names.length > PRINTED_RULES
          ? []
          : [
              'Left:',
              ...reduced.names.map((name, node) =>
                printable(`  ${name}, ${ruleText(reduced, reduced.rules[node])}`),
              ),
            ]),
      ...[...assumptions, NOTE].map(printable),
    ].join('\n'),
    diagnostics: warnings,
    files,
    view: context.wantsView
      ? {
          ...summary,
          graph: reduced && dependenciesOf(reduced),
          removed: removed.length,
          equations: Array.from(removed.subarray(0, VIEWED_EQUATIONS), equation),
        }
      : undefined,
  };
};
