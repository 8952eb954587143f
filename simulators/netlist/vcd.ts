import { LimitError } from '../../spec/diagnostics.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import type { NetlistSimulator } from './simulator.js';

const PERIOD = 10;
const MAX_MEGABYTES = 400;

/** Records the ports and registers as a value change dump, with a clock period of 10 ns. */
export class VcdRecorder {
  private readonly signals: readonly Signal[];
  private readonly codes: readonly string[];
  private readonly last: bigint[] = [];
  private readonly parts: string[];
  private length = 0;
  private cycles = 0;

  constructor(private readonly simulator: NetlistSimulator) {
    const { name, ports, registers } = simulator.module;
    this.signals = [...new Set([...ports, ...registers].map(({ signal }) => signal))];
    this.codes = this.signals.map((_, i) => identifierCode(i));
    const variables = this.signals.map(
      ({ name: label, width }, i) =>
        `$var wire ${width} ${this.codes[i]} ${label}${width > 1 ? ` [${width - 1}:0]` : ''} $end\n`,
    );
    this.parts = [
      '$version Weft $end\n$timescale 1ns $end\n',
      `$scope module ${name} $end\n`,
      ...variables,
      '$upscope $end\n$enddefinitions $end\n',
    ];
  }

  /** Records one cycle from its rising edge. The simulator must be settled. */
  sample(): void {
    const { signals, codes, last } = this;
    // The clock is the first signal.
    const changes = [`#${this.cycles * PERIOD}\n1${codes[0]}\n`];
    for (let i = 1; i < signals.length; i++) {
      const value = this.simulator.get(signals[i]);
      if (value === last[i]) continue;
      last[i] = value;
      changes.push(signals[i].width === 1 ? `${value}${codes[i]}\n` : `b${value.toString(2)} ${codes[i]}\n`);
    }
    changes.push(`#${this.cycles++ * PERIOD + PERIOD / 2}\n0${codes[0]}\n`);
    const text = changes.join('');
    this.parts.push(text);
    if ((this.length += text.length) > MAX_MEGABYTES * 1e6)
      throw new LimitError(`the waveform passed ${MAX_MEGABYTES} MB in cycle ${this.cycles}`);
  }

  text(): string {
    return `${this.parts.join('')}#${this.cycles * PERIOD}\n1${this.codes[0]}\n`;
  }
}

/** In base 94, with the printable characters as digits. */
function identifierCode(index: number): string {
  return (
    (index >= 94 ? identifierCode(Math.floor(index / 94) - 1) : '') + String.fromCharCode(33 + (index % 94))
  );
}
