// Lays out a network's state, wires its ports, and links the kernel's parts into one `step`.
import { InputError } from '../../../spec/diagnostics.js';
import { SizeError } from '../../../spec/limits.js';
import { faultyLinksAt, type Network } from '../../../spec/network/network.js';
import { compileRouting, type LookupArrays } from '../../../spec/network/routing/lookup.js';
import { workingPorts } from '../../../spec/network/topology.js';
import { bitRange } from '../../kernel/bits.js';
import { heapBytes, Kernel, type Allocate, type Engine } from '../../kernel/kernel.js';
import { lfsrPhase, lfsrStates } from '../lfsr.js';
import { allocateArbiters, allocator, MAX_ARBITERS } from './allocator.js';
import { buffers } from './buffers.js';
import { cycle } from './cycle.js';
import { links } from './links.js';
import { offerStore, routingStage } from './routing.js';
import { allocateState, shapeOf, type FlitLogger, type Shape, type State } from './state.js';
import { crossbar, switchBidding } from './switch.js';
import { terminals } from './terminals.js';
import { vcAllocation, vcGrants } from './vc-allocation.js';
import { allocateWheel, wheel } from './wheel.js';

const MAX_HEAP_MEGABYTES = 2000;
const INJECTION_DELAY = 2;
const EJECTION_LINK_DELAY = 1;

export interface AssemblyOptions extends Partial<FlitLogger> {
  readonly sinksStall: boolean;
  readonly engine?: Engine;
}

