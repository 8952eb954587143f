// The circuit to prove: the one that was synthesised, or Verilog with its ports.
import type { ControllerHint, Subject } from '../../checkers/prove/subject.js';
import { Diagnostics } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { flatten } from '../../spec/netlist/flatten.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import { readYosysWords } from '../../spec/netlist/yosys-words.js';
import type { Source } from '../../spec/source.js';
import type { Design, Part } from '../../synth/design.js';
import type { JobContext } from '../job.js';
import { throughYosys } from '../verilog.js';
import { yosys } from '../yosys.js';

export function synthesisedSubject({ reference, network, parts, rtl }: Design): Subject {
  const { module, gates, done } = rtl;
  const controllers = parts.map(hintOf);
  return { system: reference, module: flatten(module), gates, done, taps: network?.taps, controllers };
}

function hintOf(part: Part): ControllerHint {
  if (part.kind === 'pipeline') return { register: '', states: [] };
  const { machine, registerOf } = part.binding;
  const nameOf = ({ name }: Signal): string => [...part.path, name].join('.');
  const states = machine.states.map((state) => {
    const { phases, region } = state;
    const arms = phases.flatMap(({ end }) => (end.kind === 'select' ? end.arms : []));
    const events = [
      ...phases.flatMap((phase) => phase.events),
      ...[...arms, ...region.interrupts].map(({ event }) => event),
    ];
    const homes = region.parameters.flatMap((value) => {
      const signal = part.rtl.registerSignals.get(registerOf.get(value)!);
      return signal ? { variable: value.span.start, register: nameOf(signal) } : [];
    });
    return {
      actions: events.map(({ span }) => span.start),
      homes: machine.entries.get(region) === state ? homes : undefined,
    };
  });
  return { register: nameOf(part.rtl.state), states };
}

export async function verilogSubject(
  { reference, rtl }: Design,
  source: Source,
  context: JobContext,
  wanted: readonly string[] = [],
): Promise<Subject & { wires: ReadonlyMap<string, Signal> }> {
  const diagnostics = new Diagnostics(source);
  const { clock, reset, name, ports: expected } = rtl.module;
  const strobes = rtl.gates.flatMap(({ strobe }) => strobe?.name ?? []);
  const read = await elaborate(name, diagnostics, context);
  const { module, ports, wires, unknowns, powerUp } = readYosysWords(read, diagnostics, clock.name, [
    ...strobes,
    ...wanted,
  ]);

  const start = Math.max(0, source.text.search(new RegExp(`\\bmodule\\s+${module.name}\\b`)));
  const header = { start, end: start + 'module'.length };
  const hint = `the ports are those that 'weft synth' makes with the same options: ${expected.map(({ signal }) => signal.name).join(', ')}`;
  for (const { signal, direction } of expected) {
    const port = ports.get(signal.name);
    const wanted = `an ${direction} '${signal.name}' of ${count(signal.width, 'bit')}`;
    if (!port) diagnostics.fatal(header, `module ${module.name} lacks ${wanted}`, hint);
    else if (port.direction !== direction || (port.signal.width !== signal.width && signal !== clock))
      diagnostics.fatal(
        header,
        `module ${module.name} needs ${wanted}, not an ${port.direction} of ${count(port.signal.width, 'bit')}`,
      );
  }
  for (const [portName, { direction }] of ports)
    if (direction === 'input' && !expected.some(({ signal }) => signal.name === portName))
      diagnostics.fatal(header, `the specification has no gate for the input '${portName}'`, hint);

  const own = (signal: Signal): Signal => ports.get(signal.name)!.signal;
  const bitNamed = (wire: string): Signal | undefined =>
    wires.get(wire)?.width === 1 ? wires.get(wire) : undefined;
  const gates = rtl.gates.map((gate) => ({
    ...gate,
    data: gate.data && own(gate.data),
    handshake: gate.handshake && { valid: own(gate.handshake.valid), ready: own(gate.handshake.ready) },
    strobe: gate.strobe && bitNamed(gate.strobe.name),
  }));
  const foreign = { reset: own(reset.signal), activeLow: reset.activeLow, unknowns, powerUp };
  return { system: reference, module, gates, done: own(rtl.done), foreign, wires };
}

/** The top is the module with the specification's name, or else the one that no other uses. */
function elaborate(
  name: string,
  diagnostics: Diagnostics,
  context: JobContext,
): ReturnType<typeof yosys.toWords> {
  return throughYosys(diagnostics, context, (design, signal) =>
    yosys
      .toWords({ ...design, top: name }, signal)
      .catch((error: Error) =>
        error.message.includes(`${name}' not found`) ? yosys.toWords(design, signal) : Promise.reject(error),
      ),
  );
}
