import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net, Signal } from '../../spec/netlist/netlist.js';
import { and, arithmetic, constant, equal, HIGH, less, not, or } from '../../spec/netlist/nets.js';
import type { Value } from '../flow/values.js';
import type { Phase, State } from '../schedule/machine.js';
import type { Storage } from './storage.js';

function delaysOf({ events, end }: Phase): Value[] {
  return [...events.map(({ delay }) => delay), end.kind === 'select' ? end.delay : undefined].filter(
    (delay) => delay !== undefined,
  );
}

/** Times every `wait`. It counts the cycles of a step, and stops at the step's longest delay. */
export class Timer {
  private readonly count?: Signal;
  private readonly counting: Net[] = [];
  /** Where a step has one delay the count stops exactly there, and a test for equality is enough. */
  private readonly severalDelays = new Set<State>();

  /** Whether a step may go on after its delay, so that the count has to stay where it is. */
  private holds = false;

  constructor(
    private readonly builder: ModuleBuilder,
    private readonly storage: Storage,
    states: readonly State[],
  ) {
    let width = 0;
    for (const state of states) {
      const delays = new Set(state.phases.flatMap(delaysOf));
      if (delays.size > 1) this.severalDelays.add(state);
      for (const { type } of delays) width = Math.max(width, type.width);
    }
    if (width > 0)
      this.count = builder.register(builder.signal('waited', width, 'the cycles that this step has waited'));
  }

  /** High once the delay has passed in a phase that is `active`. `endsStep` if nothing else is waited for. */
  elapsed({ state }: Phase, active: Net, delay: Value | undefined, endsStep: boolean): Net {
    if (!delay) return HIGH;
    this.holds ||= !endsStep;
    const count = this.count!;
    const target = this.builder.resize(this.storage.readIn(state, delay), count.width, false);
    const elapsed = this.builder.share(
      'wait_over',
      this.severalDelays.has(state) ? not(less(count, target, false)) : equal(count, target),
    );
    this.counting.push(and(active, not(elapsed)));
    return elapsed;
  }

  /** Whether the count moves. Ask once every wait is known. */
  get waiting(): Net {
    return this.builder.share('waiting', this.builder.any('waiting', this.counting));
  }

  finish(stepEnds: Net, interrupted: Net): void {
    const { builder, count } = this;
    if (!count) return;
    const { waiting, holds } = this;
    builder.write(count, holds ? waiting : HIGH, arithmetic('add', count, constant(1, count.width)));
    builder.write(count, holds ? stepEnds : or(not(waiting), interrupted), constant(0, count.width));
  }
}
