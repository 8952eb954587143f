export interface FlowFigures {
  readonly source: number;
  readonly destination: number;
  readonly packets: number;
  readonly flits: number;
  readonly latency: number;
  readonly maxLatency: number;
}

/** Every pair of a 16×16 network, and more. Uniform traffic on 64×64 has 16 million. */
export const MAX_FLOWS = 2 ** 18;

const [KEY, PACKETS, FLITS, LATENCY, MAX_LATENCY, FIELDS] = [0, 1, 2, 3, 4, 5];

/** Figures per source and destination, for the first `MAX_FLOWS` pairs seen. An open-addressing table. */
export class FlowTable {
  isComplete = true;
  private readonly records: Float64Array;
  private readonly mask: number;
  private size = 0;

  constructor(private readonly nodes: number) {
    // Multiplying by an odd number permutes the slots, so a table with room for every pair never collides.
    this.mask = Math.min(2 * MAX_FLOWS, 2 ** Math.ceil(Math.log2(nodes ** 2))) - 1;
    this.records = new Float64Array(FIELDS * (this.mask + 1));
  }

  add(source: number, destination: number, flits: number, latency: number): void {
    const { records, mask } = this;
    const key = source * this.nodes + destination + 1;
    let slot = Math.imul(key, 0x9e3779b1) & mask;
    while (records[FIELDS * slot + KEY] !== key && records[FIELDS * slot + KEY] !== 0)
      slot = (slot + 1) & mask;
    const at = FIELDS * slot;
    if (records[at + KEY] === 0) {
      this.isComplete = this.size < MAX_FLOWS;
      if (!this.isComplete) return;
      records[at + KEY] = key;
      this.size++;
    }
    records[at + PACKETS]++;
    records[at + FLITS] += flits;
    records[at + LATENCY] += latency;
    records[at + MAX_LATENCY] = Math.max(records[at + MAX_LATENCY], latency);
  }

  /** The `limit` flows with the highest mean latency, the highest first. */
  slowest(limit: number): FlowFigures[] {
    const { records, nodes } = this;
    const meanAt = (at: number): number => records[at + LATENCY] / records[at + PACKETS];
    const used: number[] = [];
    for (let at = 0; at < records.length; at += FIELDS) if (records[at + KEY] !== 0) used.push(at);
    const least = Float64Array.from(used, meanAt).sort()[Math.max(0, used.length - limit)];
    return used
      .filter((at) => meanAt(at) >= least)
      .sort((a, b) => meanAt(b) - meanAt(a) || records[a + KEY] - records[b + KEY])
      .slice(0, limit)
      .map((at) => ({
        source: Math.floor((records[at + KEY] - 1) / nodes),
        destination: (records[at + KEY] - 1) % nodes,
        packets: records[at + PACKETS],
        flits: records[at + FLITS],
        latency: meanAt(at),
        maxLatency: records[at + MAX_LATENCY],
      }));
  }
}
