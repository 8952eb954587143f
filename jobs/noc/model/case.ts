// The verdicts for one set of faults.
import type { CompositionStep } from '../../../checkers/compositional.js';
import type { Limits } from '../../../solvers/limits.js';
import type { Path } from '../../../spec/lts/state-space.js';
import type { VerdictName } from '../../../spec/lts/verdict.js';
import {
  architectureOf,
  PLAIN,
  type Architecture,
  type Design,
} from '../../../spec/network/model/architecture.js';
import { sendLabel } from '../../../spec/network/model/names.js';
import {
  hasDetours,
  hasWaysOut,
  lossesOf,
  withPackets,
  type Loss,
  type PacketKind,
} from '../../../spec/network/model/packets.js';
import { writeLoneFormulas } from '../../../spec/network/model/write-formulas.js';
import { writeModel } from '../../../spec/network/model/write-model.js';
import { limitReached } from '../../check/limits.js';
import { readModel, type Automata } from './automata.js';
import { isStuck, LoadedNetwork, type Hint, type Method } from './loaded.js';
import { LonePacket } from './lone.js';
import { witnessOf, type Witness } from './witness.js';

export const PROPERTIES = {
  deadlock: 'no deadlock',
  livelock: 'no livelock',
  unroutable: 'no route failure',
  drops: 'drops only where expected',
  delivery: 'delivery',
} as const;
export type Property = keyof typeof PROPERTIES;

export interface Finding {
  readonly verdict: VerdictName;
  /** Why it is unknown, or why it fails without a witness of its own. */
  readonly reason?: string;
  readonly witness?: Witness;
}

export interface CaseResult {
  readonly architecture: Architecture;
  readonly findings: Readonly<Record<Property, Finding>>;
  /** One for each `drop` event that can happen. It ends with that event. */
  readonly drops: readonly Witness[];
  /** The runs with one packet that were searched for a livelock. */
  readonly runs: number;
  readonly method?: Method;
  readonly steps: readonly CompositionStep[];
}

export interface Settings {
  readonly packets: PacketKind;
  readonly method: Method | 'auto';
  /** Whether the network has packets that are longer than a buffer. */
  readonly hasWorms?: boolean;
}

export const worst = (verdicts: readonly VerdictName[]): VerdictName =>
  (['fails', 'unknown'] as const).find((verdict) => verdicts.includes(verdict)) ?? 'holds';

const REASONS = {
  noDestination: 'an abstract packet has no destination, so nothing tells whether it got there',
  falseAlarm: 'abstract packets have this trace, but concrete ones may not',
  hidden:
    'none was found, but this abstraction takes another link in place of a route failure, and so proves nothing',
  worms: 'the model has none, but packets that are longer than a buffer can block each other in more ways',
  detour: 'a packet alone does not circle, but one that is refused time after time may',
};

/** The model is made from the design, unless its `text` is given. */
export function checkCase(
  design: Design,
  faulty: readonly number[],
  settings: Settings,
  limits: Limits,
  text?: string,
): CaseResult {
  const architecture = withPackets(architectureOf(design, faulty), settings.packets);
  const model = readModel(text ?? writeModel(architecture, settings.packets), limits);
  return new Examination(design, architecture, model, settings, limits).run();
}

class Examination {
  private readonly loaded: LoadedNetwork;
  private readonly drops: Witness[] = [];
  private lonePacket?: LonePacket;
  private runs = 0;

  constructor(
    private readonly design: Design,
    private readonly architecture: Architecture,
    private readonly model: Record<'loaded' | 'lone', Automata>,
    private readonly settings: Settings,
    private readonly limits: Limits,
  ) {
    this.loaded = new LoadedNetwork(model.loaded, architecture, limits);
  }

  run(): CaseResult {
    const { packets } = this.settings;
    const isAbstract = packets === 'abstract' || packets === 'first-abstract';
    const livelock = this.attempt(() => this.livelock(), !isAbstract);
    // A router can fail an abstract packet only where it fails some concrete one.
    const unroutable = this.attempt(() => this.unroutable(), true);
    const deadlock = this.attempt(() => this.deadlock(livelock), packets === 'concrete');
    const drops = this.attempt(() => this.unexpectedDrop(), packets === 'concrete');
    const premises = { deadlock, livelock, unroutable };
    const delivery: Finding = isAbstract
      ? { verdict: 'unknown', reason: REASONS.noDestination }
      : this.attempt(() => this.delivery(premises), true);
    const { method, steps } = this.loaded;
    const findings = { ...premises, drops, delivery };
    return { architecture: this.architecture, findings, drops: this.drops, runs: this.runs, method, steps };
  }

