// What `weft noc verify --json` prints. Its keys are a promise, so they are listed here one by one.
import type { Walk } from '../../../checkers/routing/delivery.js';
import type { Script } from '../../../simulators/network/script.js';
import type { VerdictName } from '../../../spec/lts/verdict.js';
import { BufferMap } from '../../../spec/network/buffers.js';
import { linkName } from '../../../spec/network/names.js';
import type { Network } from '../../../spec/network/network.js';
import { coordinatesOf } from '../../../spec/network/topology.js';
import { firstReply, longestPacket } from '../../../spec/network/traffic.js';
import { blockedSummary, type BlockedSummary } from '../summary.js';
import type { Case } from './batch.js';
import type { Certificate } from './certificate-file.js';
import type { Plan } from './plan.js';
import type { Checked } from './runner.js';
import type { Blame, Share, Tally } from './tally.js';

type Coordinates = readonly number[];

export interface CaseName {
  /** The further faulty links, beyond those of the file. */
  readonly faults: readonly string[];
  readonly routers?: readonly Coordinates[];
  /** Where links fail and recover, all that are faulty at the time. */
  readonly during?: readonly string[];
}

/** What `noc sim --replay` runs. */
interface Replay {
  readonly injections: readonly {
    cycle: number;
    source: Coordinates;
    destination: Coordinates;
    flits: number;
  }[];
  readonly stalls: readonly { node: Coordinates; from: number; until: number }[];
  readonly seed: number;
}

interface WalkWitness extends Replay {
  readonly source: Coordinates;
  readonly destination: Coordinates;
  readonly class: string;
  /** The routers that the packet visits, from its source. */
  readonly path: readonly Coordinates[];
  readonly forced: boolean;
}

type Entry<More> = CaseName & More;
type BlameSummary = Omit<Blame, 'index'>;

export interface VerifySummary {
  readonly verdict: VerdictName;
  readonly cases: number;
  readonly possibleCases: number | string;
  readonly sampled: boolean;
  readonly limit?: string;
  readonly deadlock: readonly Entry<{
    protocol: boolean;
    witness: Replay & { cycle: readonly BlockedSummary[]; stuckBuffers: number };
  }>[];
  readonly livelock: readonly Entry<{
    cut: boolean;
    pairs: number;
    witness: WalkWitness & { loop: readonly Coordinates[] };
  }>[];
  readonly unroutable: readonly Entry<{
    cut: boolean;
    pairs: number;
    cutPairs: number;
    witness: WalkWitness & { at: Coordinates; cause: 'no-route' | 'too-long' };
  }>[];
  readonly drops: readonly Entry<{
    pairs: number;
    places: readonly (DropPlace & { destinations: readonly Coordinates[] })[];
    witness: WalkWitness & { at: Coordinates };
  }>[];
  readonly undecided: readonly Entry<{
    cycle?: readonly { link: string; vc: number }[];
    witness?: WalkWitness;
  }>[];
  readonly pairs: number;
  readonly affected: Readonly<Record<keyof Tally['shares'], Share>>;
  readonly criticalLinks: readonly (BlameSummary & { link: string })[];
  readonly criticalRouters: readonly (BlameSummary & { router: Coordinates })[];
  readonly dropPlaces: readonly (DropPlace & { cases: number })[];
  readonly method?: Case['method'];
  readonly certificate?: Certificate;
  readonly names?: readonly string[];
}

interface DropPlace {
  readonly at: Coordinates;
  readonly from: string;
  readonly to: string;
}

export function caseName(
  { faults, during }: Pick<Case, 'faults' | 'during'>,
  { topology }: Network,
): CaseName {
  const names = (links: readonly number[]): string[] => [
    ...new Set(links.map((link) => linkName(topology, link))),
  ];
  return {
    faults: names(faults.links),
    routers:
      faults.routers.length > 0 ? faults.routers.map((node) => coordinatesOf(topology, node)) : undefined,
    during: during && names(during),
  };
}

/** The one packet that takes a walk. A reply is asked for with a request. */
function scriptOf(walk: Walk & { cause?: string }, { traffic, router }: Network): Script {
  const longest = longestPacket(traffic, 0);
  const flits = walk.cause === 'too-long' ? longest : Math.min(longest, router.buffer);
  const ends = [walk.source, walk.destination];
  const [source, destination] = walk.class === firstReply(traffic)?.class ? ends.reverse() : ends;
  return { packets: [{ cycle: 0, source, destination, flits }], stalls: [] };
}

