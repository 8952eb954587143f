// The places in which a packet can wait. Buffers are numbered: first the far end of each link, then each router's
// local input, which its source fills, then each sink. A channel is `buffer * vcs + vc`.
import { linkName, nodeName } from './names.js';
import { localPort, type Topology } from './topology.js';

export class BufferMap {
  readonly count: number;
  readonly firstSource: number;
  readonly firstSink: number;
  /** By buffer, the node that it is at, and the input port; a sink has the local one. */
  readonly node: Int32Array;
  readonly port: Int32Array;

  constructor(readonly topology: Topology) {
    const { links, nodes } = topology;
    this.firstSource = links.length;
    this.firstSink = links.length + nodes;
    this.count = links.length + 2 * nodes;
    const byBuffer = (value: (buffer: number) => number): Int32Array =>
      Int32Array.from({ length: this.count }, (_, buffer) => value(buffer));
    this.node = byBuffer((buffer) => links[buffer]?.to ?? (buffer - links.length) % nodes);
    this.port = byBuffer((buffer) => links[buffer]?.toPort ?? localPort(topology));
  }

  /** Where an output port leads from a buffer. From a sink it leads to the source, which sends the reply. */
  behind(buffer: number, outPort: number): number {
    const { outLink, ports } = this.topology;
    const node = this.node[buffer];
    if (outPort < ports - 1) return outLink[node * ports + outPort];
    return node + (buffer < this.firstSink ? this.firstSink : this.firstSource);
  }

  /** `x,y>x,y`, or `source x,y` or `sink x,y`. */
  name(buffer: number): string {
    if (buffer < this.firstSource) return linkName(this.topology, buffer);
    return `${buffer < this.firstSink ? 'source' : 'sink'} ${nodeName(this.topology, this.node[buffer])}`;
  }
}
