// The logic where the two sides of a parallel operator share a gate.
import type { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Net, Signal } from '../../spec/netlist/netlist.js';
import { and, equal, HIGH, mux, not, or } from '../../spec/netlist/nets.js';
import type { Type } from '../../spec/process/types.js';

/** One end of a handshake, which has yet to hear from the other. */
export interface End {
  readonly direction: 'input' | 'output';
  readonly types: readonly Type[];
  /** An output's `valid` or an input's `ready`; for a level gate, its strobe. */
  readonly offer: Net;
  /** What an output sends. */
  readonly data?: Net;
  /** Call it once, with the other end's offer and, for an input, its data. */
  answer(offer: Net, data?: Net): void;
}

const offerName = (name: string, { direction }: End): string =>
  `${name}_${direction === 'output' ? 'valid' : 'ready'}`;

/** A rendezvous: each side sees the other's offer only together with that of whoever is further out. */
export function rendezvous(builder: ModuleBuilder, name: string, a: End, b: End): End {
  const sender = [a, b].find(({ direction }) => direction === 'output');
  const agree = a.data && b.data ? builder.wire(`${name}_agreed`, equal(a.data, b.data)) : HIGH;
  return {
    ...(sender ?? a),
    offer: builder.label(`${name}_met`, and(a.offer, b.offer, agree)),
    answer(outer, data = sender?.data) {
      a.answer(and(outer, b.offer, agree), data);
      b.answer(and(outer, a.offer, agree), data);
    },
  };
}

/** Either side alone. When both offer, they take turns. */
export function arbiter(builder: ModuleBuilder, name: string, a: End, b: End): End {
  const turn: Signal = builder.register(builder.signal(`${name}_turn`, 1, 'the second side wins a tie'));
  const second = builder.wire(`${name}_second`, and(b.offer, or(turn, not(a.offer))));
  const offer = builder.wire(offerName(name, a), or(a.offer, b.offer));
  return {
    ...a,
    offer,
    data: a.data && builder.label(`${name}_data`, mux(second, b.data!, a.data)),
    answer(outer, data) {
      // Neither answer reads its own side's offer, which for an input may depend on the answer.
      a.answer(and(outer, not(and(turn, b.offer))), data);
      b.answer(and(outer, or(turn, not(a.offer))), data);
      // An output that has been offered keeps its turn until it is taken.
      if (a.direction === 'output') builder.write(turn, offer, second);
      builder.write(turn, and(offer, outer), not(second));
    },
  };
}
