// A system's specification: its cores side by side, with a bounded queue for each flow.
//
// It is written as text and read back, so the text that a user exports is the very model that is checked, and that the
// circuit's runs are confirmed against.
import { Diagnostics, InputError } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import type { Place } from '../../spec/network/reading.js';
import { Assembler } from '../../spec/process/assembler.js';
import type { System } from '../../spec/process/model.js';
import { readSpecification } from '../../spec/process/read.js';
import { Source } from '../../spec/source.js';
import { listed, LotosWriter } from '../../spec/system/lotos-writer.js';
import { flowGates, type Endpoint, type Flow } from '../../spec/system/system.js';
import { footprintOf } from '../concurrent/footprint.js';
import { taskOf } from '../concurrent/network.js';
import { defineQueue } from '../concurrent/queues.js';
import type { SystemPlan } from './plan.js';
import { commitmentsOf } from './refinement.js';

export interface SystemSpecification {
  /** Its gates are the ports, and then the two of each flow that shows. */
  readonly system: System;
  /** Where the construct at an offset of its text was first written. */
  readonly origins: ReadonlyMap<number, Place>;
}

export function specificationOf(
  plan: SystemPlan,
  shows: (flow: Flow) => boolean = (flow) => flow.visible,
): SystemSpecification {
  const { cores, flows, ports } = plan;
  const writer = new LotosWriter();
  const { data } = writer;
  const gates = cores.map((): string[] => []);
  const bind = ({ core, gate }: Endpoint, name: string): void => {
    gates[core][gate] = name;
    // The members of enumerations that labels can show claim their names first.
    for (const type of cores[core].design.rtl.gates[gate].types) data.type(type);
  };
  for (const port of ports) bind(port, port.name);
  for (const flow of flows) flowGates(flow).forEach((name, i) => bind(i === 0 ? flow.from : flow.to, name));
  const [coreNames, flowNames] = [cores, flows].map((all) => all.map(({ name }) => writer.claim(name)));
  const topName = writer.claim(plan.name);

  const results = cores.map(({ design: { system } }) => footprintOf(taskOf(system, system.top.gates)).exit);
  const calls = cores.map(({ design }, core) => {
    const { reference: system } = design;
    const sent = new Set(flows.flatMap(({ from }) => (from.core === core ? from.gate : [])));
    const origin = `${design.system.top.name} in ${design.system.specification.source.name}`;
    // A circuit ends without waiting for the other cores, and then heeds no alternative or interrupt.
    writer.write(
      { name: coreNames[core], system, commits: commitmentsOf(system, sent), results: results[core] },
      [`The core ${cores[core].name}: ${origin}.`, ...design.assumptions].join(' '),
    );
    const args = system.top.parameters.map(({ type }, i) => data.constant(type, system.args[i], type));
    return `${coreNames[core]}${gates[core].length > 0 ? ` [${gates[core].join(', ')}]` : ''}${listed(args)}`;
  });
  const queues = flows.map((flow, i) => {
    const { name, place, types, depth } = flow;
    const assembler = new Assembler(place.source);
    const to = { name: flowNames[i], span: place.span };
    defineQueue(assembler, { to, types, depth }, results.every(Boolean) ? [] : undefined);
    const comment = `The flow ${name}: a queue of up to ${count(depth, 'event')}.`;
    writer.write({ name: flowNames[i], system: assembler.system(), place }, comment);
    return `${flowNames[i]} [${flowGates(flow).join(', ')}]`;
  });

  const visible = [...ports.map(({ name }) => name), ...flows.filter(shows).flatMap(flowGates)];
  const hidden = flows.filter((flow) => !shows(flow)).flatMap(flowGates);
  const sideBySide = (parts: readonly string[]): string => `  (    ${parts.join('\n   ||| ')})`;
  const heading = [
    `-- The specification of ${plan.fileName.replace(/[\p{Cc}\u2028\u2029]/gu, ' ')}, written by Weft.`,
    ...data.declarations,
    '',
    `specification ${topName} [${visible.join(', ')}]`,
    'behaviour',
    ...(hidden.length > 0 ? [`  hide ${hidden.join(', ')} in`] : []),
    sideBySide(calls),
    ...(flows.length > 0 ? [`  |[${flows.flatMap(flowGates).join(', ')}]|`, sideBySide(queues)] : []),
    'where',
  ].join('\n');
  return {
    system: readBack(new Source(`${plan.name}.lotos`, `${heading}${writer.text}endspec\n`)),
    origins: new Map([...writer.origins].map(([offset, place]) => [heading.length + offset, place])),
  };
}

function readBack(source: Source): System {
  try {
    const specification = readSpecification(new Diagnostics(source));
    return { specification, top: specification.processes[0], args: [] };
  } catch (error) {
    throw error instanceof InputError
      ? new Error(`the system's specification is wrong:\n${error.message}`)
      : error;
  }
}
