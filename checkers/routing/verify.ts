// Decides whether a network delivers every packet, for any traffic, under one set of faults after another.
import type { Script } from '../../simulators/network/script.js';
import {
  faultPhases,
  finalFaults,
  frozenAt,
  NO_FAULTS,
  withFaults,
  type FaultSet,
} from '../../spec/network/faults.js';
import type { Network } from '../../spec/network/network.js';
import { Random } from '../../spec/random.js';
import { CertificateChecker } from './certificate.js';
import { DeadlockSearch, type DeadlockWitness } from './deadlock-search.js';
import { DeliveryTally, type Delivery, type Walk } from './delivery.js';
import { Dependencies } from './dependencies.js';
import { Drafter } from './drafts.js';
import { acyclicRanks, escapeRanks, UNRANKED } from './ranking.js';
import { RouteGraph } from './route-graph.js';
import { Suspects } from './suspects.js';
import { WalkChecker } from './walk-check.js';

export interface Proof {
  readonly method: 'acyclic' | 'escape';
  /** By channel. The checker has accepted them. */
  readonly ranks: Int32Array;
}

/** Why a case is neither proved nor refuted. */
export type Doubt = Readonly<
  /** Channels that depend on each other, which no script has made a deadlock of. */
  | { kind: 'cycle'; channels: readonly number[] }
  /** Each set of faults is fine by itself, but this packet may not be if it is under way when they change. */
  | { kind: 'change'; walk: Walk }
>;

export interface Outcome extends Delivery {
  /** That there is no deadlock. */
  readonly proof?: Proof;
  readonly deadlock?: DeadlockWitness;
  readonly doubt?: Doubt;
  /** Where links fail and recover: those that are faulty while the failure happens. */
  readonly during?: readonly number[];
}

export interface Effort {
  /** About how many scripts the simulator may try on the cycles of one case. */
  readonly scripts: number;
  readonly checkpoint?: () => void;
}

export const fails = ({ unroutable, livelock, deadlock }: Outcome): boolean =>
  Boolean(unroutable ?? livelock ?? deadlock);

export const holds = (outcome: Outcome): boolean => !fails(outcome) && !outcome.doubt;

export class RoutingVerifier {
  private readonly graph: RouteGraph;
  private readonly checker: CertificateChecker;
  private readonly walks = new WalkChecker();
  private readonly search: DeadlockSearch;
  private readonly checkpoint: () => void;
  /** The deadlock without further faults, once it was asked for. Most faults leave it as it is. */
  private usual?: { readonly script?: Script };

  constructor(
    private readonly network: Network,
    private readonly effort: Effort,
  ) {
    this.checkpoint = effort.checkpoint ?? (() => undefined);
    this.graph = new RouteGraph(network);
    this.checker = new CertificateChecker(network);
    this.search = new DeadlockSearch(this.checkpoint);
  }

  /** The outcome depends only on the faults, never on the cases before. */
  verify(faults: FaultSet = NO_FAULTS): Outcome {
    const network = withFaults(this.network, faults);
    const phases = faultPhases(network.faults);
    if (phases.length === 1) return this.decide(frozenAt(network, phases[0]), network !== this.network);
    // Each router may then see any of its states at any time, which covers packets under way during a change.
    const overall = this.decide(network, false, 0);
    if (holds(overall)) return overall;
    const final = String([...new Set(finalFaults(network.faults))].sort((a, b) => a - b));
    for (const during of phases) {
      let outcome = this.decide(frozenAt(network, during), false);
      const waitsItOut = network.router.unroutable === 'wait' && String(during) !== final;
      if (waitsItOut && outcome.unroutable?.cause === 'no-route')
        outcome = { ...outcome, unroutable: undefined };
      if (fails(outcome)) return { ...outcome, proof: overall.proof, during };
    }
    const { pairs, drops, proof, unroutable, livelock } = overall;
    return {
      pairs,
      drops,
      proof,
      doubt: overall.doubt ?? { kind: 'change', walk: (unroutable ?? livelock)! },
    };
  }

  /** Routability and livelock alone, which is quicker. */
  delivery(faults: FaultSet): Delivery {
    this.graph.use(withFaults(this.network, faults));
    const tally = new DeliveryTally(this.graph);
    this.graph.forEach(() => tally.look(), this.checkpoint);
    return tally.result();
  }

  private decide(network: Network, triesUsual: boolean, scripts = this.effort.scripts): Outcome {
    const { graph, checkpoint } = this;
    graph.use(network);
    const [tally, dependencies] = [new DeliveryTally(graph), new Dependencies(graph)];
    graph.forEach(() => {
      tally.look();
      dependencies.look();
    }, checkpoint);
    const delivery = tally.result();
    if (faultPhases(network.faults).length === 1) this.walks.check(network, delivery);
    const digraph = dependencies.digraph();
    let proof: Proof = { method: 'acyclic', ranks: acyclicRanks(digraph) };
    if (proof.ranks.includes(UNRANKED) && dependencies.hasAtomicGrants)
      proof = { method: 'escape', ranks: escapeRanks(graph, checkpoint) };
    if (!proof.ranks.includes(UNRANKED)) {
      const objection = this.checker.objection(network, { ...proof, delivers: !fails(delivery) }, checkpoint);
      if (objection) throw new Error(`the checker rejects the prover's certificate: ${objection}`);
      return { ...delivery, proof };
    }

    const usual = triesUsual && this.usualScript();
    const failed = new Set(network.failedRouters);
    const isUsable =
      usual && usual.packets.every((each) => !failed.has(each.source) && !failed.has(each.destination));
    const again = isUsable && this.search.play(network, usual);
    if (again) return { ...delivery, deadlock: again };
    graph.use(network);
    const suspects = new Suspects(graph, digraph, proof.ranks);
    const random = new Random(network.run.seed);
    const drafter = new Drafter(network, suspects, random);
    if (scripts > 0) suspects.findFlows(random, checkpoint);
    const deadlock = this.search.find(network, drafter, scripts);
    if (deadlock) return { ...delivery, deadlock };
    return { ...delivery, doubt: { kind: 'cycle', channels: drafter.cycles[0] ?? suspects.channels } };
  }

  private usualScript(): Script | undefined {
    this.usual ??= { script: this.verify().deadlock };
    return this.usual.script;
  }
}
