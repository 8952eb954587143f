import type { Fabric } from './fabric.js';

const NAMES = [
  'flitsSent',
  'vcBids',
  'vcGrants',
  'vcBusyStalls',
  'switchWaits',
  'residence',
  'flitsReceived',
  'flitsDropped',
] as const;

/** The kernel counts in 32 bits, which the fullest buffers cannot overflow in this many cycles. */
export const COLLECTION_INTERVAL = 2 ** 13;

/** The kernel's counts, as `kernel/state.ts` describes them. Here `residence` is in flit-cycles. */
export type Counts = Readonly<Record<(typeof NAMES)[number], Float64Array>>;

export function total(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

export class Counters {
  /** Over the cycles in which `isMeasuring` was set. */
  readonly measured: Counts;
  measuredCycles = 0;
  /** Over the whole run, up to the last collection. */
  flitHops = 0;
  flitsReceived = 0;
  private isMeasuring = true;
  private collectedAt = 0;

  constructor(private readonly fabric: Fabric) {
    this.measured = Object.fromEntries(
      NAMES.map((name) => [name, new Float64Array(fabric.state[name].length)]),
    ) as Counts;
  }

  setMeasuring(isMeasuring: boolean): void {
    this.collect();
    this.isMeasuring = isMeasuring;
  }

  forgetMeasured(): void {
    this.collect();
    for (const name of NAMES) this.measured[name].fill(0);
    this.measuredCycles = 0;
  }

  /** Takes the kernel's counts and zeroes them. */
  collect(): void {
    const { state, now } = this.fabric;
    if (now === this.collectedAt) return;
    // The flits in a buffer count as leaving now, and as arriving again.
    this.addResidents(now);
    for (let port = 0; port < state.terminals; port++) this.flitHops += state.flitsSent[port];
    for (let node = 0; node < state.nodes; node++) this.flitsReceived += state.flitsReceived[node];
    for (const name of NAMES) {
      const [sums, counts] = [this.measured[name], state[name]];
      if (this.isMeasuring) for (let index = 0; index < counts.length; index++) sums[index] += counts[index];
      counts.fill(0);
    }
    this.addResidents(-now);
    if (this.isMeasuring) this.measuredCycles += now - this.collectedAt;
    this.collectedAt = now;
  }

  private addResidents(cycle: number): void {
    const { occupancy, residence, vcBits } = this.fabric.state;
    for (let channel = 0; channel < occupancy.length; channel++)
      residence[channel >> vcBits] += Math.imul(occupancy[channel], cycle);
  }
}
