// Turns a dependency cycle into a deadlock that the simulator runs into from reset, and makes it small.
import type { Deadlock } from '../../simulators/network/deadlock.js';
import { ScriptPlayer, type Script } from '../../simulators/network/script.js';
import { LimitError } from '../../spec/diagnostics.js';
import type { Network } from '../../spec/network/network.js';
import { longestDraft, type Drafter } from './drafts.js';

export interface DeadlockWitness extends Script {
  readonly deadlock: Deadlock;
}

/** Each script that is allowed may take about this many packet-cycles, so that large ones do not run for long. */
const WORK_PER_SCRIPT = 60_000;

const SECOND_TRY_SHARE = 0.15;
/** In packets for each buffer of the cycle. */
const SMALL = 2;

export class DeadlockSearch {
  private player?: ScriptPlayer;
  private routing?: Network['routing'];
  /** What is left of the effort, in scripts. */
  private effort = 0;
  private smallest?: DeadlockWitness;

  constructor(private readonly checkpoint: () => void) {}

  /** The network's faults must not change during a run. */
  play(network: Network, script: Script): DeadlockWitness | undefined {
    this.checkpoint();
    if (network.routing !== this.routing) this.player = new ScriptPlayer(network, longestDraft(network));
    this.routing = network.routing;
    const { deadlock, cycles } = this.player!.play(network, script);
    const active = Math.min(script.packets.length, network.topology.links.length * network.router.vcs);
    this.effort -= Math.max(1, (cycles * active) / WORK_PER_SCRIPT);
    const witness = deadlock && { packets: script.packets, stalls: script.stalls, deadlock };
    if (witness && witness.packets.length <= (this.smallest?.packets.length ?? Infinity))
      this.smallest = witness;
    return witness;
  }

  find(network: Network, drafter: Drafter, scripts: number): DeadlockWitness | undefined {
    this.smallest = undefined;
    try {
      this.search(network, drafter, scripts);
    } catch (error) {
      // A deadlock stands, even if there is no time left to make it small.
      if (!(error instanceof LimitError && this.smallest)) throw error;
    }
    return this.smallest;
  }

  private search(network: Network, drafter: Drafter, scripts: number): void {
    this.effort = scripts;
    for (let number = 0; this.effort > 0 && drafter.cycles.length > 0; number++) {
      const isFirst = !this.smallest;
      const found = this.play(network, drafter.draft(number));
      if (!found) continue;
      // A large witness is hard to read, so a little of what is left goes into looking for another.
      const left = Math.min(this.effort, scripts * SECOND_TRY_SHARE);
      if (isFirst) this.effort = scripts / 2;
      this.shrink(network, found);
      if (isFirst) this.effort = left;
      const { packets, deadlock } = this.smallest!;
      if (packets.length <= SMALL * deadlock.cycle.length) return;
    }
  }

  /** Leaves out whatever the deadlock does not need, in ever smaller pieces, and then hurries what is left. */
  private shrink(network: Network, found: DeadlockWitness): void {
    let best = found;
    const attempt = (change: Partial<Script>): boolean => {
      const witness = this.effort > 0 && this.play(network, { ...best, ...change });
      if (witness) best = witness;
      return Boolean(witness);
    };
    const thin = (key: keyof Script): void => {
      for (
        let size = best[key].length;
        size >= 1 && this.effort > 0;
        size = size > 1 ? Math.ceil(size / 2) : 0
      ) {
        for (let end = best[key].length; end > 0 && this.effort > 0; end -= size)
          attempt({ [key]: best[key].toSpliced(Math.max(0, end - size), Math.min(size, end)) });
      }
    };
    const earlier = (by: number): Script => ({
      packets: best.packets.map((packet) => ({ ...packet, cycle: Math.max(0, packet.cycle - by) })),
      stalls: best.stalls.flatMap((stall) =>
        stall.until > by ? { ...stall, from: Math.max(0, stall.from - by), until: stall.until - by } : [],
      ),
    });
    for (let before = Infinity; best.packets.length + best.stalls.length < before;) {
      before = best.packets.length + best.stalls.length;
      thin('packets');
      thin('stalls');
      for (let by = best.packets.at(-1)!.cycle; by >= 1; by >>= 1)
        if (best.packets.at(-1)!.cycle > 0) attempt(earlier(by));
    }
  }
}
