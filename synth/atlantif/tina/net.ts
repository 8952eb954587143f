// A module as a time Petri net: a place for each position, and a transition for each move in each phase.
import { areNested } from '../../../checkers/atlantif/static/activation.js';
import type { Module, Value, Variable } from '../../../spec/atlantif/module.js';
import { valueText } from '../../../spec/atlantif/values.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { withCommas } from '../../../spec/words.js';
import { NetBuilder } from '../../../spec/petri/builder.js';
import { ARC_KINDS, between, MAX_TIME, type ArcKind, type PetriNet } from '../../../spec/petri/net.js';
import type { Rational } from '../../../spec/timed/rational.js';
import { isAlwaysActive, isEager, keepersOf, timeScale, warnOfCommonChanges } from '../caveats.js';
import { phasesOf, timersByPosition, type Timer } from './timers.js';
import { MAX_TRANSITIONS, Unfolding, type Move, type Position } from './unfold.js';
import { storeKey } from './values.js';

/** What a transition asks of one unit or variable, and does to it. */
interface Share extends Partial<Record<ArcKind, readonly string[]>> {
  readonly isDue?: boolean;
  /** The unit, if it is active. */
  readonly active?: number;
}

/** Warns wherever the net behaves differently from the module. Throws an `InputError` if there is no net. */
export function toPetriNet(module: Module, diagnostics: Diagnostics): PetriNet {
  warnOfCommonChanges(module, diagnostics, 'TINA');
  return new Translation(module, diagnostics).build();
}

class Translation {
  private readonly net = new NetBuilder();
  private readonly unfolding: Unfolding;
  private readonly timers: Map<Position, Timer[]>;
  private readonly scale: Rational;
  /** A position's own place, then those of its timers. */
  private readonly places = new Map<Position, string[]>();
  private readonly valuePlaces = new Map<Variable, Map<string, string>>();
  private readonly uses = new Map<string, number>();
  private readonly ranks = { lagging: [] as number[], prompt: [] as number[], moves: [] as number[] };
  private readonly written = new Set<string>();

  constructor(
    private readonly module: Module,
    private readonly diagnostics: Diagnostics,
  ) {
    this.unfolding = new Unfolding(module, diagnostics);
    this.timers = timersByPosition(module, this.unfolding.moves);
    const times = [...this.timers.values()].flat().map(({ time }) => time);
    this.scale = timeScale(times, module, diagnostics, 'TINA');
  }

  build(): PetriNet {
    const { module, net, unfolding, ranks } = this;
    net.name = module.name;
    net.labelsAreEvents = true;
    for (const known of unfolding.positions)
      for (const position of [...known.values()].sort((a, b) => a.state - b.state))
        this.addPosition(position);
    for (const unit of module.init)
      for (const place of this.places.get(unfolding.entry(unit, new Map()))!) net.place(place).tokens = 1;
    for (const [variable, values] of unfolding.handedOver) {
      const stem = `${module.units[variable.unit].name} ${variable.name}`;
      this.valuePlaces.set(
        variable,
        new Map(
          [...values.keys()].map((text) => [text, this.addPlace(text ? `${stem}=${text}` : `${stem} unset`)]),
        ),
      );
      net.place(this.valuePlace(variable, variable.initial)).tokens = 1;
    }
    for (const synchronizer of module.synchronizers)
      for (const move of unfolding.moves) if (move.synchronizer === synchronizer) this.addMove(move);
    const levels = [ranks.lagging, ranks.prompt, ranks.moves].filter(({ length }) => length > 0);
    net.priorities.push(...levels.slice(1).map((lower, at) => ({ higher: levels[at], lower })));
    return net.build();
  }

  private fresh(wanted: string): string {
    const { places, transitions } = this.net;
    let [name, uses] = [wanted, this.uses.get(wanted) ?? 1];
    while (places.has(name) || transitions.has(name)) name = `${wanted}_${++uses}`;
    this.uses.set(wanted, uses);
    return name;
  }

  private addPlace(wanted: string): string {
    return this.net.place(this.fresh(wanted)).name;
  }

  private valuePlace(variable: Variable, value: Value | undefined): string {
    return this.valuePlaces.get(variable)!.get(storeKey([value]))!;
  }

  private addPosition(position: Position): void {
    const { module, net, ranks } = this;
    const unit = module.units[position.unit];
    const state = unit.states[position.state];
    const values = position.store.map((value, at) =>
      value === undefined ? '' : ` ${module.variables[at].name}=${valueText(value)}`,
    );
    const named = (part: string): string => `${unit.name}_${state.name}${part}${values.join('')}`;
    const own = this.addPlace(named(''));
    const timerPlaces = (this.timers.get(position) ?? []).map(({ time, isPast, isPrompt }) => {
      const bound = Number(time.times(this.scale).numerator);
      if (bound > MAX_TIME)
        this.diagnostics.fatal(
          state.span,
          `a time in this state is over ${withCommas(MAX_TIME)} in the net`,
          'choose a larger unit of time',
        );
      const place = this.addPlace(named(`_${isPast ? 'until' : 'before'}_${bound}`));
      const transition = net.transition(this.fresh(named(`_${isPast ? 'past' : 'at'}_${bound}`)));
      transition.interval = { ...between(bound, isPrompt ? bound : Infinity), opensEarly: isPast };
      net.arc(transition.name, 'inputs', place);
      (isPrompt ? ranks.prompt : ranks.lagging).push(transition.index);
      return place;
    });
    this.places.set(position, [own, ...timerPlaces]);
  }

