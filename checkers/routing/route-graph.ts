// Everywhere that a packet for one destination can get, by following the routing relation from every source.
import { bitRange, lowestBit } from '../../simulators/kernel/bits.js';
import { IntList } from '../../spec/int-list.js';
import { BufferMap } from '../../spec/network/buffers.js';
import { liveNodes, portStates, strandsIn } from '../../spec/network/faults.js';
import type { MessageClass, Network } from '../../spec/network/network.js';
import { compileRouting, DROP_FLAG, ESCAPE_FLAG, type Route } from '../../spec/network/routing/lookup.js';
import { hasEscape, readsInput, tellsVcsApart } from '../../spec/network/routing/relation.js';
import { longestPacket } from '../../spec/network/traffic.js';

/** What can happen to a packet. `TOO_LONG` is a turn that must not wait, and that it can never take. */
export const FATE = { STUCK: 1, TOO_LONG: 2, DROPPED: 4, LOOPS: 8 } as const;

/** How an offer is granted. */
export const GRANT = {
  /** Behind whatever is in the next buffer, so the packet then depends on that very channel. */
  QUEUED: 0,
  /** Only into an empty buffer. */
  ATOMIC: 1,
  /** Only into an empty buffer that holds the whole packet, which thereby leaves every channel behind it. */
  WHOLE: 2,
} as const;

const UNFINISHED = 16;
const FAR = 2 ** 30;

/**
 * A position is a buffer or, if the relation tells virtual channels apart, one channel. At each position a head
 * makes one decision for each value of the coin and each state of the router's links, and a decision is a list
 * of offers. `explore` overwrites everything, and allocates nothing.
 */
export class RouteGraph {
  readonly buffers: BufferMap;
  /** Positions per buffer. */
  readonly slots: number;
  readonly size: number;
  network!: Network;
  /** The nodes that send and receive. */
  nodes!: readonly number[];
  dest = 0;
  classIndex = 0;

  /** The positions that were reached, each after all that it leads to unless there is a loop. */
  readonly reached: Int32Array;
  reachedCount = 0;
  /** By position: the channels of its buffer that the packet can be in. */
  readonly held: Int32Array;
  /** By position: what can happen there, and what can happen there or later. */
  readonly fateHere: Uint8Array;
  readonly fate: Uint8Array;
  /** By position: the fewest links to the destination. Exact if there is no loop. */
  readonly hopsLeft: Int32Array;
  readonly firstOffer: Int32Array;
  readonly endOffer: Int32Array;
  readonly firstMove: Int32Array;
  readonly endMove: Int32Array;

  readonly offerPort = new IntList();
  readonly offerBuffer = new IntList();
  readonly offerVcs = new IntList();
  readonly offerGrant = new IntList();
  readonly offerEscapes = new IntList();
  /** The first offer of the offer's decision. */
  readonly offerDecision = new IntList();
  /** A move takes an offer to a position. */
  readonly moveTarget = new IntList();
  readonly moveOffer = new IntList();

  private readonly visit: Int32Array;
  private readonly stack: Int32Array;
  private readonly nextMove: Int32Array;
  private visits = 0;
  private route!: Route;
  private states!: number[][];
  private strands!: ReturnType<typeof strandsIn>;
  private coins = 1;
  private usesEscape = false;
  private grantsOnlyEmpty = false;
  private isTooLong: boolean[] = [];
  private messageClass!: MessageClass;
  private decision = 0;

  constructor(network: Network) {
    this.buffers = new BufferMap(network.topology);
    this.slots = tellsVcsApart(network.routing) ? network.router.vcs : 1;
    this.size = this.buffers.count * this.slots;
    const words = (): Int32Array => new Int32Array(this.size);
    this.reached = words();
    this.held = words();
    this.hopsLeft = words();
    this.firstOffer = words();
    this.endOffer = words();
    this.firstMove = words();
    this.endMove = words();
    this.visit = words();
    this.stack = words();
    this.nextMove = words();
    this.fateHere = new Uint8Array(this.size);
    this.fate = new Uint8Array(this.size);
    this.use(network);
  }

