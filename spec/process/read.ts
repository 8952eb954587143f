// From text to a checked specification.
import { didYouMean, type Diagnostics } from '../diagnostics.js';
import { Channel } from './channel.js';
import { checkBody, type FileContext, type Header } from './check-behaviour.js';
import { DataChecker } from './check-data.js';
import { evaluate } from './evaluate.js';
import type { Behaviour, Gate, Process, Specification } from './model.js';
import { outlineProcesses, type Outline } from './outline.js';
import { parseFile } from './parse.js';
import { Variables } from './scope.js';
import { childrenOf, type FileSyntax } from './syntax.js';
import { pack, type Type } from './types.js';

/** Throws an `InputError` with every error found. Warnings stay in `diagnostics`. */
export function readSpecification(diagnostics: Diagnostics): Specification {
  const syntax = parseFile(diagnostics);
  diagnostics.stopIfFailed();

  const data = new DataChecker(syntax.data, diagnostics);
  const outlines = outlineProcesses(syntax.processes, diagnostics);
  const headers = new Map(
    [...outlines].map(([process, outline]) => [process, declareProcess(outline, data)]),
  );
  const file: FileContext = { data, headers, behaviours: [], calls: [], exits: [] };
  // Processes call each other, so each exists before its body and its gates' types do.
  for (const header of headers.values()) Object.assign(header.process, { body: checkBody(header, file) });
  applyGateDeclarations(syntax, file);
  checkFunctionality(file);
  for (const { process, channels, gates } of headers.values()) {
    for (const channel of channels) channel.settle(data);
    Object.assign(process, {
      gates: gates.map((name, i) => describeGate(name.text, name.span, channels[i], data)),
    });
  }
  diagnostics.stopIfFailed();
  return {
    source: diagnostics.source,
    processes: [...headers.values()].map(({ process }) => process),
    behaviours: file.behaviours,
  };
}

function declareProcess(outline: Outline, data: DataChecker): Header {
  const { name, functionality, gates } = outline.syntax;
  const [parameters, variables] = data.declare(outline.syntax.parameters, new Variables());
  const channels = outline.gates.map(({ text }) => new Channel(text));
  gates?.forEach((gate, i) => channels[i].declare(gate));
  const exit = new Channel();
  if (functionality && functionality !== 'noexit') {
    exit.use(
      functionality.map((type) => ({ type: data.type(type), span: name.span })),
      name.span,
    );
  }
  const process = {
    name: name.text,
    span: name.span,
    parameters,
    variables: variables.frame,
  } as Partial<Process> as Process;
  return { ...outline, process, variables, channels, exit };
}

/** A declaration outside any gate list applies to every process's gate of that name. */
function applyGateDeclarations(syntax: FileSyntax, { headers, data }: FileContext): void {
  const formals = [...headers.values()].flatMap(({ gates, channels }) =>
    gates.map(({ text }, i) => ({ text, channel: channels[i] })),
  );
  for (const gate of syntax.gates) {
    const named = formals.filter(({ text }) => text === gate.name.text);
    for (const { channel } of named) channel.declare(gate);
    if (named.length > 0) continue;
    const hint = didYouMean(
      gate.name.text,
      formals.map(({ text }) => text),
    );
    data.diagnostics.error(gate.name.span, `no process has a gate '${gate.name.text}'`, hint);
  }
}

function checkFunctionality({ behaviours, headers, calls, exits, data }: FileContext): void {
  const canExit = behavioursThatCanExit(behaviours);
  for (const { callee, exit } of calls) if (canExit.has(callee.process.body)) exit.join(callee.exit);
  for (const { syntax, process, exit } of headers.values()) {
    if (syntax.functionality === 'noexit' && canExit.has(process.body)) {
      data.diagnostics.error(
        process.span,
        `'${process.name}' is declared noexit, but it can exit`,
        "declare it ': exit', or end it with 'stop'",
      );
    }
    exit.settle(data);
  }
  for (const exit of exits) exit.settle(data);
  for (const node of behaviours) {
    if (node.kind !== 'enable' || canExit.has(node.left) || data.diagnostics.failed) continue;
    data.diagnostics.warning(
      node.span,
      "what follows this '>>' never runs",
      "end the left side, and each of its parallel parts, with 'exit'",
    );
  }
}

function behavioursThatCanExit(behaviours: readonly Behaviour[]): Set<Behaviour> {
  const found = new Set<Behaviour>();
  const has = (node: Behaviour): boolean => found.has(node);
  const canExit = (node: Behaviour): boolean => {
    if (node.kind === 'call') return has(node.callee.body);
    const children = childrenOf<Behaviour>(node);
    return node.kind === 'parallel' || node.kind === 'enable'
      ? children.every(has)
      : node.kind === 'exit' || children.some(has);
  };
  for (let size = -1; size < found.size;) {
    size = found.size;
    for (const node of behaviours) if (!has(node) && canExit(node)) found.add(node);
  }
  return found;
}

function describeGate(name: string, span: Gate['span'], channel: Channel, data: DataChecker): Gate {
  const signatures = channel.settle(data);
  const { declarations } = channel;
  const text = declarations.find(({ initial }) => initial)?.initial;
  const types: readonly Type[] = signatures[0] ?? [];
  let initial = 0n;
  if (text && types.length > 1)
    data.diagnostics.error(text.span, 'only a gate with one value can be given a first value');
  else if (text && types.length === 1)
    initial = pack(types, [evaluate(data.formulas.expect(text, types[0], new Variables()), [])]);
  const level = declarations.some((gate) => gate.level);
  return { name, span, signatures, level, declaredInput: declarations.some((gate) => gate.input), initial };
}