  /** Takes the unit's token and those of the timers that are still running, so that none is left behind. */
  private leaving(position: Position, phase: number): Share {
    const [own, ...timers] = this.places.get(position)!;
    return {
      inputs: [own, ...timers.slice(phase)],
      inhibitors: timers.slice(0, phase).slice(-1),
      active: position.unit,
    };
  }

  /** The ways in which a unit that takes no part can be found. */
  private onlooker(unit: number, { synchronizer, set }: Move): Share[] {
    if (set.some((member) => areNested(this.module, member, unit))) return [{}];
    const positions = [...this.unfolding.positions[unit].values()];
    const ownPlace = (position: Position): string => this.places.get(position)![0];
    const active = positions.flatMap((position): Share[] =>
      synchronizer.stop.includes(unit)
        ? this.places.get(position)!.map((_, phase) => this.leaving(position, phase))
        : [{ reads: [ownPlace(position)], active: unit }],
    );
    return isAlwaysActive(this.module, unit) ? active : [...active, { inhibitors: positions.map(ownPlace) }];
  }

  private addMove(move: Move): void {
    const { module, unfolding } = this;
    const { synchronizer, set, parts } = move;
    const { start, stop } = synchronizer;
    const writes = new Map(parts.flatMap((part) => part.writes));
    const handed = [...unfolding.handedOver].map(([variable, known]) => ({
      variable,
      known,
      keepers: keepersOf(module, variable, synchronizer, set),
      restarts: variable.initial !== undefined && start.includes(variable.unit),
    }));
    const touched = handed.filter(
      ({ variable, keepers, restarts }) =>
        keepers ||
        restarts ||
        writes.has(variable) ||
        start.some((unit) => unfolding.readsAtFirst(unit, variable)),
    );
    const watched = touched.flatMap(({ keepers = [] }) => keepers).filter((unit) => !start.includes(unit));
    const onlookers = [...new Set([...stop, ...watched])].filter((unit) => !set.includes(unit));
    const ofUnits = [
      ...parts.map(({ branch, target }) =>
        phasesOf(branch, this.timers.get(branch.position)!).map(({ phase, isDue }): Share => ({
          ...this.leaving(branch.position, phase),
          outputs: target && this.places.get(target),
          isDue,
        })),
      ),
      ...onlookers.map((unit) => this.onlooker(unit, move)),
    ];
    for (const shares of unfolding.product(ofUnits, synchronizer)) {
      const active = shares.flatMap((share) => share.active ?? []);
      if (active.some((a) => active.some((b) => areNested(module, a, b)))) continue;
      for (const before of unfolding.product(
        touched.map(({ known }) => [...known.values()]),
        synchronizer,
      )) {
        const after = new Map<Variable, Value | undefined>();
        const ofVariables = touched.map(({ variable, keepers, restarts }, at): Share => {
          const isFresh = restarts || keepers?.every((unit) => !active.includes(unit));
          after.set(variable, isFresh ? variable.initial : (writes.get(variable) ?? before[at]));
          return {
            inputs: [this.valuePlace(variable, before[at])],
            outputs: [this.valuePlace(variable, after.get(variable))],
          };
        });
        const started = start.map((unit): Share => ({
          outputs: this.places.get(unfolding.entry(unit, after))!,
        }));
        this.addTransition(move, [...shares, ...ofVariables, ...started]);
      }
    }
  }

  private addTransition({ synchronizer, values }: Move, shares: readonly Share[]): void {
    const { net } = this;
    const { gate, tag } = synchronizer;
    const event = [gate, ...values.map(valueText)].join(' !');
    const isForced = isEager(this.module, synchronizer) || shares.some(({ isDue }) => isDue);
    const arcs = ARC_KINDS.map((kind) => shares.flatMap((share) => share[kind] ?? []));
    const key = JSON.stringify([event, isForced, arcs]);
    if (this.written.has(key)) return;
    if (this.written.add(key).size > MAX_TRANSITIONS) this.unfolding.refuseSize(synchronizer);
    const transition = net.transition(this.fresh(event));
    if (tag === 'visible') transition.label = event;
    if (isForced) transition.interval = between(0, 0);
    ARC_KINDS.forEach((kind, at) => arcs[at].forEach((place) => net.arc(transition.name, kind, place)));
    this.ranks.moves.push(transition.index);
  }
}
