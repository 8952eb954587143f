// `weft noc rtl` for a TDMA system, which is verified first.
import { verify, type Verification } from '../../../checkers/tdma/verify.js';
import { InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import { inWholeCycles } from '../../../spec/tdma/cycles.js';
import type { TdmaSystem } from '../../../spec/tdma/system.js';
import { buildTdmaNetwork } from '../../../synth/noc/tdma/network.js';
import { printTdmaTestbench } from '../../../synth/noc/tdma/testbench.js';
import { limitsOf } from '../../check/limits.js';
import { STATUS, type JobResult } from '../../job.js';
import { printable } from '../../tables.js';
import { loadWithSlots } from '../../tdma/load.js';
import { TDMA_VERIFY } from '../../tdma/schema.js';
import { traceOf, verifiedFlows, violationSummary } from '../../tdma/summary.js';
import { runView, systemView, verifiedResults } from '../../tdma/view.js';
import { SYSTEM_HOLDS, systemTitle, traceLines, violationText, worstText } from '../../tdma/wording.js';
import { notBuilt, builtByForce, verdictLine } from '../../wording.js';
import { hardwareStyle, type NetworkBuilder, type RtlOptions } from './built.js';

const PACKET_BITS = 32;

export const buildTdma: NetworkBuilder = async ([path, ...overrides], options, context) => {
  refuseOtherOptions(options);
  const loaded = loadWithSlots(context.read(path), overrides);
  const { system, written, warnings, placeOf } = loaded;
  const clocked = inWholeCycles(loaded);
  const { statesAfterFailure } = TDMA_VERIFY.options;
  context.progress({ stage: 'verifying' });
  const limits = limitsOf(
    { maxStates: options.maxStates, maxMemory: undefined, timeLimit: options.timeLimit },
    context,
  );
  const verification = verify(system, limits, statesAfterFailure.default);
  const { verdict, failure, limit } = verification;
  const holds = verdict === 'holds';
  const violation = failure && violationSummary(system, failure.violation);
  const flows = verification.flows && verifiedFlows(system, verification.flows);
  const summary = { verdict, limit, flows, violation };
  const reason = printable(violation ? violationText(violation) : (limit ?? SYSTEM_HOLDS));
  const doubt = `the system ${violation ? 'fails' : 'is not proved'}: ${reason}`;
  if (!holds && !options.force)
    return notBuilt(refusal(system, verification, reason, summary, warnings), doubt);
  const forced = builtByForce(doubt);

  const { style, reset } = hardwareStyle(options);
  const network = buildTdmaNetwork(clocked, {
    packetBits: written['packet-bits'] ?? PACKET_BITS,
    style,
    reset: reset!,
  });
  const bounds = clocked.flows.map(({ latency }, flow) =>
    Math.min(latency, Math.floor((verification.flows?.[flow].worstLatency ?? Infinity) / system.scale)),
  );
  const boundName = holds ? 'its verified worst latency' : "its flow's limit";
  const renamings = system.flows.flatMap(({ name }, flow) => {
    const message = `this is no Verilog name, so the flow's ports begin with '${network.labels[flow]}'`;
    return network.labels[flow] === name ? [] : placeOf('flows', name).diagnostic('warning', message);
  });
  const latencies = Object.entries(flows ?? {}).map(
    ([name, flow]) => `${printable(name)} ${worstText(flow)}`,
  );
  return {
    kind: 'tdma',
    title: systemTitle(system),
    module: network.module,
    routers: network.routers,
    testbench: printTdmaTestbench(clocked, network, { bounds, boundName, seed: options.seed ?? 1 }),
    notes: holds
      ? [verdictLine(verdict, `${reason}.`), `Worst latencies, in cycles: ${latencies.join(', ')}.`]
      : [forced.note],
    summary,
    diagnostics: [...warnings, ...renamings, ...(holds ? [] : [forced.warning])],
  };
};

function refuseOtherOptions({ tdm, outSrc, packets }: RtlOptions): void {
  if (tdm !== undefined) throw InputError.of('a TDMA system has its own slots, so it takes no --tdm');
  if (outSrc) throw InputError.of('a TDMA system has ports for each flow, so it takes no --out-src');
  if (packets !== undefined)
    throw InputError.of(
      "a TDMA system's cores make its packets, so it takes no --packets",
      'its testbench takes +runs=N and +cycles=N',
    );
}

function refusal(
  system: TdmaSystem,
  { verdict, failure, flows }: Verification,
  reason: string,
  summary: object,
  diagnostics: readonly Diagnostic[],
): JobResult {
  const trace = failure && traceOf(system, failure.run);
  const lines = [
    systemTitle(system),
    verdictLine(verdict, reason),
    ...(trace ? ['', ...traceLines(trace)] : []),
  ];
  const view = systemView(system, flows && verifiedResults(system, flows), {
    facts: { verdict },
    explanation: reason,
    run: failure && runView(system, failure.run, reason, failure.violation),
  });
  const text = lines.join('\n');
  return {
    status: STATUS[verdict],
    summary: { ...summary, trace },
    text,
    diagnostics,
    files: [],
    view,
  };
}