  /** `isExact` says whether a counterexample in this model means one with concrete packets. */
  private attempt(decide: () => Finding, isExact: boolean): Finding {
    try {
      const finding = decide();
      if (finding.verdict === 'fails' && !isExact)
        return { ...finding, verdict: 'unknown', reason: REASONS.falseAlarm };
      if (finding.verdict === 'holds' && this.settings.packets === 'first-abstract')
        return { verdict: 'unknown', reason: REASONS.hidden };
      return finding;
    } catch (error) {
      return { verdict: 'unknown', reason: limitReached(error, this.limits) };
    }
  }

  private get lone(): LonePacket {
    return (this.lonePacket ??= new LonePacket(this.model.lone, this.limits));
  }

  private finding(top: 'loaded' | 'lone', path: Path | undefined, isDeadlock = false): Finding {
    if (!path) return { verdict: 'holds' };
    if (isDeadlock && !isStuck(this.model[top].product, path)) throw new Error('a deadlock has a way out');
    return { verdict: 'fails', witness: witnessOf(this.architecture, this.model[top], path, isDeadlock) };
  }

  /** If it takes a circling packet to turn others into a deadlock, the whole never halts. Only pairs show that. */
  private deadlock(livelock: Finding): Finding {
    const mayBeMasked = livelock.verdict !== 'holds' && hasDetours(this.architecture);
    const path = this.loaded.deadlock(mayBeMasked ? 'pairwise' : this.settings.method);
    if (!path && this.settings.hasWorms && hasWaysOut(this.architecture))
      return { verdict: 'unknown', reason: REASONS.worms };
    return this.finding('loaded', path, true);
  }

  /** Other packets can only delay or drop a packet, so one alone takes every route, unless a refusal turns it. */
  private livelock(): Finding {
    const { architecture, design, settings, limits } = this;
    const livelocks = this.lone.livelocks(architecture.topology);
    this.runs = livelocks.length;
    const [shortest] = livelocks
      .flatMap((path) => path ?? [])
      .sort((a, b) => a.labels.length - b.labels.length);
    if (shortest || !hasDetours(architecture)) return this.finding('lone', shortest);
    const free = architectureOf(
      { ...design, router: { ...design.router, selection: 'credits' } },
      architecture.faulty,
    );
    const { lone } = readModel(writeModel(withPackets(free, settings.packets), settings.packets), limits);
    const mayCircle = new LonePacket(lone, limits).livelocks(free.topology).some(Boolean);
    return mayCircle ? { verdict: 'unknown', reason: REASONS.detour } : { verdict: 'holds' };
  }

  private unroutable(): Finding {
    const [path] = this.losses('fail', lossesOf(this.architecture, 'fail'));
    return this.finding('loaded', path);
  }

  private unexpectedDrop(): Finding {
    const expected = lossesOf(this.architecture, 'drop');
    for (const path of this.losses('drop', expected))
      this.drops.push(witnessOf(this.architecture, this.model.loaded, path));
    const witness = this.drops.find(({ trace }) => expected.every(({ label }) => label !== trace.at(-1)));
    return { verdict: witness ? 'fails' : 'holds', witness };
  }

  /** A path to each event on a gate that can happen. The `expected` ones only say which packets to try first. */
  private *losses(gate: string, expected: readonly Loss[]): Generator<Path> {
    const labels = new Set(this.loaded.conceivable().filter((label) => label.startsWith(`${gate} `)));
    const hints = new Map(expected.map((loss) => [loss.label, this.hintOf(loss)]));
    for (const label of new Set([...hints.keys(), ...labels])) {
      const path = labels.has(label) && this.loaded.pathTo(label, hints.get(label));
      if (path) yield path;
    }
  }

  /** The packets that keep an arbiter busy can come the same way as the one that it then refuses. */
  private hintOf({ source, packet, decisions }: Loss): Hint {
    const { topology, arbiters } = this.architecture;
    const bids = decisions.find(({ dropsIfBusy }) => dropsIfBusy)?.bids ?? [];
    return {
      sends: [packet, PLAIN].map((own) => sendLabel(topology, source, own)),
      busy: bids.map(({ arbiter }) => arbiters[arbiter]),
    };
  }

  /** A packet that is never stuck, never circles and always has a route leaves by `deliver` or by `drop`. */
  private delivery(premises: Partial<Record<Property, Finding>>): Finding {
    const failed = Object.entries(premises).filter(([, { verdict }]) => verdict !== 'holds');
    const verdict = worst(failed.map(([, finding]) => finding.verdict));
    const [cause] = failed.find(([, finding]) => finding.verdict === verdict) ?? [];
    const reason = cause && `it rests on '${PROPERTIES[cause as Property]}'`;
    if (verdict === 'fails') return { verdict, reason };
    const alone = this.lone.violation(writeLoneFormulas(this.settings.packets), PROPERTIES.delivery);
    if (alone) return this.finding('lone', alone);
    for (const label of this.loaded.conceivable()) {
      const [, node, packet] = /^deliver !(\S+) !(N\S+)$/.exec(label) ?? [];
      const path = node !== packet && this.loaded.pathTo(label);
      if (path) return this.finding('loaded', path);
    }
    return { verdict, reason };
  }
}