export function assemble(
  network: Network,
  { sinksStall, logFlit, engine }: AssemblyOptions,
): { state: State; step: (now: number) => number } {
  const shape = shapeOf(network, { sinksStall, logging: logFlit !== undefined });
  const routing = compileRouting(network.routing, network.topology);
  const bytes = heapBytes((allocate) => layOut(network, shape, routing.arrays, allocate));
  checkSize(shape, bytes);
  const kernel = new Kernel(bytes, engine);
  const heap = layOut(network, shape, routing.arrays, kernel.allocate);
  const state = { ...shape, ...heap.state };
  for (const [name, array] of Object.entries(heap.lookup)) array.set(routing.arrays[name]);
  wire(network, state);
  reset(network, state);

  const wheels = {
    flitWheel: kernel.link(wheel, heap.flits),
    creditWheel: kernel.link(wheel, heap.credits),
    routeWheel: kernel.link(wheel, heap.routes),
    grantWheel: kernel.link(wheel, heap.grants),
  };
  const shared = { ...state, ...wheels, logFlit: logFlit ?? (() => undefined) };
  const scope = { ...shared, ...kernel.link(buffers, shared) };
  const { offer } = kernel.link(offerStore, scope);
  const { route } = kernel.link(routing.part, { ...heap.lookup, offer });
  const routeStage = kernel.link(routingStage, { ...scope, offer, route });
  const grants = kernel.link(vcGrants, scope);
  const vcAllocator = kernel.link(allocator, { ...heap.vcArbiters, matched: grants.grantVc });
  const traversal = kernel.link(crossbar, scope);
  const switchAllocator = kernel.link(allocator, { ...heap.switchArbiters, matched: traversal.connect });
  const bidding = kernel.link(switchBidding, { ...scope, ...traversal, switchAllocator });
  const { step } = kernel.link(cycle, {
    ...state,
    ...routeStage,
    ...grants,
    ...traversal,
    ...bidding,
    ...kernel.link(links, scope),
    ...kernel.link(vcAllocation, { ...scope, ...routeStage, ...bidding, vcAllocator }),
    ...kernel.link(terminals, scope),
    switchAllocator,
  });
  return { state, step: kernel.compile(step) };
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type is this very list
function layOut(
  { topology, router, classes }: Network,
  shape: Shape,
  lookup: LookupArrays,
  allocate: Allocate,
) {
  const { allPorts, terminals, vcs, vcBits, switchDelay } = shape;
  const longestLink = topology.links.reduce((most, link) => Math.max(most, link.delay), INJECTION_DELAY);
  const copies = Object.entries(lookup).map(([name, array]) => {
    return [
      name,
      array instanceof Int32Array ? allocate(Int32Array, array.length) : allocate(Uint16Array, array.length),
    ];
  });
  return {
    state: allocateState(shape, classes.length, allocate),
    lookup: Object.fromEntries(copies) as LookupArrays,
    flits: allocateWheel(
      2 * (switchDelay + router.delays.traversal + longestLink) + 1,
      2 * allPorts,
      allocate,
    ),
    credits: allocateWheel(switchDelay + longestLink + router.delays.credit, allPorts * vcs, allocate),
    routes: allocateWheel(shape.routingDelay + 1, terminals * vcs, allocate),
    grants: allocateWheel(shape.grantDelay, terminals * vcs, allocate),
    vcArbiters: allocateArbiters(router.vcAllocator, terminals << vcBits, terminals * vcs * vcs, allocate),
    switchArbiters: allocateArbiters(
      router.switchAllocator,
      terminals * router.inputSpeedup,
      terminals * vcs,
      allocate,
    ),
  };
}

function checkSize({ allPorts, vcBits, inputSpeedup, maxPackets, flitBits }: Shape, bytes: number): void {
  const hint = 'use fewer nodes or virtual channels, or shorter buffers';
  const megabytes = Math.ceil(bytes / 2 ** 20);
  if (megabytes > MAX_HEAP_MEGABYTES)
    throw new SizeError(
      `simulating this network takes ${megabytes} MB, and the limit is ${MAX_HEAP_MEGABYTES}`,
      hint,
    );
  if (allPorts * Math.max(2 ** vcBits, inputSpeedup) >= MAX_ARBITERS)
    throw InputError.of(`this network has more than ${MAX_ARBITERS} virtual channels`, hint);
  if (maxPackets * 2 ** flitBits > 2 ** 31)
    throw InputError.of('this network has too much buffer space to simulate packets this long', hint);
}

function wire({ topology, router }: Network, state: State): void {
  const { nodes, ports, terminals, vcBits, switchDelay } = state;
  const { traversal, credit } = router.delays;
  const connect = (output: number, input: number, flitDelay: number, creditDelay: number): void => {
    state.downstream[output] = input;
    state.flitLeap[output] = (input - output) << vcBits;
    state.creditLeap[input] = (output - input) << vcBits;
    state.flitSlots[output] = 2 * flitDelay + Number(input >= terminals);
    state.creditDelay[input] = creditDelay;
  };
  for (const { from, fromPort, to, toPort, delay } of topology.links)
    connect(
      from * ports + fromPort,
      to * ports + toPort,
      switchDelay + traversal + delay,
      switchDelay + delay + credit,
    );
  for (let node = 0; node < nodes; node++) {
    const local = node * ports + ports - 1;
    connect(terminals + node, local, INJECTION_DELAY, switchDelay + 1);
    connect(
      local,
      terminals + node,
      switchDelay + traversal + EJECTION_LINK_DELAY,
      1 + EJECTION_LINK_DELAY + credit,
    );
  }
}

function reset({ topology, classes, faults, run }: Network, state: State): void {
  state.credits.fill(state.depth);
  state.unheld.fill(bitRange(0, state.vcs - 1));
  for (const array of [state.laneFlit, state.laneChannel, state.laneLastVc, state.accepting]) array.fill(-1);
  state.classFirstVc.set(classes.map((each) => each.firstVc));
  state.classVcs.set(classes.map((each) => each.vcs));
  state.working.set(workingPorts(topology, faultyLinksAt(faults, 0)));
  if (!state.usesCoin) return;
  state.lfsrStates.set(lfsrStates());
  for (let node = 0; node < state.nodes; node++) state.lfsrPhase[node] = lfsrPhase(run.seed, node);
}
