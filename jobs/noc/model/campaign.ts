// Every set of faults in turn, keeping what the summary and the view need of each.
import type { Limits } from '../../../solvers/limits.js';
import { InputError } from '../../../spec/diagnostics.js';
import { distinct } from '../../../spec/network/model/architecture.js';
import { topologyName } from '../../../spec/network/names.js';
import type { Network } from '../../../spec/network/network.js';
import { limitReached } from '../../check/limits.js';
import type { JobContext } from '../../job.js';
import {
  checkCase,
  PROPERTIES,
  worst,
  type CaseResult,
  type Property,
  type Settings,
  type Verdict,
} from './case.js';
import { entryOf, type Entry } from './summary.js';

export interface CaseRecord {
  /** Beyond the network's own. */
  readonly faults: readonly number[];
  readonly verdicts: Readonly<Record<Property, Verdict>>;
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
const GRAVITY: Record<Verdict, number> = { holds: 0, unknown: 2, fails: 4 };

export function runCampaign(
  network: Network,
  count: number,
  settings: Settings,
  limits: Limits,
  context: JobContext,
): Campaign {
  const { topology } = network;
  if (topology.nodes < 2 || topology.nodes > MAX_NODES)
    throw InputError.of(
      `a process model has from 2 to ${MAX_NODES} nodes, and this is a ${topologyName(topology)}`,
      "'weft noc verify' checks the routing of a network of any size",
    );
  const given = [...new Set(network.faults.map(({ link }) => link))];
  const working = [...topology.links.keys()].filter((link) => !given.includes(link));
  if (count > working.length)
    throw InputError.of(`--faults is ${count}, but the network has only ${working.length} working links`);
  const designs = distinct(network.classes, ({ vcs }) => vcs).map(({ vcs }) => ({ ...network, vcs }));
  const cases = binomial(working.length, count);
  const records: CaseRecord[] = [];
  const examples: Partial<Record<Property, Example>> = {};
  let shown: Example | undefined;
  try {
    for (const faults of subsets(working, count)) {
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

function binomial(n: number, k: number): bigint {
  let ways = 1n;
  for (let i = 1; i <= k; i++) ways = (ways * BigInt(n - k + i)) / BigInt(i);
  return ways;
}

function* subsets(items: readonly number[], size: number): Generator<number[]> {
  const places = [...Array(size).keys()];
  for (;;) {
    yield places.map((place) => items[place]);
    const last = places.findLastIndex((place, i) => place < items.length - size + i);
    if (last < 0) return;
    for (let i = last, place = places[last]; i < size; i++) places[i] = ++place;
  }
}