  /** Changes to the same network with other faults. */
  use(network: Network): void {
    const { routing, topology, router, classes, traffic } = network;
    if (routing !== this.network?.routing) {
      const { arrays, part } = compileRouting(routing, topology);
      this.route = part({ ...arrays, offer: this.addOffer }).route;
      this.coins = readsInput(routing, 'coin') ? 2 : 1;
      this.usesEscape = hasEscape(routing);
      this.grantsOnlyEmpty = router.waitForTailCredit || (router.vcNeedsCredit && router.buffer === 1);
      this.isTooLong = classes.map((_, index) => longestPacket(traffic, index) > router.buffer);
    }
    this.network = network;
    this.nodes = liveNodes(network);
    this.states = portStates(network);
    this.strands = strandsIn(network);
  }

  /** Explores every class and destination in turn. */
  forEach(look: () => void, checkpoint: () => void): void {
    for (const dest of this.nodes) {
      checkpoint();
      for (let index = 0; index < this.network.classes.length; index++) {
        this.explore(index, dest);
        look();
      }
    }
  }

  explore(classIndex: number, dest: number): void {
    this.classIndex = classIndex;
    this.dest = dest;
    this.messageClass = this.network.classes[classIndex];
    this.visits++;
    this.reachedCount = this.moveTarget.length = this.moveOffer.length = 0;
    this.offerPort.length = this.offerBuffer.length = this.offerVcs.length = 0;
    this.offerGrant.length = this.offerEscapes.length = this.offerDecision.length = 0;
    const { firstVc, vcs } = this.messageClass;
    for (const source of this.nodes) {
      const first = this.firstStart(source);
      if (this.slots === 1) this.search(first, bitRange(firstVc, firstVc + vcs - 1));
      else for (let vc = 0; vc < vcs; vc++) this.search(first + vc, 1 << (firstVc + vc));
    }
  }

  /** A source's packets start at `startCount` positions in a row. */
  firstStart(source: number): number {
    return (
      (this.buffers.firstSource + source) * this.slots + (this.slots > 1 ? this.messageClass.firstVc : 0)
    );
  }

  get startCount(): number {
    return this.slots > 1 ? this.messageClass.vcs : 1;
  }

  fateFrom(source: number): number {
    const first = this.firstStart(source);
    let fate = 0;
    for (let start = first; start < first + this.startCount; start++) fate |= this.fate[start];
    return fate;
  }

  bufferOf(position: number): number {
    return (position / this.slots) | 0;
  }

  /** Depth first. A position can loop exactly if it leads to an unfinished one, or to one that can. */
  private search(start: number, vcs: number): void {
    const { stack, nextMove, endMove, visit, fate, held, hopsLeft } = this;
    let depth = 0;
    stack[depth++] = start;
    this.expand(start);
    held[start] = vcs;
    while (depth > 0) {
      const position = stack[depth - 1];
      const move = nextMove[position];
      if (move === endMove[position]) {
        fate[position] &= ~UNFINISHED;
        this.reached[this.reachedCount++] = position;
        depth--;
        continue;
      }
      const target = this.moveTarget.items[move];
      if (visit[target] !== this.visits) {
        stack[depth++] = target;
        this.expand(target);
        continue;
      }
      const offer = this.moveOffer.items[move];
      const inherited = this.offerGrant.items[offer] === GRANT.WHOLE ? ~FATE.TOO_LONG : ~0;
      held[target] |= this.slots === 1 ? this.offerVcs.items[offer] : 1 << (target % this.slots);
      fate[position] |= fate[target] & UNFINISHED ? FATE.LOOPS : fate[target] & inherited;
      hopsLeft[position] = Math.min(hopsLeft[position], hopsLeft[target] + 1);
      nextMove[position]++;
    }
  }

