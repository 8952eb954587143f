// A specification without its data: the function Proj of Huang, Yasumoto, Kitamichi, Higashino and Taniguchi,
// "Synthesis of Synchronous Sequential Circuits from Specifications written in a LOTOS-like Language".
import type { Behaviour, BehaviourShape, Process, System } from './model.js';

/** Values and predicates go, and each guard becomes an internal event. */
export function withoutData({ specification, top }: System): System {
  const processes = new Map<Process, Process>();
  const processOf = (process: Process): Process => {
    if (!processes.has(process)) processes.set(process, { ...process, parameters: [] });
    return processes.get(process)!;
  };
  const behaviours: Behaviour[] = [];
  const erased = (node: Behaviour): Behaviour => behaviours[node.id];
  const shapeOf = (node: Behaviour): BehaviourShape => {
    switch (node.kind) {
      case 'stop':
        return node;
      case 'exit':
        return { kind: 'exit', offers: [] };
      case 'internal':
      case 'wait':
      case 'guard':
        return { kind: 'internal', next: erased(node.next) };
      case 'action':
        return { kind: 'action', gate: node.gate, offers: [], next: erased(node.next) };
      case 'let':
      case 'sum':
        return { kind: 'let', definitions: [], next: erased(node.next) };
      case 'hide':
        return { ...node, next: erased(node.next) };
      case 'choice':
        return { ...node, alternatives: node.alternatives.map(erased) };
      case 'call':
        return { ...node, callee: processOf(node.callee), args: [] };
      default:
        return {
          ...node,
          ...(node.kind === 'enable' && { accepted: [] }),
          left: erased(node.left),
          right: erased(node.right),
        };
    }
  };
  for (const node of specification.behaviours)
    behaviours.push({ ...shapeOf(node), id: node.id, span: node.span, owner: processOf(node.owner) });
  for (const [old, process] of processes) Object.assign(process, { body: erased(old.body) });
  return {
    specification: { ...specification, behaviours, processes: specification.processes.map(processOf) },
    top: processOf(top),
    args: [],
  };
}
