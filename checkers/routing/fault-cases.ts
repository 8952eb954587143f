// The sets of further faults that a campaign checks: all of them in order, or a uniform sample without repeats.
import { InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { lastingFaults, liveNodes, type FaultSet } from '../../spec/network/faults.js';
import type { Network } from '../../spec/network/network.js';
import { Random } from '../../spec/random.js';

export interface CampaignSize {
  /** How many further links, and how many further routers, fail in each case. */
  readonly faults: number;
  readonly routers: number;
  /** The most cases to check. By default it suits the network. */
  readonly maxCases?: number;
}

/** A case costs about nodes × links. Up to these bounds every case is checked, and past them a sample. */
const ENUMERATED = { cases: 200_000, work: 3e9 };
const SAMPLED = { least: 100, most: 10_000, work: 3e7 };

export function workPerCase({ topology }: Network): number {
  return topology.nodes * Math.max(1, topology.links.length);
}

export class FaultCases {
  readonly possible: bigint;
  readonly count: number;
  /** Links between the same two routers have one name, and fail together. */
  private readonly links: number[][];
  private readonly routers: number[];
  private readonly linkSets: bigint;
  private readonly sample?: readonly bigint[];

  constructor(
    network: Network,
    private readonly size: CampaignSize,
  ) {
    const broken = new Set(lastingFaults(network.faults));
    const byEnds = new Map<string, number[]>();
    network.topology.links.forEach(({ from, to }, link) => {
      if (!broken.has(link)) byEnds.set(`${from}>${to}`, [...(byEnds.get(`${from}>${to}`) ?? []), link]);
    });
    this.links = [...byEnds.values()];
    this.routers = liveNodes(network);
    if (size.faults > this.links.length)
      throw InputError.of(
        `--faults is ${size.faults}, and the network has ${count(this.links.length, 'working link')}`,
      );
    if (size.routers > this.routers.length)
      throw InputError.of(
        `--routers is ${size.routers}, and the network has ${count(this.routers.length, 'working router')}`,
      );
    this.linkSets = binomial(this.links.length, size.faults);
    this.possible = this.linkSets * binomial(this.routers.length, size.routers);
    this.count = Math.min(
      Number(this.possible),
      size.maxCases ?? defaultCases(Number(this.possible), network),
    );
    if (this.count < Number(this.possible))
      this.sample = distinctBelow(this.possible, this.count, network.run.seed);
  }

  get isSample(): boolean {
    return this.sample !== undefined;
  }

  at(index: number): FaultSet {
    const rank = this.sample?.[index] ?? BigInt(index);
    return {
      links: subset(this.links, this.size.faults, rank % this.linkSets).flat(),
      routers: subset(this.routers, this.size.routers, rank / this.linkSets),
    };
  }
}

function defaultCases(possible: number, network: Network): number {
  const work = workPerCase(network);
  if (possible <= ENUMERATED.cases && possible * work <= ENUMERATED.work) return possible;
  return Math.max(SAMPLED.least, Math.min(SAMPLED.most, Number((SAMPLED.work / work).toPrecision(1))));
}

function binomial(n: number, k: number): bigint {
  if (k > n) return 0n;
  let ways = 1n;
  for (let taken = 0; taken < Math.min(k, n - k); taken++)
    ways = (ways * BigInt(n - taken)) / BigInt(taken + 1);
  return ways;
}

/** The subset with this rank in lexicographic order, by the combinatorial number system. */
function subset<Item>(items: readonly Item[], size: number, rank: bigint): Item[] {
  const chosen: Item[] = [];
  let rest = binomial(items.length, size) - 1n - rank;
  for (let k = size, above = items.length; k > 0; k--) {
    let low = k - 1;
    while (above - low > 1) {
      const middle = (low + above) >> 1;
      if (binomial(middle, k) <= rest) low = middle;
      else above = middle;
    }
    rest -= binomial(low, k);
    above = low;
    chosen.push(items[items.length - 1 - low]);
  }
  return chosen;
}

/** Floyd's sampling, from Bentley's "A Sample of Brilliance". */
function distinctBelow(limit: bigint, wanted: number, seed: number): bigint[] {
  const random = new Random(seed);
  const width = limit.toString(2).length + 32;
  const chosen = new Set<bigint>();
  for (let last = limit - BigInt(wanted); last < limit; last++) {
    const drawn = random.bits(width) % (last + 1n);
    chosen.add(chosen.has(drawn) ? last : drawn);
  }
  return [...chosen].sort((a, b) => (a < b ? -1 : 1));
}
