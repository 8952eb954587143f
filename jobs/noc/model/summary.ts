// What `weft noc model --json` prints.
import type { Diagnostic } from '../../../spec/diagnostics.js';
import type { VerdictName } from '../../../spec/lts/verdict.js';
import type { Architecture } from '../../../spec/network/model/architecture.js';
import type { PacketKind } from '../../../spec/network/model/packets.js';
import { linkName } from '../../../spec/network/names.js';
import { hopsFrom } from '../../../spec/network/topology.js';
import type { CaseResult, Property } from './case.js';

/** One affected case. */
export interface Entry {
  readonly faults: readonly string[];
  readonly witness: {
    /** The model's labels. Those from `loop` on repeat for ever. */
    readonly trace: readonly string[];
    readonly loop?: number;
    /** The links that the trace's packets cross, in order. */
    readonly links: readonly string[];
    /** In a deadlock: the processes that hold a packet. */
    readonly blocked?: readonly string[];
  };
  /** For drops: every such event that can happen. */
  readonly events?: readonly string[];
  /** For a route failure: whether the faults leave some node no way to another. */
  readonly cut?: boolean;
}

export interface PropertySummary {
  readonly name: string;
  readonly verdict: VerdictName;
  /** The number of cases in which it fails, and in which it is unknown. */
  readonly fails: number;
  readonly unknown: number;
  readonly reason?: string;
}

export interface ModelSummary extends Readonly<Record<Exclude<Property, 'delivery'>, readonly Entry[]>> {
  readonly verdict: VerdictName;
  readonly packets: PacketKind;
  /** Fewer than `possibleCases` if a `limit` ended the job. */
  readonly cases: number;
  readonly possibleCases: number | string;
  readonly limit?: string;
  readonly properties: readonly PropertySummary[];
  readonly runs: number;
  /** The cases whose deadlock verdict came from minimisation, and the states of the largest graph on the way. */
  readonly minimised: number;
  readonly largest: number;
  readonly assumptions: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** A trace that only abstract packets are known to have makes no entry. */
export function entryOf(faults: readonly number[], result: CaseResult, key: Property): Entry | undefined {
  const { architecture, findings, drops } = result;
  const { verdict, witness: own } = findings[key];
  const witness = (verdict === 'fails' ? own : undefined) ?? (key === 'drops' ? drops.at(0) : undefined);
  if (!witness) return undefined;
  const named = (links: readonly number[]): string[] =>
    links.map((link) => linkName(architecture.topology, link));
  return {
    faults: named(faults),
    witness: {
      trace: witness.trace,
      loop: witness.loop,
      links: named(witness.links),
      blocked: key === 'deadlock' ? witness.holders : undefined,
    },
    events: key === 'drops' ? drops.map(({ trace }) => trace.at(-1)!).sort() : undefined,
    cut: key === 'unroutable' ? isCut(architecture) : undefined,
  };
}

function isCut({ topology, faulty }: Architecture): boolean {
  return [...Array(topology.nodes).keys()].some((node) =>
    hopsFrom(topology, node, (link) => !faulty.includes(link)).includes(-1),
  );
}
