// The plain data that the figures of a verification and of a repair are drawn from.
import type { VerdictName } from '../../spec/lts/verdict.js';
import type { BlockedRow, FaultView, TopologyView } from './view.js';

export interface Table {
  readonly headings: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
  /** How many of the first columns are text, and not figures. */
  readonly textColumns: number;
}

export interface Finding {
  readonly property: string;
  readonly verdict: VerdictName | 'possible';
  readonly detail: string;
}

/** A packet's time in one buffer: from its head's leaving for it until its tail's leaving it. */
export interface Stay {
  /** Absent at a source or a sink. */
  readonly link?: number;
  readonly node: number;
  readonly from: number;
  readonly until?: number;
}

export interface StoryPacket {
  /** Absent if it is the only one. */
  readonly number?: number;
  readonly source: number;
  readonly destination: number;
  /** Whether it is at fault in the last step. */
  readonly isStuck: boolean;
  readonly stays: readonly Stay[];
}

export interface Step {
  readonly time: number;
  readonly text: string;
}

/** A witness, step by step. */
export interface Story {
  readonly kind: 'deadlock' | 'livelock' | 'unroutable' | 'undecided' | 'drops';
  readonly summary: string;
  readonly faulty: readonly number[];
  readonly failedRouters: readonly number[];
  readonly packets: readonly StoryPacket[];
  readonly steps: readonly Step[];
  /** The links of the cycle or the loop. */
  readonly marked: readonly number[];
  readonly blocked?: readonly BlockedRow[];
  /** A deadlock's injections and stalls. */
  readonly script?: Table;
}

/** How much harm the failure of each link and router does. Those that do none are left out. */
export interface Criticality {
  readonly caption: string;
  readonly unit: string;
  readonly links: readonly (readonly [link: number, harm: number])[];
  readonly routers: readonly (readonly [node: number, harm: number])[];
  readonly tables: readonly Table[];
}

export interface CaseRow {
  readonly name: string;
  readonly links: readonly number[];
  readonly routers: readonly number[];
  readonly outcome: string;
  readonly lostPairs: number;
}

export interface ProofView {
  readonly title: string;
  readonly verdict: VerdictName;
  readonly reason: string;
  readonly topology: TopologyView;
  /** Absent if the file's format has no faults. */
  readonly faults?: readonly FaultView[];
  readonly failedRouters: readonly number[];
  readonly cases: number;
  readonly affected: Readonly<Record<'failing' | 'drops' | 'undecided', { cases: number; pairs: number }>>;
  /** A single case has findings, and a campaign has shares. */
  readonly findings?: readonly Finding[];
  readonly shares?: Table;
  readonly notes: readonly string[];
  readonly stories: readonly Story[];
  readonly criticality?: Criticality;
  readonly drops: Table;
  /** For each turn that can drop, the link that it turns into. */
  readonly dropLinks: readonly { readonly link: number; readonly cases: number }[];
  /** The first of the cases that fail or are undecided. */
  readonly caseRows: readonly CaseRow[];
}

export interface RemedyView {
  readonly kind: 'table' | 'settings' | 'forbid-turns' | 'add-channels';
  readonly text: string;
  /** What to add to the command line. */
  readonly overrides: string;
  /** Those that it forbids, or changes channels at. Each is a link and the one that follows it. */
  readonly turns?: readonly (readonly [number, number])[];
  readonly turnsInWords?: string;
}

export interface RepairView {
  readonly title: string;
  readonly verdict: 'holds' | 'fails';
  readonly reason: string;
  readonly diagnosis: string;
  readonly topology: TopologyView;
  readonly faults: readonly FaultView[];
  readonly table: RemedyView;
  readonly costs: Table;
  readonly tableCost: {
    readonly meanHops: number;
    readonly bound: number;
    readonly saturation?: number | null;
  };
  /** By link, its flits per cycle when each node sends one, spread evenly. */
  readonly loads: readonly number[];
  readonly remedies: readonly RemedyView[];
}
