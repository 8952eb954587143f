// One clock cycle of the whole network. Each phase visits only the channels that have work, in all routers.
import type { Allocation } from './allocator.js';
import type { Links } from './links.js';
import type { RoutingStage } from './routing.js';
import type { State } from './state.js';
import type { Crossbar, SwitchBidding } from './switch.js';
import type { Terminals } from './terminals.js';
import type { VcAllocation, VcGrants } from './vc-allocation.js';

type Phases = Links & RoutingStage & VcGrants & VcAllocation & Crossbar & SwitchBidding & Terminals;
type Scope = State & Phases & { readonly switchAllocator: Allocation };

/** `step` returns the number of packets that ended, which `finished` lists. */
export function cycle(scope: Scope): { step(now: number): number } {
  const { finishedCount, droppingCount, switchAllocator } = scope;
  const { receiveCredits, receiveFlits, activateHeads, routeHeads, allocateVcs, dropFlits } = scope;
  const { bidForSwitch, moveFlits, injectFlits, ejectFlits } = scope;

  function step(now: number): number {
    finishedCount[0] = 0;
    receiveCredits(now);
    activateHeads(now);
    receiveFlits(now);
    routeHeads(now);
    // Channels are allocated before the switch, so one that a tail frees is granted in the next cycle.
    allocateVcs(now);
    if (droppingCount[0] > 0) dropFlits(now);
    bidForSwitch(now);
    switchAllocator.allocate(now);
    moveFlits(now);
    injectFlits(now);
    ejectFlits(now);
    return finishedCount[0];
  }

  return { step };
}