  private expand(position: number): void {
    const { buffers, offerPort, messageClass } = this;
    const buffer = this.bufferOf(position);
    const node = buffers.node[buffer];
    const isSink = buffer >= buffers.firstSink;
    let fate = 0;
    this.firstOffer[position] = this.decision = offerPort.length;
    if (isSink) {
      this.offerReply(buffer);
    } else if (node === this.dest) {
      const lastVc = Math.min(this.network.router.ejectionVcs, messageClass.vcs) - 1;
      this.addOffer(buffer, buffers.topology.ports - 1, 0, lastVc, ESCAPE_FLAG);
    } else {
      const vc = this.slots > 1 ? (position % this.slots) - messageClass.firstVc : 0;
      for (const working of this.states[node]) {
        for (let coin = 0; coin < this.coins; coin++) {
          this.decision = offerPort.length;
          this.route(buffer, node, this.dest, buffers.port[buffer], vc, messageClass.vcs, coin, working);
          if (offerPort.length > this.decision) fate |= this.fateOfDecision();
          else if (this.strands(node, working)) fate |= FATE.STUCK;
        }
      }
    }
    this.endOffer[position] = offerPort.length;
    this.firstMove[position] = this.nextMove[position] = this.moveTarget.length;
    if (!isSink) this.addMoves(this.firstOffer[position]);
    this.endMove[position] = this.moveTarget.length;
    this.visit[position] = this.visits;
    this.held[position] = 0;
    this.fateHere[position] = fate;
    this.fate[position] = fate | UNFINISHED;
    // The way into the sink is no link.
    this.hopsLeft[position] = isSink ? -1 : FAR;
  }

  private fateOfDecision(): number {
    const offers = this.offerPort.length - this.decision;
    let whole = 0;
    for (let offer = this.decision; offer < this.offerPort.length; offer++)
      whole += Number(this.offerGrant.items[offer] === GRANT.WHOLE);
    if (whole === 0) return 0;
    return whole === offers && this.isTooLong[this.classIndex] ? FATE.DROPPED | FATE.TOO_LONG : FATE.DROPPED;
  }

  private addMoves(firstOffer: number): void {
    for (let offer = firstOffer; offer < this.offerPort.length; offer++) {
      const first = this.offerBuffer.items[offer] * this.slots;
      for (let rest = this.slots > 1 ? this.offerVcs.items[offer] : 1; rest !== 0; rest &= rest - 1) {
        this.moveTarget.push(first + lowestBit(rest));
        this.moveOffer.push(offer);
      }
    }
  }

  /** A sink whose queue of replies is full takes no request until a reply has entered the network. */
  private offerReply(sink: number): void {
    const { traffic, classes, topology } = this.network;
    if (this.classIndex > 0 || (traffic.replies?.queue ?? Infinity) === Infinity) return;
    const { firstVc, vcs } = classes[1];
    this.store(sink, topology.ports - 1, bitRange(firstVc, firstVc + vcs - 1), GRANT.QUEUED, 0);
  }

  private readonly addOffer = (
    buffer: number,
    port: number,
    first: number,
    last: number,
    flags: number,
  ): void => {
    const escapes = flags & ESCAPE_FLAG;
    const isAtomic = this.grantsOnlyEmpty || (this.usesEscape && escapes === 0);
    const grant = flags & DROP_FLAG ? GRANT.WHOLE : isAtomic ? GRANT.ATOMIC : GRANT.QUEUED;
    this.store(buffer, port, bitRange(first, last) << this.messageClass.firstVc, grant, escapes);
  };

  private store(buffer: number, port: number, vcs: number, grant: number, escapes: number): void {
    this.offerPort.push(port);
    this.offerBuffer.push(this.buffers.behind(buffer, port));
    this.offerVcs.push(vcs);
    this.offerGrant.push(grant);
    this.offerEscapes.push(escapes);
    this.offerDecision.push(this.decision);
  }
}
