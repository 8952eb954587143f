import { join } from 'node:path';
import { decideByNet, type NetVerdict } from '../../checkers/tdma/by-net.js';
import { verify, type Verification } from '../../checkers/tdma/verify.js';
import type { TdmaView } from '../../figures/tdma/view.js';
import { didYouMean, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { writeTina } from '../../spec/petri/write-tina.js';
import { groupsByCore, joined, partOf } from '../../spec/tdma/part.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';
import { toNet } from '../../spec/tdma/to-net.js';
import type { TraceEvent } from '../../spec/tdma/trace.js';
import { limitsOf } from '../check/limits.js';
import { STATUS, type Job, type OutputFile } from '../job.js';
import { printable } from '../tables.js';
import { verdictLine } from '../wording.js';
import { loadWithSlots } from './load.js';
import type { TDMA_VERIFY } from './schema.js';
import {
  traceOf,
  verifiedFlows,
  violationSummary,
  type VerifiedFlow,
  type ViolationSummary,
} from './summary.js';
import { resultFiles, runView, systemView, verifiedResults, worstCase } from './view.js';
import { flowLines, SYSTEM_HOLDS, systemTitle, traceLines, violationText } from './wording.js';

export interface VerifySummary {
  readonly verdict: Verification['verdict'];
  readonly limit?: string;
  readonly flows?: Readonly<Record<string, VerifiedFlow>>;
  readonly violation?: ViolationSummary;
  readonly trace?: readonly TraceEvent[];
  readonly states: number;
  readonly net?: NetVerdict;
}

export const verifySystem: Job<typeof TDMA_VERIFY, VerifySummary, TdmaView> = async (
  [path, ...overrides],
  options,
  context,
) => {
  const source = context.read(path);
  const { system, warnings } = loadWithSlots(source, overrides);
  const wanted = options.witness === undefined ? undefined : flowNamed(system, options.witness);
  const verification = verify(system, limitsOf(options, context), options.statesAfterFailure);
  const { verdict, failure, flows, limit, states } = verification;
  const net = flows && secondOpinion(system, verification, options.netClasses, context.checkpoint);

  const violation = failure && violationSummary(system, failure.violation);
  const reason = violation ? violationText(violation) : (limit ?? SYSTEM_HOLDS);
  const worst = flows && (wanted !== undefined || !failure) ? worstCase(system, flows, wanted) : undefined;
  const traced = wanted === undefined ? failure?.run : worst?.run;
  const trace = traced && traceOf(system, traced);
  const summary = {
    verdict,
    limit,
    flows: flows && verifiedFlows(system, flows),
    violation,
    trace,
    states,
    net,
  };
  const view = systemView(system, flows && verifiedResults(system, flows), {
    facts: { verdict, 'symbolic states': states, ...(net && { "the net's state classes": net.classes }) },
    explanation: reason,
    run: worst?.view ?? (failure && runView(system, failure.run, reason, failure.violation)),
  });
  const files =
    options.output === undefined
      ? []
      : [
          netFile(options.output, system, source.name),
          ...(await resultFiles(options.output, system, view, traced ?? worst?.run, 'Verified by Weft')),
        ];
  const paragraphs = [
    [systemTitle(system), verdictLine(verdict, printable(reason))],
    summary.flows && flowLines(summary.flows),
    trace && traceLines(trace),
    [effortText(verification, net)],
  ];
  const text = paragraphs.flatMap((lines) => lines?.join('\n') ?? []).join('\n\n');
  return { status: STATUS[verdict], summary, text, diagnostics: warnings, files, view };
};

function flowNamed({ flows }: TdmaSystem, name: string): number {
  const names = flows.map((flow) => flow.name);
  if (!names.includes(name)) throw InputError.of(`there is no flow '${name}'`, didYouMean(name, names));
  return names.indexOf(name);
}

/** The nets are those of the groups that share no core, since the net's search does not reason about receivers. */
function secondOpinion(
  system: TdmaSystem,
  { verdict, groups, flows }: Verification,
  maxClasses: number,
  checkpoint: () => void,
): NetVerdict | undefined {
  if (maxClasses === 0) return undefined;
  const systems = joined(groups, groupsByCore(system))
    .filter((group) => verdict === 'holds' || group.some((flow) => flows![flow].violations.length > 0))
    .map((group) => partOf(system, group).system);
  const net = decideByNet(systems, maxClasses, checkpoint);
  if (net.verdict !== 'unknown' && net.verdict !== verdict)
    throw new Error(`by its zones the system ${verdict}, and by its net it ${net.verdict}`);
  return net;
}

function effortText({ states, groups, limit, verdict }: Verification, net?: NetVerdict): string {
  const zones = `${count(states, 'symbolic state')} in ${count(groups.length, 'independent part')}`;
  if (limit && verdict === 'fails') return `${zones}; the worst latencies are unknown, since ${limit}`;
  if (!net) return zones;
  if (net.verdict === 'unknown')
    return `${zones}; the time Petri net was left after ${count(net.classes, 'state class', 'state classes')}`;
  return `${zones}; the time Petri net agrees, in ${count(net.classes, 'state class', 'state classes')}`;
}

function netFile(folder: string, system: TdmaSystem, fileName: string): OutputFile {
  const comments = [
    'Generated by Weft. The system meets its requirements just if this net has no deadlock.',
    ...(system.scale > 1
      ? [`Its times are ${system.scale} times the system's, which makes them whole.`]
      : []),
  ];
  return {
    path: join(folder, 'system.net'),
    text: writeTina(toNet(system, fileName.replace(/\..*/s, '')), comments),
  };
}
