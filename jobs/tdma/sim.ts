import { shown, type TdmaView } from '../../figures/tdma/view.js';
import { atRandom, scripted } from '../../simulators/tdma/choices.js';
import { roundTime, runTdma } from '../../simulators/tdma/run.js';
import { withCommas } from '../../spec/words.js';
import { PARTS, readTrace } from '../../spec/tdma/trace.js';
import type { Job } from '../job.js';
import { printable, textTable } from '../tables.js';
import { verdictLine } from '../wording.js';
import { loadWithSlots } from './load.js';
import type { TDMA_SIM } from './schema.js';
import { timeOf, violationSummary, type ViolationSummary } from './summary.js';
import { resultFiles, runView, systemView } from './view.js';
import { systemTitle, violationText } from './wording.js';

export interface SimulatedFlow {
  readonly sent: number;
  readonly arrived: number;
  readonly lost: number;
  readonly meanLatency: number | null;
  readonly worstLatency: number | null;
  readonly limit: number;
}

export interface SimSummary {
  readonly until: number;
  readonly flows: Readonly<Record<string, SimulatedFlow>>;
  readonly violations: readonly ViolationSummary[];
}

const ROUNDS = 20;
const KEPT_EVENTS = 200_000;

export const simulateSystem: Job<typeof TDMA_SIM, SimSummary, TdmaView> = async (
  [path, ...overrides],
  options,
  context,
) => {
  const { system, warnings } = loadWithSlots(context.read(path), overrides);
  const replay = options.replay === undefined ? undefined : readTrace(context.read(options.replay), system);
  const usual = replay?.until ?? PARTS * Math.min(ROUNDS * roundTime(system), 2 ** 31);
  const until = options.until === undefined ? usual : Math.round(options.until * system.scale * PARTS);
  const run = runTdma(system, replay ? scripted(replay.script) : atRandom(system, options.seed), until, {
    keep: KEPT_EVENTS,
    poll(now) {
      context.checkpoint();
      context.progress({ stage: 'simulating', fraction: now / until });
    },
  });
  const flows = run.flows.map(({ sent, arrived, lost, totalLatency, worstLatency }, flow): SimulatedFlow => {
    const [mean, worst] = [totalLatency / arrived, worstLatency].map((parts) =>
      arrived > 0 ? timeOf(system, parts) : null,
    );
    return {
      sent,
      arrived,
      lost,
      meanLatency: mean,
      worstLatency: worst,
      limit: system.flows[flow].latency / system.scale,
    };
  });
  const names = system.flows.map((flow) => flow.name);
  const violations = run.violations.map((violation) => violationSummary(system, violation));
  const summary = {
    until: timeOf(system, until),
    flows: Object.fromEntries(names.map((name, flow) => [name, flows[flow]])),
    violations,
  };

  const outcomes =
    violations.length > 0 ? violations.map(violationText) : ['no limit was missed in this run'];
  const results = flows.map(({ worstLatency }, flow) => ({
    worst: worstLatency ?? undefined,
    worstText: worstLatency === null ? 'no arrivals' : String(shown(worstLatency)),
    violations: violations.filter((each) => each.flow === names[flow]).map((each) => each.kind),
  }));
  const view = systemView(system, results, {
    facts: {
      'simulated until': shown(summary.until),
      packets: flows.reduce((sum, flow) => sum + flow.sent, 0),
      violations: violations.length,
    },
    explanation: outcomes[0],
    run: runView(
      system,
      run,
      violations.length > 0 ? outcomes[0] : 'the beginning of the run',
      run.violations[0],
    ),
  });
  const rows = flows.map(({ sent, arrived, lost, meanLatency, limit }, flow) => {
    return [names[flow], sent, arrived, lost, meanLatency?.toFixed(2), results[flow].worstText, shown(limit)];
  });
  const table = textTable([['flow', 'sent', 'arrived', 'lost', 'mean latency', 'longest', 'limit'], ...rows]);
  const isCut = !run.isWhole && options.output !== undefined;
  return {
    status: violations.length > 0 ? 'fails' : 'done',
    summary,
    text: [
      `${systemTitle(system)}, until ${shown(summary.until)}`,
      ...outcomes.map((outcome) =>
        printable(violations.length > 0 ? verdictLine('fails', outcome) : outcome),
      ),
      '',
      ...table,
    ].join('\n'),
    diagnostics: isCut
      ? [
          ...warnings,
          { severity: 'warning', message: `trace.json holds the first ${withCommas(KEPT_EVENTS)} events` },
        ]
      : warnings,
    files:
      options.output === undefined
        ? []
        : await resultFiles(options.output, system, view, run, 'Simulated by Weft'),
    view,
  };
};
