import { roundTime } from '../../simulators/tdma/run.js';
import { StuckFinder } from '../../simulators/tdma/stuck.js';
import { atMost, Dbm, UNBOUNDED } from '../../solvers/dbm.js';
import type { Limits } from '../../solvers/limits.js';
import { LimitError } from '../../spec/diagnostics.js';
import { MAX_TICKS, type TdmaSystem } from '../../spec/tdma/system.js';
import { momentsOf, ORIGIN, type Configuration, type Step } from './configuration.js';
import { ageAt, type FlowFindings } from './findings.js';
import { Footprint } from './footprint.js';
import { Semantics } from './semantics.js';
import { findStarvation } from './starvation.js';
import { ZoneGraph, type ZoneNode } from './zone-graph.js';
import { guarded, successor } from './zones.js';

/** Every behaviour of a system, as a graph of zones. */
export class Exploration {
  readonly semantics: Semantics;
  readonly graph: ZoneGraph;
  readonly flows: readonly FlowFindings[];
  readonly footprint: Footprint;
  /** By flow, the age past which a packet is no longer timed. Without it an endless wait would never be done with. */
  readonly horizons: readonly number[];
  private readonly stuck: StuckFinder;
  /** By flow, the age at which a blocked packet is next suspected of starving. */
  private readonly suspicions: number[];

  constructor(private readonly system: TdmaSystem) {
    this.semantics = new Semantics(system);
    const { layout, turn } = this.semantics;
    const initial = this.semantics.initial();
    const round = roundTime(system);
    this.graph = new ZoneGraph(initial, system.buffer);
    this.graph.add(initial, Dbm.zero(momentsOf(initial, ORIGIN).length));
    this.flows = system.flows.map(() => ({}));
    this.footprint = new Footprint(layout, turn);
    this.suspicions = system.flows.map((flow) => flow.latency);
    this.stuck = new StuckFinder(system, layout);
    this.horizons = system.flows.map(({ latency, route }) =>
      Math.min(2 * MAX_TICKS, latency + 2 * (system.buffer + 1) * (route.length + 1) * round),
    );
  }

  get hasFailed(): boolean {
    return this.flows.some(
      ({ slowest, overrun, stuck, lost }, flow) =>
        overrun || stuck || lost || (slowest && slowest.age!.bound > atMost(this.system.flows[flow].latency)),
    );
  }

  /**
   * `before` states were counted elsewhere. Once there is a failure, the search gives up at `patience` states.
   * What was found stays if a limit is hit.
   */
  run(limits: Limits, before = 0, patience = Infinity): void {
    const { graph, semantics } = this;
    for (let node = graph.take(); node; node = graph.take()) {
      for (const [index, step] of semantics.steps(node.configuration, node.zone).entries())
        this.take(node, step, index);
      limits.reached(before + graph.nodes, 0);
      limits.work(node.zone.size);
      if (graph.nodes > patience && this.hasFailed)
        throw new LimitError(`a search that has found a failure ends at ${patience} states`);
    }
  }

  private take(node: ZoneNode, step: Step, index: number): void {
    const enabled = guarded(node.zone, step);
    if (!enabled) return;
    const { event, next, at } = step;
    const zone = successor(enabled, step);
    if (event.kind === 'overrun') this.flows[event.flow].overrun ??= { node, step };
    if (event.kind === 'turn') this.inspect(node, step, enabled, zone);
    if (event.kind === 'arrive') {
      const findings = this.flows[event.packet.flow];
      const age = ageAt(enabled, at, event.packet.sent);
      if (age.bound !== UNBOUNDED && age.bound > (findings.slowest?.age!.bound ?? -1))
        findings.slowest = { node, step, age };
    }
    this.footprint.record(node.configuration, step, enabled);
    this.graph.add(next, zone, node, index);
  }

  /** Once a turn, stops timing the flows whose packets may be stuck or pass their horizon. A turn keeps the variables' order. */
  private inspect(node: ZoneNode, step: Step, before: Dbm, after: Dbm): void {
    const stuck = this.stuckPorts(node.configuration);
    node.configuration.ports.forEach(({ phase, packets }, port) => {
      for (const { flow, sent } of packets) {
        const [findings, age] = [this.flows[flow], ageAt(before, step.at, sent)];
        if (stuck.includes(port)) findings.stuck ??= { node, step };
        else if (age.bound > atMost(this.horizons[flow]) && age.bound !== UNBOUNDED)
          findings.lost ??= { node, step, age };
        const isSuspect =
          phase === 'blocked' && sent === packets[0].sent && age.bound > atMost(this.suspicions[flow]);
        if (isSuspect && !findings.stuck && !findings.lost) {
          findings.lost = findStarvation(this.semantics, node, port, this.horizons[flow]);
          this.suspicions[flow] = 1.5 * this.suspicions[flow] + 1;
        }
        if (findings.stuck || findings.lost) after.release(sent.variable);
      }
    });
  }

  private stuckPorts({ cores, ports, arrived }: Configuration): number[] {
    if (!ports.some((port) => port.phase === 'blocked')) return [];
    return this.stuck.stuckPorts({
      queue: (port) => ports[port].packets.map((packet) => packet.flow),
      arrived: (flow) => arrived[flow],
      doing: (core) => {
        const { phase, state, action } = cores[core];
        const { actions } = this.system.cores[core].states[state];
        return phase === 'entering' ? actions : actions.slice(action, action + 1);
      },
    });
  }
}
