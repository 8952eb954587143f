// What `weft noc tdm --json` and `weft noc map --json` print. Their keys are a promise.
import type { StoredPacket } from '../../spec/tdm/table-file.js';

type Coordinates = readonly number[];

export interface ChannelSummary {
  readonly source: Coordinates;
  readonly destination: Coordinates;
  readonly slots: number;
  readonly hops: number;
  /** In flits per slot, or in the application's unit if it has a `link-bandwidth`. */
  readonly bandwidth: number;
  readonly required?: number;
  readonly worstLatency: number;
}

export interface ComparedRun {
  readonly status: string;
  readonly latency: number | null;
  readonly maxLatency: number | null;
  readonly accepted: number;
}

export interface TdmSummary {
  readonly period: number;
  readonly lowerBound: number;
  readonly optimal: boolean;
  /** What sets the lower bound, in words. */
  readonly bottleneck: string;
  readonly cyclic: boolean;
  readonly pipelined: boolean;
  readonly names?: readonly string[];
  readonly channels: readonly ChannelSummary[];
  readonly packets: readonly StoredPacket[];
  readonly comparison?: { readonly tdm: ComparedRun; readonly wormhole: ComparedRun };
}

export interface MappingSummary {
  readonly cost: number;
  readonly optimal: boolean;
  /** The cost if every edge took one hop. */
  readonly lowerBound: number;
  readonly size: readonly number[];
  readonly placement: Readonly<Record<string, Coordinates>>;
}
