// The search for a plan: flows are booked one by one, and one that finds no room goes first the next time.
import type { Effort } from '../../solvers/effort.js';
import type { Random } from '../../spec/random.js';
import { lcm, MAX_TICKS, type TdmaSystem, type Wheel } from '../../spec/tdma/system.js';
import type { Arcs } from './arcs.js';
import { Plan, type Need, type Style } from './plan.js';
import { loopTime, prompts, releases, spacing } from './traffic.js';

/** In slots. */
const LONGEST_PERIOD = 4096;
const PLAIN_PERIODS = { tried: 256, kept: 5 };
/** A flow is given spare time while its planned latency is above this share of its limit. */
const COMFORT = 0.8;

interface Candidate {
  readonly plan: Plan;
  readonly needs: readonly Need[];
  order: number[];
}

export class Aligner {
  /** By flow, how often it found no room. */
  readonly setbacks: number[];
  private readonly pitch: number;
  private readonly spacings: readonly number[];
  /** By flow, those whose arrivals set its core going. */
  private readonly prompts: readonly (readonly number[])[];

  constructor(
    private readonly system: TdmaSystem,
    private readonly grain: number,
    private readonly random: Random,
    private readonly effort: Effort,
    /** Plans for a core to answer as its packets arrive, or else never to wait for them, not to send at any time. */
    private readonly isHopeful: boolean,
  ) {
    this.setbacks = system.flows.map(() => 0);
    this.pitch = grain * Math.ceil(system.hopTime / grain);
    this.prompts = system.flows.map(({ from }) => prompts(system.cores[from]));
    this.spacings = system.flows.map((_, flow) => spacing(system, flow));
  }

  /** Wheels on which each flow waits at most its share `patience` of what its limits allow. */
  search(patience: readonly number[]): (Wheel | undefined)[] | undefined {
    const { system, grain, random, effort } = this;
    const candidates = this.periods(patience).map((period): Candidate => {
      const needs = system.flows.map((_, flow) => ({
        releases: releases(system, flow, period),
        ...this.slacks(flow, patience[flow], period),
      }));
      const order = [...needs.keys()].sort((a, b) => needs[a].firstSlack - needs[b].firstSlack);
      return { plan: new Plan(system, period, grain, random, effort), needs, order };
    });
    for (let round = 0; candidates.length > 0; round++) {
      const style = {
        mayWait: round % 4 >= 2,
        isTidy: round % 2 === 0,
        whim: round < 4 ? 0 : random.fraction() ** 2,
      };
      for (const candidate of candidates) {
        if (!effort.spend(system.flows.length)) return undefined;
        const { plan, needs, order } = candidate;
        plan.bookings.fill(undefined);
        const need = (flow: number): Need =>
          this.isHopeful ? { ...needs[flow], releases: this.hopedReleases(plan, flow) } : needs[flow];
        const failed = this.promptsFirst(order).find((flow) => !plan.cover(flow, need(flow), style));
        // Moving one flow's slots would move the times at which the next is sent.
        if (failed === undefined)
          return this.isHopeful ? plan.wheels() : this.shareSpareTime(plan, needs, style);
        this.setbacks[failed]++;
        candidate.order = order
          .filter((flow) => flow !== failed)
          .toSpliced(random.below(1 + (order.indexOf(failed) >> 1)), 0, failed);
      }
    }
    return undefined;
  }

  private promptsFirst(order: readonly number[]): number[] {
    const sorted = new Set<number>();
    for (const stack = order.toReversed(), seen = new Set<number>(); stack.length > 0;) {
      const flow = stack.at(-1)!;
      if (seen.has(flow) || !this.isHopeful) sorted.add(stack.pop()!);
      else stack.push(...this.prompts[flow].filter((prompt) => !seen.has(prompt)));
      seen.add(flow);
    }
    return [...sorted];
  }

  private hopedReleases(plan: Plan, flow: number): Arcs {
    const { system, pitch } = this;
    return releases(system, flow, plan.period, (received, entry) => {
      const lastSlots = this.prompts[flow].includes(received)
        ? plan.bookings[received]?.slots.at(-1)
        : undefined;
      return (
        lastSlots?.list.map(([start, end]) => [start + system.hopTime, end - pitch + system.hopTime]) ?? [
          entry,
        ]
      );
    });
  }

  private transit(flow: number): number {
    return (this.system.flows[flow].route.length - 1) * this.pitch + this.system.hopTime;
  }

  private slacks(flow: number, patience: number, period = MAX_TICKS): Omit<Need, 'releases'> {
    const { flows, hopTime } = this.system;
    const slack = Math.floor(patience * (flows[flow].latency - this.transit(flow)));
    return {
      slack,
      firstSlack: Math.min(slack, Math.floor(patience * (this.spacings[flow] - hopTime)), period),
    };
  }

  /** Periods in step with the cores, and the multiples of a slot that waste least on flows that send at any time. */
  private periods(patience: readonly number[]): number[] {
    const { system, grain, pitch } = this;
    const intervals = lcm([grain, ...system.flows.map((flow) => flow.interval)]);
    const loops = system.cores.map((core) => loopTime(system, core) || 1);
    const gaps = system.flows.map((_, flow) =>
      Math.max(1, Math.floor(this.slacks(flow, patience[flow]).firstSlack / pitch)),
    );
    const crowding = (slots: number): number => {
      const taken = system.routers.map(() => 0);
      system.flows.forEach(({ route }, flow) =>
        route.forEach((router) => (taken[router] += Math.ceil(slots / gaps[flow]))),
      );
      return Math.max(...taken) / slots;
    };
    const plain = Array.from({ length: PLAIN_PERIODS.tried }, (_, index) => index + 1)
      .map((slots) => ({ slots, cost: crowding(slots) + slots / 500 }))
      .sort((a, b) => a.cost - b.cost)
      .slice(0, PLAIN_PERIODS.kept)
      .map(({ slots }) => slots * pitch);
    const inStep = [intervals, lcm([grain, ...loops]), lcm([intervals, ...loops]), 2 * intervals];
    const fits = (period: number): boolean =>
      period >= pitch && period <= Math.min(LONGEST_PERIOD * pitch, MAX_TICKS);
    const isShort = (period: number): boolean => period <= 128 * pitch;
    return [...new Set([...inStep.filter(isShort), ...plain, ...inStep])].filter(fits);
  }

  /** Books the flows that are nearest to their limits again with less slack, for as long as there is room. */
  private shareSpareTime(plan: Plan, needs: readonly Need[], style: Style): (Wheel | undefined)[] {
    const wait = (flow: number): number => plan.bookings[flow]!.longestWait;
    const strain = (flow: number): number =>
      (this.transit(flow) + wait(flow)) / this.system.flows[flow].latency;
    for (const hopeful = new Set(needs.keys()); hopeful.size > 0;) {
      const flow = [...hopeful].reduce((a, b) => (strain(b) > strain(a) ? b : a));
      if (strain(flow) <= COMFORT) break;
      const slack = Math.floor(0.75 * wait(flow));
      const need = { ...needs[flow], slack, firstSlack: Math.min(slack, needs[flow].firstSlack) };
      const tries = [style, ...Array<Style>(3).fill({ ...style, whim: 0.3 })];
      if (slack < this.pitch || !tries.some((each) => plan.cover(flow, need, each))) hopeful.delete(flow);
    }
    return plan.wheels();
  }
}
