import type { FlitEvent } from '../../simulators/network/fabric.js';
import { LimitError } from '../../spec/diagnostics.js';
import { withCommas } from '../../spec/words.js';
import { portNames } from '../../spec/network/names.js';
import type { Topology } from '../../spec/network/topology.js';

const MAX_ROWS = 5_000_000;

/** The per-flit log as CSV. Within a cycle, rows go by packet and flit, so two logs compare line by line. */
export class FlitLog {
  private readonly chunks = ['cycle,event,packet,flit,flits,src,dst,node,port,vc\n'];
  private readonly ports: readonly string[];
  private cycle: FlitEvent[] = [];
  private rows = 0;

  constructor(topology: Topology) {
    this.ports = portNames(topology);
  }

  readonly add = (event: FlitEvent): void => {
    if (++this.rows > MAX_ROWS)
      throw new LimitError(`the flit log passed ${withCommas(MAX_ROWS)} rows; log a shorter run`);
    if (this.cycle[0]?.cycle !== event.cycle) this.flush();
    this.cycle.push(event);
  };

  text(): string {
    this.flush();
    return this.chunks.join('');
  }

  private flush(): void {
    const events = this.cycle.sort((a, b) => a.packet - b.packet || a.flit - b.flit);
    const lines = events.map(({ cycle, event, packet, flit, flits, source, destination, node, port, vc }) =>
      [cycle, event, packet, flit, flits, source, destination, node, this.ports[port], `${vc}\n`].join(),
    );
    this.chunks.push(lines.join(''));
    this.cycle = [];
  }
}
