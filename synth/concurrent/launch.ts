// A network that starts after some events, as in `size ?n:uint8; (P (n) ||| Q (n))`. Those events become a process
// of their own, for which the others wait.
import type { Behaviour } from '../../spec/process/model.js';
import type { Usage } from '../../spec/process/usage.js';
import {
  gatesUnder,
  mapNetwork,
  synchronised,
  type Channel,
  type Launch,
  type Network,
  type Task,
} from './network.js';

export function withLaunches(root: Network, usage: Usage): Network {
  return mapNetwork(root, (node) =>
    node.kind === 'task' && !node.awaits && !node.joins ? launched(node, usage) : undefined,
  );
}

function launched(task: Task, usage: Usage): Network {
  let { node, gates } = task;
  const passed = new Set<Behaviour>();
  while (node.kind !== 'parallel') {
    if (passed.has(node)) return task;
    passed.add(node);
    const outer = gates;
    if (node.kind === 'call') [node, gates] = [node.callee.body, node.actuals.map((slot) => outer[slot])];
    else if (node.kind === 'hide') [node, gates] = [node.next, gatesUnder(node, outer)];
    else if ('next' in node && node.kind !== 'guard') node = node.next;
    else return task;
  }
  if (!usage.containsCall(node)) return task;

  const { owner, span } = node;
  const variables = usage.variables(node).map((slot) => owner.variables[slot]);
  const launch: Launch = { channel: { name: 'start', span, made: true }, at: node, variables };
  const spread = (part: Behaviour, scope: readonly Channel[], place: string): Network => {
    if (part.kind === 'hide') return spread(part.next, gatesUnder(part, scope), place);
    if (part.kind !== 'parallel')
      return { kind: 'task', node: part, frame: [], gates: scope, place, awaits: launch };
    const sync = synchronised(part, scope).add(launch.channel);
    return {
      kind: 'parallel',
      sync,
      left: spread(part.left, scope, `${place}l`),
      right: spread(part.right, scope, `${place}r`),
      span: part.span,
    };
  };
  const left = { ...task, launches: launch };
  return {
    kind: 'parallel',
    sync: new Set([launch.channel]),
    left,
    right: spread(node, gates, task.place),
    span,
  };
}
