// Every set of faults in turn, keeping what the summary and the view need of each.
import { FaultCases } from '../../../checkers/routing/fault-cases.js';
import type { Limits } from '../../../solvers/limits.js';
import { InputError } from '../../../spec/diagnostics.js';
import { SizeError } from '../../../spec/limits.js';
import type { VerdictName } from '../../../spec/lts/verdict.js';
import { frozenAt } from '../../../spec/network/faults.js';
import { distinct } from '../../../spec/network/model/architecture.js';
import { topologyName } from '../../../spec/network/names.js';
import type { Network } from '../../../spec/network/network.js';
import { limitReached } from '../../check/limits.js';
import type { JobContext } from '../../job.js';
import { checkCase, PROPERTIES, worst, type CaseResult, type Property, type Settings } from './case.js';
import { entryOf, type Entry } from './summary.js';

export interface CaseRecord {
  /** Beyond the network's own. */
  readonly faults: readonly number[];
  readonly verdicts: Readonly<Record<Property, VerdictName>>;
  /** The counterexamples. That of `drops` is to any drop, expected or not. */
  readonly entries: Readonly<Partial<Record<Property, Entry>>>;
  readonly runs: number;
  readonly method: CaseResult['method'];
  readonly largest: number;
}

export interface Example {
  readonly faults: readonly number[];
  readonly result: CaseResult;
}

export interface Campaign {
  readonly cases: bigint;
  readonly records: readonly CaseRecord[];
  /** By property: the first case with its worst verdict. */
  readonly examples: Readonly<Partial<Record<Property, Example>>>;
  /** The first case with the worst verdict, or among those the first with a drop. */
  readonly shown?: Example;
  /** Why it ended early. */
  readonly limit?: string;
}

export const KEYS = Object.keys(PROPERTIES) as Property[];
const MAX_NODES = 100;
const GRAVITY: Record<VerdictName, number> = { holds: 0, unknown: 2, fails: 4 };

export function runCampaign(
  network: Network,
  count: number,
  settings: Settings,
  limits: Limits,
  context: JobContext,
): Campaign {
  const { topology } = network;
  if (topology.nodes < 2 || topology.nodes > MAX_NODES)
    throw new SizeError(
      `a process model has from 2 to ${MAX_NODES} nodes, and this is a ${topologyName(topology)}`,
      "'weft noc verify' checks the routing of a network of any size",
    );
  if (network.failedRouters?.length)
    throw InputError.of(
      'a process model has no failed routers',
      "'weft noc verify' checks a network that has some",
    );
  const given = [...new Set(network.faults.map(({ link }) => link))];
  const sets = new FaultCases(frozenAt(network, given), { faults: count, routers: 0, maxCases: Infinity });
  const designs = distinct(network.classes, ({ vcs }) => vcs).map(({ vcs }) => ({ ...network, vcs }));
  const cases = sets.possible;
  const records: CaseRecord[] = [];
  const examples: Partial<Record<Property, Example>> = {};
  let shown: Example | undefined;
  try {
    for (let index = 0; index < sets.count; index++) {
      const faults = sets.at(index).links;
      context.checkpoint();
      context.progress({
        stage: `Case ${records.length + 1} of ${cases}`,
        fraction: records.length / Number(cases),
      });
      const result = designs
        .map((design) => checkCase(design, [...given, ...faults], settings, limits))
        .reduce(merged);
      records.push(recordOf(faults, result));
      for (const key of KEYS) {
        const before = examples[key]?.result;
        if (!before || gravityOf(result, key) > gravityOf(before, key)) examples[key] = { faults, result };
      }
      if (!shown || interestOf(result) > interestOf(shown.result)) shown = { faults, result };
    }
    return { cases, records, examples, shown };
  } catch (error) {
    return { cases, records, examples, shown, limit: limitReached(error, limits) };
  }
}

function gravityOf({ findings, drops }: CaseResult, key: Property): number {
  const { verdict, witness } = findings[key];
  return GRAVITY[verdict] + Number(witness !== undefined || (key === 'drops' && drops.length > 0));
}

function interestOf({ findings, drops }: CaseResult): number {
  return GRAVITY[worst(KEYS.map((key) => findings[key].verdict))] + Number(drops.length > 0);
}

/** Of two classes of packets with channels of their own: each property as it is for the one that fares worse. */
function merged(a: CaseResult, b: CaseResult): CaseResult {
  const findings = { ...a.findings };
  for (const key of KEYS) if (gravityOf(b, key) > gravityOf(a, key)) findings[key] = b.findings[key];
  const drops = distinct([...a.drops, ...b.drops], ({ trace }) => trace.at(-1));
  return { ...(interestOf(b) > interestOf(a) ? b : a), findings, drops, runs: a.runs + b.runs };
}

function recordOf(faults: readonly number[], result: CaseResult): CaseRecord {
  const { findings, runs, method, steps } = result;
  const verdicts = Object.fromEntries(KEYS.map((key) => [key, findings[key].verdict]));
  return {
    faults,
    verdicts: verdicts as CaseRecord['verdicts'],
    entries: Object.fromEntries(KEYS.map((key) => [key, entryOf(faults, result, key)])),
    runs,
    method,
    largest: steps.reduce((most, { generated }) => Math.max(most, generated.states), 0),
  };
}
