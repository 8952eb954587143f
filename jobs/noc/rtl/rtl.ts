// `weft noc rtl`: whatever the kind of network, its files, its cells and its report.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { RTL_SECTIONS, type PartRow, type RtlView } from '../../../figures/network/rtl.js';
import type { MappedDesign } from '../../../solvers/mapped-design.js';
import { didYouMean, InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import { count, withCommas } from '../../../spec/words.js';
import type { Module } from '../../../spec/netlist/netlist.js';
import { printVerilog } from '../../../spec/netlist/verilog.js';
import { parseNode } from '../../../spec/network/names.js';
import { NOC_MODULE } from '../../../synth/noc/ports.js';
import type { Job, JobContext, JobResult } from '../../job.js';
import { reportPage } from '../../report.js';
import { hasExtension } from '../../schema.js';
import { printable } from '../../tables.js';
import { topologyView } from '../topology-view.js';
import { mapNetwork } from './area.js';
import type { BuiltNetwork, NetworkBuilder, RtlOptions } from './built.js';
import type { NOC_RTL } from './schema.js';

export const buildNetwork: Job<typeof NOC_RTL, object, unknown> = async (inputs, options, context) => {
  const whole = await (await builderFor(inputs[0], options))(inputs, options, context);
  const result = 'status' in whole ? whole : await deliver(whole, options, context);
  const stale = options.output === undefined || context.wantsView ? [] : staleFiles(options, result);
  return { ...result, diagnostics: [...result.diagnostics, ...stale] };
};

/** Hardware from an earlier run could be taken for this one's. */
function staleFiles({ output, router }: RtlOptions, { files }: JobResult): Diagnostic[] {
  const top = router === undefined ? NOC_MODULE : 'router';
  return [`${top}.v`, `${top}.netlist.v`]
    .map((name) => join(output!, name))
    .filter((path) => existsSync(path) && !files.some((file) => file.path === path))
    .map((path) => ({ severity: 'warning', message: `${path} is from an earlier run` }));
}

async function deliver(whole: BuiltNetwork, options: RtlOptions, context: JobContext): Promise<JobResult> {
  const built = options.router === undefined ? whole : oneRouter(whole, options.router);
  const { module, routers, testbench, title, notes, topology } = built;
  const verilog = printVerilog(module);
  const draft: RtlView = {
    title,
    notes,
    top: module.name,
    verilog,
    topology: topology && topologyView(topology, built.faulty ?? new Set()),
    ports: module.ports.map(({ signal: { name, width, comment }, direction }) => ({
      name,
      direction,
      width,
      comment,
    })),
    routers: routers.map((router) => ({ name: router.name, module: router.module.name })),
    parts: partsOf(built),
  };
  context.progress({ stage: 'Running Yosys', view: draft });
  const mapped = options.yosys ? await mapNetwork(verilog, options.target, context) : undefined;
  const view = mapped ? withCosts(draft, built, mapped.design, options.target) : draft;

  const texts = options.output !== undefined && {
    [`${module.name}.v`]: verilog,
    ...(mapped && { [`${module.name}.netlist.v`]: mapped.verilog }),
    ...(testbench && { [`${module.name}_tb.v`]: testbench }),
    'report.html': await reportPage(title, RTL_SECTIONS, view, 'Built by Weft'),
  };
  const files = Object.entries(texts).map(([name, text]) => ({
    path: join(options.output!, name),
    text: text as string,
  }));
  const summary = {
    top: module.name,
    kind: built.kind,
    ...built.summary,
    cells: view.cells?.total ?? null,
    depth: view.depth ?? null,
    cellsByType: view.cells?.byType ?? null,
    routers: view.routers.map(({ name, module, cells = null, depth = null }) => ({
      name,
      module,
      cells,
      depth,
    })),
    files: files.map(({ path }) => path),
  };
  return {
    status: 'done',
    summary,
    text: describe(view),
    diagnostics: built.diagnostics,
    files,
    view,
  };
}

async function builderFor(path: string, { tdm, replay, interleave }: RtlOptions): Promise<NetworkBuilder> {
  const isTdma = hasExtension(path, ['.tdma.yaml', '.tdma.yml']);
  if (!isTdma && tdm === undefined) {
    if (!hasExtension(path, ['.xml'])) return (await import('./wormhole.js')).buildWormholeNetwork;
    throw InputError.of(
      'a Poseidon platform is built from its slot table',
      "make one with 'weft noc tdm -o DIR', and add --tdm DIR/table.json",
    );
  }
  if (replay !== undefined || interleave)
    throw InputError.of(`${interleave ? '--interleave' : '--replay'} is for wormhole routers only`);
  return isTdma ? (await import('./tdma.js')).buildTdma : (await import('./tdm.js')).buildTdm;
}

/** The module `router`, with the constants that the network ties to its inputs moved inside. */
function oneRouter(built: BuiltNetwork, wanted: string): BuiltNetwork {
  const { routers, topology } = built;
  const refuse = (message: string, hint?: string): never => {
    throw InputError.of(`--router: ${message}`, hint);
  };
  const names = routers.map(({ name }) => name);
  const index = topology ? parseNode(topology, wanted, refuse) : names.indexOf(wanted);
  if (index < 0) refuse(`there is no router '${wanted}'`, didYouMean(wanted, names));
  const modules = new Set(routers.map(({ module }) => module));
  const { module: inner, connections } = built.module.instances.filter(({ module }) => modules.has(module))[
    index
  ];
  const tied = inner.ports.filter(({ signal }) => connections.get(signal.name)?.kind === 'constant');
  const title = `Router ${names[index]} (${built.title})`;
  const module: Module = {
    ...inner,
    name: 'router',
    comment: [`${title}. Generated by Weft.`, ...inner.comment],
    ports: inner.ports.filter((port) => !tied.includes(port)),
    wires: [...tied.map(({ signal }) => ({ signal, value: connections.get(signal.name)! })), ...inner.wires],
  };
  return {
    ...built,
    title,
    module,
    routers: [{ name: names[index], module }],
    topology: undefined,
    testbench: '',
  };
}

/** The modules that the top one holds, and how often. */
function partsOf({ module }: BuiltNetwork): PartRow[] {
  const counts = new Map<string, number>();
  for (const { module: part } of module.instances) counts.set(part.name, (counts.get(part.name) ?? 0) + 1);
  return [...counts].map(([name, instances]) => ({ module: name, instances }));
}

function withCosts(view: RtlView, { module }: BuiltNetwork, design: MappedDesign, target: string): RtlView {
  const costed = <Row extends { module: string }>(row: Row): Row => {
    const { cells, depth } = design.cost(row.module);
    return { ...row, cells, depth };
  };
  const { cells: total, cellsByType: byType, depth } = design.cost(module.name);
  return {
    ...view,
    cells: { target, total, byType },
    depth,
    routers: view.routers.map(costed),
    parts: view.parts.map(costed),
  };
}

function describe({ title, notes, routers, cells, depth }: RtlView): string {
  const span = (key: 'cells' | 'depth'): string => {
    const values = routers.map((router) => router[key]!).sort((a, b) => a - b);
    return [...new Set([values[0], values.at(-1)!])].map((value) => withCommas(value)).join(' to ');
  };
  const costs = cells && [
    `${withCommas(cells.total)} ${cells.target} cells, and at most ${depth} on a path.`,
    ...(routers.length > 1
      ? [
          `Each of the ${count(routers.length, 'router')} has ${span('cells')} cells, and a depth of ${span('depth')}.`,
        ]
      : []),
  ];
  return [printable(title), ...notes, ...(costs ?? [])].join('\n');
}
