// The plain data that a slot table's and a placement's figures are drawn from.
import type { TopologyView } from '../network/view.js';

export interface ChannelRow {
  readonly source: number;
  readonly destination: number;
  readonly slots: number;
  readonly hops: number;
  readonly bandwidth: number;
  readonly required?: number;
  readonly worstLatency: number;
}

export interface RunRow {
  readonly status: string;
  readonly latency: number | null;
  readonly maxLatency: number | null;
  readonly accepted: number;
}

export interface TdmView {
  readonly title: string;
  readonly period: number;
  readonly lowerBound: number;
  readonly bottleneck: string;
  readonly topology: TopologyView;
  /** The names of a router's ports. The last is the local one. */
  readonly ports: readonly string[];
  /** By link. */
  readonly wires: readonly { readonly toPort: number; readonly delay: number }[];
  readonly channels: readonly ChannelRow[];
  readonly packets: readonly {
    readonly slot: number;
    readonly flits: number;
    readonly channel: number;
    readonly links: readonly number[];
  }[];
  readonly comparison?: { readonly tdm: RunRow; readonly wormhole: RunRow };
}

export interface MappingView {
  readonly title: string;
  readonly cost: number;
  readonly optimal: boolean;
  readonly lowerBound: number;
  readonly topology: TopologyView;
  readonly tasks: readonly { readonly name: string; readonly node: number }[];
  readonly edges: readonly {
    readonly from: number;
    readonly to: number;
    readonly bandwidth: number;
    readonly hops: number;
  }[];
}
