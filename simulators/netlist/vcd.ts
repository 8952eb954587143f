import { LimitError } from '../../spec/diagnostics.js';
import type { Quantity } from '../../spec/lts/state-space.js';
import type { NetlistSimulator } from './simulator.js';

const PERIOD = 10;
const MAX_MEGABYTES = 400;

/** Writes a value change dump with a step of 10 ns. With the name of a `clock`, each step is a cycle of that. */
export class VcdWriter {
  private readonly codes: readonly string[];
  private readonly last: (bigint | undefined)[] = [];
  private readonly parts: string[];
  private length = 0;
  private cycles = 0;

  constructor(
    scope: string,
    private readonly variables: readonly Pick<Quantity, 'name' | 'width' | 'indices'>[],
    private readonly clock?: string,
    comment?: string,
  ) {
    const all = clock === undefined ? variables : [{ name: clock, width: 1 }, ...variables];
    // Spaces part the words of a dump, and a `$` starts a command.
    const word = (name: string): string => name.replace(/[^!-~]|^\$|^$/g, '_');
    this.codes = variables.map((_, i) => identifierCode(i + all.length - variables.length));
    this.parts = [
      '$version Weft $end\n$timescale 1ns $end\n',
      comment ? `$comment ${comment} $end\n` : '',
      `$scope module ${word(scope)} $end\n`,
      ...all.map(
        ({ name, width, indices = [width - 1, 0] }, i) =>
          `$var wire ${width} ${identifierCode(i)} ${word(name)}${width > 1 ? ` [${indices.join(':')}]` : ''} $end\n`,
      ),
      '$upscope $end\n$enddefinitions $end\n',
    ];
  }

  /** Records one step. A variable without a value is `x`. */
  sample(valueOf: (variable: number) => bigint | undefined): void {
    const { variables, codes, last } = this;
    const changes = [this.edge(0, 1)];
    for (let i = 0; i < variables.length; i++) {
      const value = valueOf(i);
      if (value === last[i] && this.cycles > 0) continue;
      last[i] = value;
      const { width } = variables[i];
      const digits = value === undefined ? 'x' : BigInt.asUintN(width, value).toString(2);
      changes.push(width === 1 ? `${digits}${codes[i]}\n` : `b${digits} ${codes[i]}\n`);
    }
    if (this.clock !== undefined) changes.push(this.edge(PERIOD / 2, 0));
    this.cycles++;
    const text = changes.join('');
    this.parts.push(text);
    if ((this.length += text.length) > MAX_MEGABYTES * 1e6)
      throw new LimitError(`the waveform passed ${MAX_MEGABYTES} MB in cycle ${this.cycles}`);
  }

  text(): string {
    return this.parts.join('') + this.edge(0, 1);
  }

  private edge(offset: number, level: number): string {
    return `#${this.cycles * PERIOD + offset}\n${this.clock === undefined ? '' : `${level}${identifierCode(0)}\n`}`;
  }
}

/** Records a simulator's ports and registers. */
export class VcdRecorder {
  private readonly writer: VcdWriter;
  private readonly read: (variable: number) => bigint;

  constructor(simulator: NetlistSimulator) {
    const { name, ports, registers } = simulator.module;
    const [clock, ...signals] = new Set([...ports, ...registers].map(({ signal }) => signal));
    this.writer = new VcdWriter(name, signals, clock.name);
    this.read = (i) => simulator.get(signals[i]);
  }

  /** Records one cycle from its rising edge. The simulator must be settled. */
  sample(): void {
    this.writer.sample(this.read);
  }

  text(): string {
    return this.writer.text();
  }
}

/** In base 94, with the printable characters as digits. */
function identifierCode(index: number): string {
  return (
    (index >= 94 ? identifierCode(Math.floor(index / 94) - 1) : '') + String.fromCharCode(33 + (index % 94))
  );
}
