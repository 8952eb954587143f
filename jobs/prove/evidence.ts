// A counterexample as a waveform, a value change dump and a testbench.
import type { Counterexample } from '../../checkers/prove/refute/hunt.js';
import type { Subject } from '../../checkers/prove/subject.js';
import type { WaveField, WaveformView, WaveSignal } from '../../figures/circuit/view.js';
import { VcdWriter } from '../../simulators/netlist/vcd.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import type { Circuit } from '../../spec/netlist/ports.js';
import { scalarsOf } from '../../spec/process/types.js';
import { printReplay } from '../../synth/formal/replay.js';

export interface Evidence {
  readonly waveform: WaveformView;
  readonly vcd: string;
  readonly testbench: string;
}

interface Trace {
  readonly name: string;
  readonly key: string;
  readonly signal: Signal;
  readonly fields: readonly WaveField[];
  /** The trace of the `valid` without which it means nothing. */
  readonly valid?: Trace;
  readonly values: bigint[];
}

const MAX_REGISTERS = 100;

/** `circuit` names the ports. */
export function gatherEvidence(subject: Subject, circuit: Circuit, counterexample: Counterexample): Evidence {
  const ports = new Map<Signal, Trace>();
  const watch = (
    named: Signal,
    signal: Signal,
    key: string,
    fields: WaveField[] = [],
    valid?: Trace,
  ): Trace => ports.set(named, { name: named.name, key, signal, fields, valid, values: [] }).get(named)!;
  circuit.gates.forEach(({ name, direction, handshake, data, types }, gate) => {
    const own = subject.gates[gate];
    const [valid] = handshake
      ? (['valid', 'ready'] as const).map((part) =>
          watch(handshake[part], own.handshake![part], `gate ${name}`),
        )
      : [];
    const fields = types.flatMap(scalarsOf).map((type) => ({
      width: type.width,
      signed: type.signed,
      members: type.kind === 'enum' ? type.members : undefined,
    }));
    if (data)
      watch(
        data,
        own.data!,
        `${direction} ${data.name}`,
        data.width === 1 && !handshake ? [] : fields,
        valid,
      );
  });
  watch(circuit.done, subject.done, 'state DONE');
  const shown = new Set([...ports.values()].map(({ signal }) => signal));
  const registers = subject.module.registers
    .filter(({ signal }) => !shown.has(signal) && !/^net(_?\d+)?$/.test(signal.name))
    .slice(0, MAX_REGISTERS)
    .map(({ signal }): Trace => {
      const { name, width } = signal;
      return {
        name,
        key: `register ${name}`,
        signal,
        fields: width > 1 ? [{ width, signed: false }] : [],
        values: [],
      };
    });

  const traces = [...ports.values(), ...registers];
  const vcd = new VcdWriter(
    subject.module.name,
    traces.map(({ name, signal: { width } }) => ({ name, width })),
    circuit.module.clock.name,
  );
  counterexample.replay((simulator) => {
    for (const { signal, values } of traces) values.push(simulator.get(signal));
    vcd.sample((i) => traces[i].values.at(-1));
  });
  const cycles = traces[0].values.length;
  return {
    waveform: { cycles, cut: false, omitted: 0, stimuli: [], signals: traces.map(changesOf) },
    vcd: vcd.text(),
    testbench: printReplay(circuit, subject.module.name, (port) => ports.get(port)!.values, counterexample),
  };
}

function changesOf({ name, key, fields, signal, valid, values }: Trace): WaveSignal {
  const shown = values.map((value, cycle) => (valid?.values[cycle] === 0n ? undefined : value));
  const cycles = [...shown.keys()].filter((cycle) => cycle === 0 || shown[cycle] !== shown[cycle - 1]);
  const words = cycles.flatMap((cycle) =>
    Array.from({ length: Math.ceil(signal.width / 32) }, (_, i) =>
      Number(BigInt.asUintN(32, (shown[cycle] ?? 0n) >> BigInt(32 * i))),
    ),
  );
  const idle = Uint8Array.from(cycles, (cycle) => Number(shown[cycle] === undefined));
  return { name, key, fields, cycles: Uint32Array.from(cycles), words: Uint32Array.from(words), idle };
}