export function summarise(
  { network, cases: planned }: Plan,
  { cases, limit }: Checked,
  tally: Tally,
): VerifySummary {
  const { topology, classes, router } = network;
  const buffers = new BufferMap(topology);
  const at = (node: number): Coordinates => coordinatesOf(topology, node);
  const replay = ({ packets, stalls }: Script): Replay => ({
    injections: packets.map((each) => ({
      ...each,
      source: at(each.source),
      destination: at(each.destination),
    })),
    stalls: stalls.flatMap(({ nodes, from, until }) =>
      nodes.map((node) => ({ node: at(node), from, until })),
    ),
    seed: network.run.seed,
  });
  const walked = (walk: Walk): WalkWitness => ({
    source: at(walk.source),
    destination: at(walk.destination),
    class: classes[walk.class].name,
    path: [walk.source, ...walk.hops.map(({ link }) => topology.links[link].to)].map(at),
    forced: walk.isForced,
    ...replay(scriptOf(walk, network)),
  });
  const ended = (walk: Walk): WalkWitness & { at: Coordinates } => {
    const witness = walked(walk);
    return { ...witness, at: witness.path.at(-1)! };
  };
  const place = ({ buffer, link }: { buffer: number; link: number }): DropPlace => {
    return { at: at(buffers.node[buffer]), from: buffers.name(buffer), to: buffers.name(link) };
  };
  const listed = <Key extends keyof Case, More>(
    key: Key,
    more: (found: NonNullable<Case[Key]>) => More,
  ): Entry<More>[] =>
    cases.flatMap((each) => (each[key] ? [{ ...caseName(each, network), ...more(each[key]) }] : []));

  const isComplete = !planned.isSample && limit === undefined && tally.shares.undecided.cases === 0;
  const verdict = tally.shares.failing.cases > 0 ? 'fails' : isComplete ? 'holds' : 'unknown';
  const method = cases.some((each) => each.method === 'escape') ? 'escape' : 'acyclic';
  return {
    verdict,
    cases: cases.length,
    possibleCases: planned.possible > 2 ** 53 ? String(planned.possible) : Number(planned.possible),
    sampled: planned.isSample,
    limit,
    deadlock: listed('deadlock', ({ deadlock, ...script }) => ({
      protocol: deadlock.cycle.some((blocked) => blocked.waitsFor === 'reply-queue'),
      witness: {
        ...replay(script),
        cycle: deadlock.cycle.map((blocked) => blockedSummary(blocked, network)),
        stuckBuffers: deadlock.stuckBuffers,
      },
    })),
    livelock: listed('livelock', (found) => {
      const witness = walked(found);
      return {
        cut: found.cutPairs > 0,
        pairs: found.pairs,
        witness: { ...witness, loop: witness.path.slice(found.loopStart) },
      };
    }),
    unroutable: listed('unroutable', (found) => {
      const { pairs, cutPairs, cause } = found;
      return { cut: cutPairs > 0, pairs, cutPairs, witness: { ...ended(found), cause } };
    }),
    drops: listed('drops', (found) => ({
      pairs: found.pairs,
      places: found.places.map((each) => ({ ...place(each), destinations: each.destinations.map(at) })),
      witness: ended(found),
    })),
    undecided: listed('doubt', (doubt) => {
      if (doubt.kind === 'change') return { witness: walked(doubt.walk) };
      const cycle = doubt.channels.map((channel) => {
        return { link: buffers.name(Math.floor(channel / router.vcs)), vc: channel % router.vcs };
      });
      return { cycle };
    }),
    pairs: tally.pairs,
    affected: tally.shares,
    criticalLinks: tally.links.map(({ index, ...blame }) => ({ link: linkName(topology, index), ...blame })),
    criticalRouters: tally.routers.map(({ index, ...blame }) => ({ router: at(index), ...blame })),
    dropPlaces: tally.dropPlaces.map((each) => ({ ...place(each), cases: each.cases })),
    method: cases.length > 0 && cases.every((each) => each.method) ? method : undefined,
    names: topology.names,
  };
}
