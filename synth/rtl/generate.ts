import { ModuleBuilder, type ResetStyle } from '../../spec/netlist/builder.js';
import type { Renaming } from '../../spec/netlist/names.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import type { Circuit } from '../../spec/netlist/ports.js';
import type { Source } from '../../spec/source.js';
import type { Binding, DataRegister, Unit } from '../bind/binding.js';
import { Labels } from '../flow/notation.js';
import type { Memory } from '../flow/values.js';
import { SECTIONS } from './context.js';
import { Controller } from './controller.js';
import { declarePorts, fixedPortNames, type PortStyle } from './ports.js';
import { Storage } from './storage.js';
import { Transfers } from './transfers.js';
import { Units } from './units.js';

export interface RtlOptions {
  readonly reset: ResetStyle;
  readonly ports: PortStyle;
  /** Adds the port `resting`, for a module that is one of several. */
  readonly resting?: boolean;
}

/** A circuit, and what its parts are called. */
export interface Rtl extends Circuit {
  readonly labels: Labels;
  /** Holds the index of the machine's current state, or the number of states once the process has ended. */
  readonly state: Signal;
  /** High while nothing will change unless a handshake fires. */
  readonly resting?: Signal;
  readonly registerSignals: ReadonlyMap<DataRegister, Signal>;
  readonly unitNames: ReadonlyMap<Unit, string>;
  readonly memoryNames: ReadonlyMap<Memory, string>;
  readonly renamings: readonly Renaming[];
}

export function generateRtl(name: string, source: Source, binding: Binding, options: RtlOptions): Rtl {
  const { states, schedule } = binding.machine;
  const { flow } = schedule;
  const builder = new ModuleBuilder(name, options.reset, fixedPortNames(flow.gates, options.ports));
  const labels = new Labels(flow.gates);
  const context = { builder, binding, labels, source };
  for (const title of Object.values(SECTIONS)) builder.section(title, () => undefined);

  const { done, gates: ports } = declarePorts(builder, flow.gates, options.ports);
  const storage = new Storage(context);
  const controller = new Controller(context, storage, ports);
  const units = builder.section(SECTIONS.datapath, () => new Units(context, storage, controller));
  controller.finish(done);
  new Transfers(context, storage, controller, units, ports).build();

  const resting = options.resting
    ? builder.port('output', builder.signal('resting', 1, 'only a handshake can change anything'))
    : undefined;
  if (resting) builder.section(SECTIONS.ports, () => builder.assign(resting, controller.resting(done)));

  const gates = ports.map((port, i) =>
    port.handshake ? port : { ...port, strobe: controller.handshakes[i].fires },
  );
  const module = builder.finish(
    [],
    gates.flatMap(({ strobe }) => strobe ?? []),
  );
  const decidesByTime = states.some(
    ({ phases, region }) => region.interrupts.length > 0 || phases.some(({ end }) => end.kind === 'select'),
  );
  const timingSensitive = decidesByTime || gates.some(({ handshake }) => !handshake);
  return {
    module,
    gates,
    done,
    timingSensitive,
    labels,
    state: controller.state,
    resting,
    registerSignals: storage.signals,
    unitNames: units.names,
    memoryNames: units.memoryNames,
    renamings: builder.renamings,
  };
}
