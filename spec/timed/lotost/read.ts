import { Diagnostics, didYouMean } from '../../diagnostics.js';
import { count } from '../../words.js';
import type { Source } from '../../source.js';
import { Cursor } from '../../syntax/cursor.js';
import { Linear } from '../linear.js';
import { parseLotosT, type ParsedFile } from './parser.js';
import { partsOf, type Behaviour, type Process, type Specification } from './syntax.js';

type Call = Behaviour & { kind: 'call' };
type Processes = ReadonlyMap<string, Process>;

/** Without a behaviour of its own, a file stands for its first process, whose values are then parameters. */
export function readLotosT(source: Source): Specification {
  const diagnostics = new Diagnostics(source);
  const parsed = parseLotosT(new Cursor(diagnostics));
  diagnostics.stopIfFailed();
  const processes = new Map<string, Process>();
  for (const process of parsed.processes) {
    const { text, span } = process.name;
    if (processes.has(text)) diagnostics.error(span, `the process '${text}' is defined twice`);
    else processes.set(text, process);
  }
  const top = parsed.top ?? callOf(parsed.processes[0]);
  for (const body of [top, ...parsed.processes.map((process) => process.body)])
    for (const call of callsIn(body, partsOf)) checkCall(call, processes, diagnostics);
  diagnostics.stopIfFailed();
  checkRecursion(processes, diagnostics);
  diagnostics.stopIfFailed();
  warnOfTwoMeanings(parsed, diagnostics);
  const given = parsed.top ? [] : parsed.processes[0].formals;
  const parameters = [...new Set([...given, ...parsed.free].map(({ text }) => text))];
  return { source, top, processes, parameters, warnings: diagnostics.all };
}

function callOf({ name, formals }: Process): Call {
  return { kind: 'call', process: name, values: formals.map(({ text }) => Linear.of(text)), span: name.span };
}

export function callsIn(behaviour: Behaviour, parts: (behaviour: Behaviour) => Behaviour[]): Call[] {
  return behaviour.kind === 'call' ? [behaviour] : parts(behaviour).flatMap((part) => callsIn(part, parts));
}

function checkCall(
  { process: name, gates, values, span }: Call,
  all: Processes,
  diagnostics: Diagnostics,
): void {
  const process = all.get(name.text);
  if (!process) {
    const hint =
      didYouMean(name.text, [...all.keys(), 'stop', 'exit']) ?? `for an action, write '${name.text}; stop'`;
    return diagnostics.error(name.span, `there is no process '${name.text}'`, hint);
  }
  const compare = (wanted: number, given: number, noun: string): void => {
    if (wanted !== given)
      diagnostics.error(span, `'${name.text}' takes ${count(wanted, noun)}, not ${given}`);
  };
  if (gates) compare(process.gates.length, gates.length, 'gate');
  compare(process.formals.length, values.length, 'value');
}

/** The parts that start with the whole. */
function startingParts(behaviour: Behaviour): Behaviour[] {
  if (behaviour.kind === 'prefix') return [];
  return behaviour.kind === 'enable' ? [behaviour.left] : partsOf(behaviour);
}

function checkRecursion(processes: Processes, diagnostics: Diagnostics): void {
  const starts = new Map([...processes].map(([name, { body }]) => [name, callsIn(body, startingParts)]));
  const cleared = new Set<string>();
  for (const root of processes.keys()) {
    const path = new Set([root]);
    const stack = [{ name: root, calls: starts.get(root)!.values() }];
    while (stack.length > 0) {
      const { name, calls } = stack.at(-1)!;
      const call = calls.next().value as Call | undefined;
      if (!call) {
        cleared.add(name);
        path.delete(name);
        stack.pop();
        continue;
      }
      const callee = call.process.text;
      if (path.has(callee))
        diagnostics.error(
          call.span,
          `'${callee}' calls itself before any action`,
          'put an action before this call',
        );
      else if (!cleared.has(callee)) {
        path.add(callee);
        stack.push({ name: callee, calls: starts.get(callee)!.values() });
      }
    }
  }
}

function warnOfTwoMeanings({ free, recorded }: ParsedFile, diagnostics: Diagnostics): void {
  const names = new Set(recorded.map(({ text }) => text));
  for (const { text, span } of free)
    if (names.delete(text))
      diagnostics.warning(
        span,
        `'${text}' is a parameter here, but a recorded time elsewhere`,
        "a recorded time is known only after its action's ';'",
      );
}
