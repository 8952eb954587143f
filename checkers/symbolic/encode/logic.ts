// The combinational logic of a flat module, as words of diagrams.
import { FALSE, not } from '../../../solvers/bdd/bdd.js';
import * as words from '../../../solvers/bdd/words.js';
import type { Gates, Word } from '../../../solvers/bdd/words.js';
import {
  walkNet,
  type Module,
  type Net,
  type Operator,
  type Register,
  type Signal,
} from '../../../spec/netlist/netlist.js';

function signalsIn(net: Net): Signal[] {
  const signals: Signal[] = [];
  walkNet(net, (part) => {
    if (part.kind === 'signal' || part.kind === 'slice')
      signals.push(part.kind === 'slice' ? part.signal : part);
  });
  return signals;
}

/** Every result stays held until the caller releases it. */
export class Logic {
  private readonly values: Map<Signal, Word>;
  private readonly drivers: ReadonlyMap<Signal, Net>;

  /** `sources` has the registers and the inputs. An input that it lacks is 0. */
  constructor(
    private readonly bdd: Gates,
    { wires }: Module,
    sources: ReadonlyMap<Signal, Word>,
  ) {
    this.values = new Map(sources);
    this.drivers = new Map(wires.map(({ signal, value }) => [signal, value]));
  }

  /** Works out only the wires that the net reads. */
  valueOf(net: Net): Word {
    const { bdd, values, drivers } = this;
    const missing = (own: Net): Signal[] =>
      signalsIn(own).filter((signal) => drivers.has(signal) && !values.has(signal));
    for (const stack = missing(net); stack.length > 0;) {
      const signal = stack.at(-1)!;
      const needed = missing(drivers.get(signal)!);
      if (needed.length > 0) stack.push(...needed);
      else if (!values.has(stack.pop()!)) {
        const mark = bdd.mark();
        values.set(signal, this.evaluate(drivers.get(signal)!));
        bdd.release(mark, values.get(signal));
      }
    }
    return this.evaluate(net);
  }

  /** A register's value after the clock edge. */
  nextOf({ signal, writes }: Register): Word {
    return writes.reduce(
      (kept, { enable, value }) => words.select(this.bdd, this.valueOf(enable)[0], this.valueOf(value), kept),
      this.valueOf(signal),
    );
  }

  private evaluate(net: Net): Word {
    switch (net.kind) {
      case 'signal':
        return this.values.get(net) ?? words.constant(0, net.width);
      case 'constant':
        return words.constant(net.value, net.width);
      case 'slice':
        return this.evaluate(net.signal).slice(net.low, net.low + net.width);
      case 'read':
        throw new Error('memories must be turned into registers first');
      case 'operation':
        return operate(
          this.bdd,
          net.operator,
          net.operands.map((operand) => this.evaluate(operand)),
        );
    }
  }
}

function operate(bdd: Gates, operator: Operator, operands: readonly Word[]): Word {
  const [a, b, c] = operands;
  switch (operator) {
    case 'not':
      return a.map(not);
    case 'neg':
      return words.subtract(bdd, words.constant(0, a.length), a);
    case 'and':
    case 'or':
    case 'xor':
      return operands.reduce((left, right) => left.map((bit, i) => bdd[operator](bit, right[i])));
    case 'add':
      return words.add(bdd, a, b);
    case 'sub':
      return words.subtract(bdd, a, b);
    case 'mul':
      return words.multiply(bdd, a, b);
    case 'udiv':
      return words.divide(bdd, a, b).quotient;
    case 'urem':
      return words.divide(bdd, a, b).remainder;
    case 'shl':
      return words.shiftDown(bdd, a.toReversed(), b, FALSE).toReversed();
    case 'lshr':
    case 'ashr':
      return words.shiftDown(bdd, a, b, operator === 'ashr' ? a.at(-1)! : FALSE);
    case 'eq':
      return [words.equal(bdd, a, b)];
    case 'ult':
      return [words.less(bdd, a, b)];
    case 'slt':
      return [words.less(bdd, words.biased(a), words.biased(b))];
    case 'mux':
      return words.select(bdd, a[0], b, c);
    case 'concat':
      return operands.toReversed().flat();
  }
}
