// Everything that the routers' kernel reads and writes.
//
// A port is `node * ports + port`, and a channel is `port << vcBits | vc`, for inputs and outputs alike. After
// the routers' ports come the terminals: output port `terminals + node` is a node's source, and input port
// `terminals + node` is its sink. So credits flow the same way everywhere.
// A flit is `packet << flitBits | remaining`, where `remaining` counts the flits behind it; 0 is the tail.
import { switchDelay, type Network } from '../../../spec/network/network.js';
import { canDrop, hasEscape, mostOffers, readsInput } from '../../../spec/network/routing/relation.js';
import { DROP_FLAG, ESCAPE_FLAG } from '../../../spec/network/routing/lookup.js';
import { longestPacket } from '../../../spec/network/traffic.js';
import { bitsFor, lowestBit } from '../../kernel/bits.js';
import type { Allocate } from '../../kernel/kernel.js';
import { LFSR_PERIOD } from '../lfsr.js';

/** What an input channel is doing with the packet at its front. */
export const STAGE = { IDLE: 0, ROUTING: 1, WAITING: 2, GRANTED: 3, ACTIVE: 4, DROPPING: 5 } as const;
/** How a packet ended. */
export const FATE = { DELIVERED: 0, DROPPED: 1, UNROUTABLE: 2 } as const;
export const FLIT_EVENT = { INJECT: 0, SWITCH: 1, EJECT: 2, DROP: 3 } as const;

export interface FabricOptions {
  /** Sinks buffer flits and take them only as `accepting` allows. */
  readonly sinksStall: boolean;
  readonly logging: boolean;
}

/** The constants that the kernel is specialised to. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is this very list
export function shapeOf(
  { topology, router, routing, traffic, classes, faults }: Network,
  options: FabricOptions,
) {
  const { nodes, ports } = topology;
  const { vcs, buffer, delays, speculative, inputSpeedup } = router;
  const vcBits = bitsFor(vcs);
  const flitBits = bitsFor(longestPacket(traffic));
  const lanes = traffic.replies?.ownLane ? 2 : 1;
  const usesEscape = hasEscape(routing);
  const dropsIfBusy = canDrop(routing);
  return {
    ...STAGE,
    ...FATE,
    ...FLIT_EVENT,
    ...options,
    ESCAPE_FLAG,
    DROP_FLAG,
    LFSR_PERIOD,
    lowestBit,
    nodes,
    ports,
    terminals: nodes * ports,
    allPorts: nodes * (ports + 1),
    vcs,
    vcBits,
    vcMask: 2 ** vcBits - 1,
    depth: buffer,
    depthBits: bitsFor(buffer),
    depthMask: 2 ** bitsFor(buffer) - 1,
    flitBits,
    flitMask: 2 ** flitBits - 1,
    lanes,
    /** Every packet in the network holds a credit or a source's lane. */
    maxPackets: nodes * ((ports + 1) * vcs * buffer + lanes),
    maxOffers: mostOffers(routing),
    severalClasses: classes.length > 1,
    ejectionVcs: router.ejectionVcs,
    routingDelay: delays.routing,
    grantDelay: speculative ? 1 : delays.vcAllocation,
    switchDelay: switchDelay(router),
    speculative,
    inputSpeedup,
    holdSwitch: router.holdSwitch,
    waitForTailCredit: router.waitForTailCredit,
    vcNeedsCredit: router.vcNeedsCredit,
    selectsByCredits: router.selection === 'credits',
    dropsUnroutable: router.unroutable === 'drop',
    usesEscape,
    dropsIfBusy,
    grantsNeedCredits: usesEscape || dropsIfBusy || router.waitForTailCredit || router.vcNeedsCredit,
    adaptive: mostOffers(routing) > 1,
    hasSpeedup: inputSpeedup > 1,
    usesCoin: readsInput(routing, 'coin'),
    linksChange: faults.some((fault) => fault.from > 0 || fault.until < Infinity),
  };
}

