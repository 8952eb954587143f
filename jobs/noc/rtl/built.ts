import { type Diagnostic } from '../../../spec/diagnostics.js';
import { SizeError } from '../../../spec/limits.js';
import type { Module } from '../../../spec/netlist/netlist.js';
import type { Network } from '../../../spec/network/network.js';
import type { Topology } from '../../../spec/network/topology.js';
import type { WormholeOptions } from '../../../synth/noc/wormhole/blueprint.js';
import { resetStyle } from '../../circuit/reset.js';
import type { JobContext, JobResult } from '../../job.js';
import type { OptionValues } from '../../schema.js';
import type { NOC_RTL } from './schema.js';

export type RtlOptions = OptionValues<typeof NOC_RTL.options>;

/** A network as hardware, whatever its kind of router. */
export interface BuiltNetwork {
  readonly kind: 'wormhole' | 'tdm' | 'tdma';
  /** Such as `4×4 mesh, xy routing`. */
  readonly title: string;
  readonly module: Module;
  /** Each is an instance in `module`. Equal routers share their module. */
  readonly routers: readonly { readonly name: string; readonly module: Module }[];
  /** Set if the routers are its nodes, in order. */
  readonly topology?: Topology;
  /** The links that are never used. */
  readonly faulty?: ReadonlySet<number>;
  /** The module `noc_tb`. */
  readonly testbench: string;
  /** Sentences for the reader, such as what was proved. */
  readonly notes: readonly string[];
  /** More keys for `--json`. */
  readonly summary: object;
  readonly diagnostics: readonly Diagnostic[];
}

/** Gives a result in place of a network that it refuses to build. */
export type NetworkBuilder = (
  inputs: readonly string[],
  options: RtlOptions,
  context: JobContext,
) => Promise<BuiltNetwork | JobResult>;

export const PACKETS_PER_NODE = 8;
const LIMITS = { nodes: 4096, channels: 256 };

export function hardwareStyle(options: RtlOptions): WormholeOptions {
  return { style: options.ports, showsSource: options.outSrc, reset: resetStyle(options) };
}

/** A router's allocator grows with the square of its channels. */
export function checkSize({ topology, router }: Network): void {
  if (topology.nodes > LIMITS.nodes)
    throw new SizeError(
      `this network has ${topology.nodes} nodes, and at most ${LIMITS.nodes} are built as Verilog`,
    );
  if (topology.ports * router.vcs > LIMITS.channels)
    throw new SizeError(
      `a router with ${topology.ports} ports of ${router.vcs} virtual channels is too large to build: the limit is ${LIMITS.channels} channels`,
    );
}
