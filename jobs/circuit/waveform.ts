import type { WaveformView } from '../../figures/circuit/view.js';
import type { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import type { Circuit, GatePort } from '../../spec/netlist/ports.js';
import { formatValue, unpack } from '../../spec/process/types.js';

const MAX_CYCLES = 256;

type Probe = WaveformView['signals'][number] & {
  readonly values: (string | null)[];
  read(simulator: NetlistSimulator): string | null;
};

/** An event's values as the language writes them. */
export function formatData({ types }: GatePort, data: bigint): string {
  return unpack(types, data)
    .map((value, i) => formatValue(types[i], value))
    .join(':');
}

/** Records the first cycles of a run, for the report and the window. */
export class WaveformRecorder {
  private readonly probes: Probe[] = [];

  constructor({ gates, done }: Circuit) {
    const add = (name: string, group: string | undefined, bit: boolean, read: Probe['read']): unknown =>
      this.probes.push({ name, group, bit, values: [], read });
    for (const port of gates) {
      const { name, handshake, data } = port;
      for (const signal of handshake ? [handshake.valid, handshake.ready] : [])
        add(signal.name, name, true, (simulator) => `${simulator.get(signal)}`);
      if (data?.width === 1 && !handshake)
        add(data.name, name, true, (simulator) => `${simulator.get(data)}`);
      else if (data)
        add(data.name, name, false, (simulator) =>
          handshake && !simulator.get(handshake.valid) ? null : formatData(port, simulator.get(data)),
        );
    }
    add(done.name, undefined, true, (simulator) => `${simulator.get(done)}`);
  }

  sample(simulator: NetlistSimulator): void {
    if (this.probes[0].values.length < MAX_CYCLES)
      for (const probe of this.probes) probe.values.push(probe.read(simulator));
  }

  view(): WaveformView {
    return { signals: this.probes.map(({ name, group, bit, values }) => ({ name, group, bit, values })) };
  }
}
