// From a system file to its circuit.
import type { ProofView } from '../../figures/network/proof-view.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { ResetStyle } from '../../spec/netlist/builder.js';
import type { Module } from '../../spec/netlist/netlist.js';
import { topologyName } from '../../spec/network/names.js';
import { buildTdmNetwork } from '../../synth/noc/tdm/network.js';
import { buildWormhole } from '../../synth/noc/wormhole/network.js';
import type { PortStyle } from '../../synth/rtl/ports.js';
import { buildSystem, type SystemCircuit } from '../../synth/system/top.js';
import { resetStyle, type ResetOptions } from '../circuit/reset.js';
import type { JobContext, JobResult } from '../job.js';
import { provenance, routingDoubt } from '../noc/verify/provenance.js';
import { verifyBeforeBuilding } from '../noc/verify/verify.js';
import { networkTitle } from '../noc/wording.js';
import { notBuilt } from '../wording.js';
import { layOut, nodeLabel, type Layout } from './layout.js';
import { loadSystemFile, type LoadedSystem } from './load.js';

/** Not a verdict line, which could be taken to speak of the whole system. */
const ROUTING_PROVED = 'The routing is proved to deliver every packet, without deadlock.';

export interface BuiltSystem extends LoadedSystem {
  readonly layout: Layout;
  readonly circuit: SystemCircuit;
  /** Such as `4 cores and 3 flows on a 3×3 mesh, TDM with a period of 2`. */
  readonly title: string;
  /** Sentences for the reader: what was proved, and what is taken for granted. */
  readonly notes: readonly string[];
}

export interface BuildOptions extends ResetOptions {
  readonly force: boolean;
  /** The folder for a refused routing's witnesses. */
  readonly output?: string;
  readonly ports?: PortStyle;
}

/** Gives a result in place of a system whose routing it refuses. */
export async function buildSystemFile(
  inputs: readonly string[],
  options: BuildOptions,
  context: JobContext,
): Promise<BuiltSystem | JobResult<object, ProofView>> {
  const loaded = await loadSystemFile(inputs, options, context);
  const { plan } = loaded;
  const layout = await layOut(inputs[0], loaded, context);
  const { network, placement, crossings, slots } = layout;
  const { topology, router } = network;
  const notes: string[] = [];
  const warnings: Diagnostic[] = [...loaded.warnings, ...layout.warnings];
  if (crossings.length === 0) notes.push('No flow leaves its node, so no network is built.');
  else if (slots) notes.push('The slot table has passed its checker: no two flits meet.');
  else {
    context.progress({ stage: 'Verifying the routing' });
    const proof = await verifyBeforeBuilding({ network, warnings }, inputs, context, options.output);
    if (proof.status !== 'done' && !options.force) return notBuilt(proof, routingDoubt(proof.summary));
    const { note, warning } = provenance(proof.summary);
    notes.push(proof.status === 'done' ? ROUTING_PROVED : note);
    if (warning) warnings.push(warning);
  }
  for (const { name, design } of plan.cores)
    notes.push(...design.assumptions.map((text) => `In ${name}: ${text}`));
  notes.push(...loaded.caveats);

  context.progress({ stage: 'Building the network' });
  const reset = resetStyle(options);
  const tdm = `${topologyName(topology)}, TDM${slots ? ` with a period of ${slots.table.period}` : ''}`;
  const where = layout.switching === 'tdm' ? tdm : networkTitle(network);
  const title = `${count(plan.cores.length, 'core')} and ${count(plan.flows.length, 'flow')} on a ${where}`;
  const heading = [
    `${plan.name}: built by Weft from ${plan.fileName}. ${title}.`,
    ...plan.cores.map(({ name, design: { system } }, core) => {
      const node = `node ${placement[core]} (${nodeLabel(topology, placement[core])})`;
      return `  ${name}, on ${node}, is ${system.top.name}. Its line numbers refer to ${system.specification.source.name}.`;
    }),
    ...notes,
  ];
  const module = crossings.length > 0 ? networkModule(layout, reset, context) : undefined;
  const fabric = { module, nodes: topology.nodes, flitBits: router.flitBits, placement, crossings, slots };
  const circuit = buildSystem(plan, fabric, { reset, ports: options.ports ?? 'plain', heading });
  return { ...loaded, warnings, layout, circuit, title, notes };
}

function networkModule({ network, slots }: Layout, reset: ResetStyle, { checkpoint }: JobContext): Module {
  const shape = { style: 'plain', showsSource: false, reset } as const;
  if (!slots) return buildWormhole(network, shape, checkpoint).module;
  const { flitBits } = network.router;
  return buildTdmNetwork(slots.platform, slots.table, {
    ...shape,
    flitBits,
    withoutFlowControl: true,
    sendDepth: 0,
  }).module;
}
