import { join } from 'node:path';
import type { ProofView } from '../../figures/network/proof-view.js';
import { SYSTEM_SECTIONS } from '../../figures/system/sections.js';
import type { SystemView } from '../../figures/system/view.js';
import { count, withCommas } from '../../spec/words.js';
import { printVerilog } from '../../spec/netlist/verilog.js';
import { storedPackets } from '../../spec/tdm/table-file.js';
import { applicationOf } from '../../synth/system/placement.js';
import { specificationOf } from '../../synth/system/specification.js';
import { printTestbench } from '../../synth/testbench/print.js';
import { FIRST_STIMULI } from '../circuit/synth.js';
import { WaveformRecorder } from '../circuit/waveform.js';
import type { Job } from '../job.js';
import { mapNetwork } from '../noc/rtl/area.js';
import { reportPage } from '../report.js';
import { csvTable } from '../tables.js';
import { buildSystemFile, type BuiltSystem } from './build.js';
import type { SYSTEM_SYNTH } from './schema.js';
import { builtFlows, placementLine, summarise } from './summary.js';
import { trySystem, type SystemTrial } from './trial.js';
import { cellsOf, recorded, systemView } from './view.js';

/** A system is large for Icarus, so its run is short, but leaves time for a core to clear its RAM. */
const TRIAL = { cycles: 1000, events: 200 };

export const synthesiseSystem: Job<typeof SYSTEM_SYNTH, object, SystemView | ProofView> = async (
  inputs,
  options,
  context,
) => {
  const built = await buildSystemFile(inputs, options, context);
  if ('status' in built) return built;
  const { plan, circuit, warnings: diagnostics } = built;
  const { checkpoint, wantsView } = context;
  const top = circuit.module.name;

  context.progress({ stage: 'Confirming a random run' });
  const recorder = new WaveformRecorder(recorded(built), wantsView);
  const words = plan.cores.flatMap(({ design }) =>
    design.parts.flatMap(({ rtl }) => rtl.module.memories.map(({ depth }) => depth)),
  );
  const tried = trySystem(plan, circuit, {
    seed: options.seed,
    events: TRIAL.events,
    cycles: TRIAL.cycles + Math.max(0, ...words),
    checkpoint,
    watch: (simulator) => recorder.sample(simulator),
  });
  const provenance = provenanceOf(tried);
  const figures = summarise(built, tried.figures);
  const waveform = recorder.view(tried.trial.offered.map((values) => values.slice(0, FIRST_STIMULI)));
  const verilog = printVerilog(circuit.module);
  const specification = specificationOf(plan).system.specification.source.text;
  const run = `Latencies are those of the testbench's run, in which the ports stall at random. ${provenance}`;
  let view: SystemView = { ...systemView(built, figures, waveform, run), texts: { verilog, specification } };

  context.progress({ stage: 'Running Yosys', view });
  const mapped = options.yosys ? await mapNetwork(verilog, options.target, context) : undefined;
  if (mapped) view = { ...view, cells: cellsOf(built, mapped.design, options.target) };

  const { output } = options;
  const texts: Record<string, string> =
    output === undefined
      ? {}
      : {
          [`${top}.v`]: verilog,
          ...(mapped && { [`${top}.netlist.v`]: mapped.verilog }),
          [`${top}_tb.v`]: printTestbench(circuit, tried.trial, provenance),
          [`${top}.spec.lotos`]: specification,
          ...(await networkFiles(built)),
          'report.html': await reportPage(top, SYSTEM_SECTIONS, view, 'A system built by Weft'),
        };
  const files = Object.entries(texts).map(([name, text]) => ({ path: join(output!, name), text }));
  const paths = files.map(({ path }) => path);
  const renamed = circuit.renamings.map(({ from, to }) => ({ from, to }));
  const cells = { cells: view.cells?.total ?? null, cellsByType: view.cells?.byType ?? null };
  const text = [
    `${top}: ${built.title}${view.cells ? `, ${count(view.cells.total, `${options.target} cell`)}` : ''}`,
    placementLine(built),
    ...builtFlows(figures),
    ...built.notes,
    provenance,
    ...renamed.map(({ from, to }) => `'${from}' is called ${to} in the Verilog.`),
  ].join('\n');
  const summary = {
    top,
    ...figures,
    ...cells,
    renamed,
    assumptions: built.caveats,
    diagnostics,
    files: paths,
  };
  return { status: 'done', summary, text, diagnostics, files, view };
};

function provenanceOf({ trial, inner, conformance }: SystemTrial): string {
  if (conformance.verdict === 'fails')
    throw new Error(`the system's circuit is wrong: ${conformance.reason}`);
  const subject = `The testbench's ${count(trial.events.length, 'event')} on ports and ${withCommas(inner)} on flows`;
  return conformance.verdict === 'holds'
    ? `${subject} were confirmed by the reference interpreter as a trace of the specification.`
    : `${subject} come from the circuit alone. The reference interpreter could not confirm them: ${conformance.limit}.`;
}

/** What the `weft noc` commands read. */
async function networkFiles({
  plan,
  layout: { network, slots },
}: BuiltSystem): Promise<Record<string, string>> {
  const { tasks, edges } = applicationOf(plan, network.router.flitBits);
  const rows = edges.map(({ from, to, bandwidth }) => [tasks[from], tasks[to], bandwidth]);
  const table = slots && {
    ...slots.table,
    pipelined: true,
    packets: storedPackets(network.topology, slots.table),
  };
  return {
    ...(rows.length > 0 && { 'flows.csv': await csvTable([['src', 'dst', 'bandwidth'], ...rows]) }),
    ...(table && { 'table.json': `${JSON.stringify(table)}\n` }),
  };
}