export type Shape = ReturnType<typeof shapeOf>;

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is this very list
export function allocateState(shape: Shape, classes: number, allocate: Allocate) {
  const { nodes, ports, allPorts, maxPackets, maxOffers, lanes } = shape;
  const channels = allPorts << shape.vcBits;
  const crossbarInputs = nodes * ports * shape.inputSpeedup;
  const bytes = (length: number): Uint8Array => allocate(Uint8Array, length);
  const shorts = (length: number): Uint16Array => allocate(Uint16Array, length);
  const words = (length: number): Int32Array => allocate(Int32Array, length);
  const bitmap = (length: number): Int32Array => words(Math.ceil(length / 32));
  return {
    // Wiring.
    downstream: words(allPorts),
    /** What to add to an output channel to get the input channel that it feeds, and the other way round. */
    flitLeap: words(allPorts),
    creditLeap: words(allPorts),
    /** The slots of the flits' wheel from winning the switch for an output port to reaching the next buffer. */
    flitSlots: words(allPorts),
    /** From leaving an input port to the credit being usable upstream. */
    creditDelay: words(allPorts),
    classFirstVc: bytes(classes),
    classVcs: bytes(classes),
    /** Per router, the mask of output ports whose links work. */
    working: words(nodes),
    /** Per router, the last cycle in which `working` changed. */
    changedAt: words(nodes),
    lfsrStates: shorts(shape.usesCoin ? LFSR_PERIOD : 0),
    lfsrPhase: shorts(nodes),

    // Input channels.
    fifo: words(channels * 2 ** shape.depthBits),
    front: shorts(channels),
    occupancy: shorts(channels),
    stage: bytes(channels),
    /** The output channel that the front packet holds, once it is granted. */
    outChannel: words(channels),
    offerCount: bytes(channels),
    offerPort: words(channels * maxOffers),
    offerVcs: words(channels * maxOffers),
    offerEscapes: bytes(channels * maxOffers),
    /** The credits that a channel of the offer must have to be granted. */
    offerNeeds: shorts(channels * maxOffers),
    /** How a head ends if it gets no channel at once; DELIVERED means that it waits. */
    fateIfBlocked: bytes(channels),
    /** The channels whose heads wait for an output channel, and how many. */
    waiting: words(channels + 1),
    waitingCount: words(1),
    dropping: words(channels),
    droppingCount: words(1),

    // Output channels.
    credits: shorts(channels),
    /** Per output port, the mask of channels that no packet holds. */
    unheld: words(allPorts),

    // The switch.
    /** The input channels that have a flit and an output channel. */
    ready: bitmap(channels),
    /** The words of `ready` that are not 0, and their first channels. */
    readyWords: bitmap(channels + 32),
    readyBases: bitmap(channels + 32),
    nextVc: bytes(crossbarInputs),
    winners: words(crossbarInputs + 1),
    /** The channels that keep their crossbar connections, and the cycle for which each end is kept. */
    holds: words(crossbarInputs),
    holdCount: words(1),
    inputHeldFor: words(crossbarInputs),
    outputHeldFor: words(nodes * ports),

    // Terminals. A lane is `node * lanes + lane`, and sends one packet at a time.
    /** The next flit to send, or -1. */
    laneFlit: words(nodes * lanes),
    laneChannel: words(nodes * lanes),
    laneLastVc: words(nodes * lanes),
    busySources: bitmap(nodes),
    /** Per sink, the mask of the classes that it takes in this cycle. */
    accepting: bytes(nodes),
    sinkNextVc: bytes(nodes),
    busySinks: bitmap(nodes),

    // Packets. Only the first three travel in a real head flit; the rest is for statistics.
    packetDest: shorts(maxPackets),
    packetClass: bytes(maxPackets),
    packetFlits: shorts(maxPackets),
    packetHops: words(maxPackets),
    packetInjected: words(maxPackets),
    packetUnreceived: shorts(maxPackets),
    packetFate: bytes(maxPackets),
    /** The packets that ended in this cycle, and how many. */
    finished: words(channels + 1),
    finishedCount: words(1),

    // Counts per output port, but for `residence`, which is per input port.
    flitsSent: words(allPorts),
    vcBids: words(allPorts),
    vcGrants: words(allPorts),
    vcBusyStalls: words(allPorts),
    /** Two per port: the cycles that flits were ready for it without a credit, and with one. */
    switchWaits: words(2 * allPorts),
    /** The sum of flits' departure cycles less the sum of their arrival cycles, modulo 2^32. */
    residence: words(allPorts),
    flitsReceived: words(nodes),
    flitsDropped: words(nodes),
  };
}

export type State = Shape & ReturnType<typeof allocateState>;

export interface FlitLogger {
  /** `channel` is an output channel for INJECT and SWITCH, and an input channel for EJECT and DROP. */
  readonly logFlit: (event: number, channel: number, flit: number) => void;
}
