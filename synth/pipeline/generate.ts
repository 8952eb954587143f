// A modulo schedule as a module.
import { ModuleBuilder } from '../../spec/netlist/builder.js';
import type { Renaming } from '../../spec/netlist/names.js';
import type { Net, Signal } from '../../spec/netlist/netlist.js';
import { and, HIGH, LOW, not, or, slice } from '../../spec/netlist/nets.js';
import type { Circuit, GatePort } from '../../spec/netlist/ports.js';
import type { Source } from '../../spec/source.js';
import { checkRanges } from '../bind/check-ranges.js';
import { findRanges } from '../bind/ranges.js';
import type { VisibleGate } from '../flow/flow.js';
import { Labels } from '../flow/notation.js';
import type { Value } from '../flow/values.js';
import type { RtlOptions } from '../rtl/generate.js';
import { declarePorts, fixedPortNames } from '../rtl/ports.js';
import { requireSound } from '../stages.js';
import type { Item, Operation } from './body.js';
import { PipelineEvents } from './events.js';
import type { ModuloSchedule } from './modulo.js';
import { STAGE_SECTION, Stages } from './stages.js';
import { PipelineUnits } from './units.js';
import { Values, type PipelineRegister } from './values.js';

export interface PipelineRtl extends Circuit {
  readonly labels: Labels;
  readonly resting?: Signal;
  /** By the flow's numbers for its gates. */
  readonly ports: ReadonlyMap<number, GatePort>;
  /** For each step, whether an iteration is in it. */
  readonly occupied: readonly Signal[];
  /** The data registers outside units. */
  readonly registers: readonly PipelineRegister[];
  readonly unitNames: ReadonlyMap<Operation, string>;
  readonly renamings: readonly Renaming[];
}

/** The module's outside. */
export interface Face {
  readonly name: string;
  readonly gates: readonly VisibleGate[];
  /** The gates that get ports. None is a level gate. */
  readonly used: readonly number[];
  /** The loop begins at reset with these parameters, or on an event that carries those that its body reads. */
  readonly entry: { readonly values: ReadonlyMap<Value, bigint> } | { readonly gate: number };
}

const SECTIONS = { datapath: 'Datapath', events: 'Handshakes' };

export function labelOf(item: Item, labels: Labels): string {
  if (item.kind === 'operation') return labels.operation(item.value);
  if (item.kind === 'test') return item.value ? labels.value(item.value) : 'the last iteration?';
  if (item.kind !== 'carried') return item.event ? labels.event(item.event) : 'finish';
  const [{ value }] = item.operands;
  return `${labels.name(item.value)} := ${value ? labels.value(value) : 'by branch'}`;
}

export function generatePipeline(
  schedule: ModuloSchedule,
  { name, gates, used, entry }: Face,
  source: Source,
  options: RtlOptions,
): PipelineRtl {
  const { body, ii, stepOf, steps } = schedule;
  const builder = new ModuleBuilder(name, options.reset, fixedPortNames(gates, options.ports));
  for (const title of [STAGE_SECTION, ...Object.values(SECTIONS)]) builder.section(title, () => undefined);
  const labels = new Labels(gates);
  const describe = (item: Item): string =>
    `line ${source.position(item.span.start).line}: ${labelOf(item, labels)}`;
  const { done, gates: declared } = declarePorts(
    builder,
    used.map((gate) => gates[gate]),
    options.ports,
  );
  const ports = new Map(used.map((gate, i) => [gate, declared[i]]));
  const stages = new Stages(builder, steps);
  const ranges = findRanges(body.items.flatMap((item) => (item.kind === 'operation' ? item.value : [])));
  requireSound('narrowing', checkRanges({ ranges, registerOf: new Map() }));
  const values = new Values(builder, stages, ii, labels, ranges);
  const start = 'gate' in entry ? ports.get(entry.gate) : undefined;

  const parameters = body.parameters.map((node) => {
    const signal = builder.signal(values.nameOf(node), node.width, node.value.type.name);
    builder.register(signal, 'values' in entry ? entry.values.get(node.value) : 0n);
    const step = node.kind === 'carried' ? stepOf.get(node)! : Infinity;
    values.define(node, { step, net: signal });
    values.registers.push({ node, signal, signed: node.value.type.signed, step: step < steps ? step : -1 });
    return signal;
  });
  const tests = body.items.flatMap((item) => {
    if (item.kind !== 'test') return [];
    const net = builder.signal('test', 1, describe(item));
    values.define(item, { step: stepOf.get(item)!, net });
    return { item, net };
  });
  const units = builder.section(
    STAGE_SECTION,
    () => new PipelineUnits(builder, schedule, stages, values, describe),
  );
  const events = new PipelineEvents(builder, schedule, stages, ports, describe);
  events.defineInputs(values, body.received);

  const next = (item: Item): Net => values.read(item.operands[0], stepOf.get(item)!);
  builder.section(SECTIONS.datapath, () => {
    units.build();
    for (const { item, net } of tests) builder.assign(net, next(item));
    body.parameters.forEach((node, i) => {
      if (node.kind === 'carried')
        builder.write(parameters[i], stages.moves[stepOf.get(node)!], next(node), describe(node));
    });
  });
  builder.section(SECTIONS.events, () => events.build(values, start));

  let running: Net = HIGH;
  let starts: Net = HIGH;
  if (body.leaves || start) {
    const flag = builder.register(
      builder.signal('running', 1, 'there is another iteration'),
      start ? 0n : 1n,
    );
    const step = body.leaves ? stepOf.get(body.leaves)! : 0;
    const last = body.leaves ? values.read(body.leaves, step) : LOW;
    builder.write(flag, and(stages.moves[step], last), LOW);
    [running, starts] = [flag, and(flag, not(step === ii ? and(stages.occupied[step], last) : LOW))];
    // The controller starts the loop again only after it has finished, so there is no need to refuse.
    if (start) builder.write(flag, start.handshake!.valid, HIGH);
  }
  if (start) {
    let low = start.data?.width ?? 0;
    for (const signal of parameters)
      builder.write(signal, start.handshake!.valid, slice(start.data!, (low -= signal.width), signal.width));
  }
  stages.finish(starts, ii);

  const resting = options.resting
    ? builder.port('output', builder.signal('resting', 1, 'only a handshake can change anything'))
    : undefined;
  builder.section(SECTIONS.events, () => {
    if (start) builder.assign(start.handshake!.ready, HIGH);
    builder.assign(done, not(or(running, builder.any('in_flight', [LOW, ...stages.occupied.slice(1)]))));
    if (resting) builder.assign(resting, not(builder.any('moving', stages.moves)));
  });
  const module = builder.finish();
  const kept = new Set(module.registers.map(({ signal }) => signal));
  return {
    module,
    gates: declared,
    done,
    timingSensitive: false,
    labels,
    resting,
    ports,
    occupied: stages.occupied,
    registers: values.registers.filter(({ signal }) => kept.has(signal)),
    unitNames: units.names,
    renamings: builder.renamings,
  };
}
