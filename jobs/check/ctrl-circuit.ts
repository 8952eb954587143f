// CTRL on a circuit: a state is a clock cycle, and the propositions are its signals.
import { CircuitKripke, readingOf } from '../../checkers/logic/ctrl/circuit.js';
import { testOf } from '../../checkers/logic/ctrl/kripke.js';
import { replayRun } from '../../simulators/netlist/run.js';
import type { Limits } from '../../solvers/limits.js';
import type { Path } from '../../spec/lts/state-space.js';
import type { Signal } from '../../spec/netlist/netlist.js';
import { IS_CLOCK, type Probe } from '../../spec/netlist/probes.js';
import type { Circuit } from './circuits.js';
import { namedBy, type Replayed, type Subject } from './ctrl-subject.js';
import { tableLines, TraceRecorder, valueText } from './trace-recorder.js';

export function circuitSubject(circuit: Circuit, limits: Limits): Subject {
  const { harness, ranges, probes = [], assumptions = [] } = circuit;
  const offers = harness.gates.filter(({ direction, handshake }) => direction === 'input' && handshake);
  const held = `An offer on ${offers.map(({ name }) => name).join(' or ')} stays up, with its data, until it is taken`;
  return {
    quantities: probes,
    assumptions: [
      ...assumptions,
      ...(offers.length > 0 ? [`${held}${harness.reset ? ', and none is made during reset' : ''}.`] : []),
    ],
    observe(atoms) {
      const kripke = new CircuitKripke(harness, ranges, atoms, limits);
      return { kripke, replay: (path) => replay(circuit, kripke, path) };
    },
  };
}

/** Runs the whole circuit, of which the checker saw only a part, and confirms every atom in every cycle. */
function replay({ harness, probes = [] }: Circuit, kripke: CircuitKripke, path: Path): Replayed {
  const run = kripke.run(path);
  const { tests, loop, returnsTo = [] } = run;
  const { module, reset } = harness;
  const named: Probe[] = namedBy(kripke.atoms);
  const directions = new Map<Signal | undefined, string>(
    module.ports.slice(2).map(({ signal, direction }) => [signal, direction]),
  );
  const portNames = [...directions.keys()].flatMap(
    (signal) => probes.find((probe) => probe.signal === signal) ?? [],
  );
  const ports = portNames.filter(({ signal }) => signal !== reset?.signal);
  const listed = [...new Set([...ports, ...named])];
  const clock = probes.find(({ refusal }) => refusal === IS_CLOCK)?.name ?? 'clk';
  const depth = ({ name }: Probe): number => name.split('.').length;
  const inner = probes.filter(({ signal }) => signal).sort((a, b) => depth(a) - depth(b));
  const others = [...ports, ...inner];
  const recorder = new TraceRecorder(module.name, named, others, { steps: tests.length, loop, clock });

  const rows: string[][] = [];
  const end = replayRun(harness, run, (simulator, cycle) => {
    const read = readingOf(simulator);
    if (testOf(kripke.atoms, read) !== tests[cycle])
      throw new Error(`cycle ${cycle} of a trace does not replay`);
    recorder.sample(read);
    rows.push(listed.map((probe) => valueText(probe, read(probe))));
  });
  if ([...returnsTo].some(([signal, value]) => end.get(signal) !== value))
    throw new Error("a trace's loop does not close");

  const isTelling = (probe: Probe, column: number): boolean =>
    named.includes(probe) ||
    (directions.get(probe.signal) === 'input' && rows.some((row) => row[column] !== '0'));
  const telling = <Item>(row: readonly Item[]): Item[] => row.filter((_, column) => columns[column]);
  const columns = listed.map(isTelling);
  return {
    ...recorder.finish(),
    unit: 'cycle',
    trace: rows.map((row) => row.map((text, column) => `${listed[column].name}=${text}`).join(' ')),
    loop,
    lines: tableLines(
      telling(listed).map(({ name }) => name),
      rows.map(telling),
      loop,
    ),
  };
}
