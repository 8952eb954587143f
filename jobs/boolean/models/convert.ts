import { basename, extname } from 'node:path';
import { dependenciesOf } from '../../../figures/boolean/dependencies.js';
import type { NetworkView } from '../../../figures/boolean/network-sections.js';
import { boolsimNames, writeBoolsim } from '../../../spec/boolean/boolsim-net.js';
import { regulators } from '../../../spec/boolean/network.js';
import { identifier, legalNames, writeBnet } from '../../../spec/boolean/write-bnet.js';
import { writeSbml } from '../../../spec/boolean/write-sbml.js';
import { Diagnostics, InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import { count, nameList } from '../../../spec/words.js';
import { networkVerilog } from '../../../synth/boolean/verilog.js';
import type { Job, JobContext } from '../../job.js';
import { lintResult } from '../../lint/result.js';
import type { OptionValues } from '../../schema.js';
import { printableLines } from '../../tables.js';
import { loadBooleanNetwork, type LoadedNetwork } from '../load.js';
import { initialCube } from '../model.js';
import type { BOOL_CONVERT, BOOL_LINT } from './schema.js';

export interface NetworkSummary {
  readonly nodes: number;
  /** The nodes that have no rule in the file, or a circuit's input bits. */
  readonly inputs: number;
  readonly edges: number;
  readonly names: readonly string[];
  /** The converted network, unless it goes to a file. */
  readonly text?: string;
  readonly assumptions: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

const FORMATS = new Map<string, Exclude<OptionValues<typeof BOOL_CONVERT.options>['to'], 'auto'>>([
  ['.bnet', 'bnet'],
  ['.net', 'boolsim'],
  ['.sbml', 'sbml'],
  ['.xml', 'sbml'],
  ['.v', 'verilog'],
  ['.sv', 'verilog'],
]);

const extensionOf = (format: string): string => [...FORMATS].find(([, each]) => each === format)![0];

const sizeOf = ({ nodes, inputs, edges }: NetworkSummary): string =>
  `${count(nodes, 'node')} (${count(inputs, 'input')}), ${count(edges, 'edge')}`;

function describe(
  { network, spanOf, unregulated, assumptions }: LoadedNetwork,
  diagnostics: readonly Diagnostic[],
  context: JobContext,
): { summary: NetworkSummary; view?: NetworkView } {
  const inputs = new Set(unregulated);
  const edges = regulators(network).reduce(
    (sum, reads, node) => sum + (inputs.has(node) ? 0 : reads.length),
    0,
  );
  const size = { nodes: network.names.length, inputs: inputs.size, edges };
  return {
    summary: { ...size, names: network.names, assumptions, diagnostics },
    view: context.wantsView
      ? { size, assumptions, dependencies: dependenciesOf(network, spanOf) }
      : undefined,
  };
}

export const lintNetwork: Job<typeof BOOL_LINT, NetworkSummary, NetworkView> = async (
  [path],
  options,
  context,
) => {
  const loaded = await loadBooleanNetwork(path, options, context);
  const { network, spanOf, unregulated } = loaded;
  const doubts = new Diagnostics(context.read(path));
  if (spanOf && unregulated.length > 0) {
    // A misspelt name becomes an input in silence. Names as near as IL4 and IL6 are seldom slips, so only letter case
    // and swapped letters count.
    const inputs = new Set(unregulated);
    const letters = (name: string): string =>
      [...name.toLowerCase()].sort().join('') + name.replace(/\D/g, '');
    const ruled = new Map(
      network.names.flatMap((name, node) => (inputs.has(node) ? [] : [[letters(name), name] as const])),
    );
    for (const node of unregulated) {
      const name = network.names[node];
      const alike = ruled.get(letters(name));
      if (alike)
        doubts.warning(spanOf(node), `'${name}' has no rule, so it is an input`, `did you mean '${alike}'?`);
    }
  }
  const diagnostics = [...loaded.warnings, ...doubts.all];
  const { summary, view } = describe(loaded, diagnostics, context);
  return {
    ...lintResult({ path, holds: sizeOf(summary), warnings: diagnostics, notes: loaded.assumptions }),
    summary,
    view,
  };
};

export const convertNetwork: Job<typeof BOOL_CONVERT, NetworkSummary, NetworkView> = async (
  [path],
  options,
  context,
) => {
  const { to, update, initial } = options;
  // The window makes up a name without regard to the format.
  const output =
    context.wantsView && to !== 'auto' ? options.output?.replace(/\.bnet$/, extensionOf(to)) : options.output;
  const byName = output === undefined ? 'bnet' : FORMATS.get(extname(output).toLowerCase());
  const format = to === 'auto' ? byName : to;
  if (!format)
    throw InputError.of(
      `cannot tell what to write to ${output}`,
      'end its name in .bnet, .net, .sbml or .v, or give --to',
    );
  if (format !== 'verilog' && (update !== 'sync' || initial.length > 0))
    throw InputError.of(
      `${initial.length > 0 ? '--initial' : '--update'} means nothing unless Verilog is written`,
    );
  const loaded = await loadBooleanNetwork(path, options, context);
  const { network, circuit } = loaded;
  const warnings = [...loaded.warnings];

  let text: string;
  if (format === 'verilog') {
    const reset = initialCube(network, initial, '--initial', circuit?.starts[0]);
    const name = basename(output ?? path).replace(/(?<=.)\.[^.]*$/, '');
    const comment = [
      `${name}: written by Weft from ${basename(path)}. Each node is a flip-flop, or else an input.`,
    ];
    text = networkVerilog(network, name, { update, reset, comment });
  } else text = { bnet: writeBnet, boolsim: writeBoolsim, sbml: writeSbml }[format](network);
  if (format === 'bnet' || format === 'boolsim') {
    const written = format === 'bnet' ? legalNames(network.names, identifier) : boolsimNames(network.names);
    const renamed = network.names.flatMap((name, node) =>
      name === written[node] ? [] : `${name} as ${written[node]}`,
    );
    if (renamed.length > 0)
      warnings.push({
        severity: 'warning',
        message: `the format cannot spell every name, so it has ${nameList(renamed, 3)}`,
      });
  }
  const { summary, view } = describe(loaded, warnings, context);
  return {
    status: 'done',
    summary: output === undefined ? { ...summary, text } : summary,
    text: printableLines(
      output === undefined ? text.trimEnd().split('\n') : [sizeOf(summary), ...loaded.assumptions],
    ),
    diagnostics: warnings,
    files: output === undefined ? [] : [{ path: output, text }],
    view: view && { ...view, converted: { extension: extensionOf(format), text } },
  };
};
