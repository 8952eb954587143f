// The processes of a file, each with its gates, before any body is checked.
import type { Diagnostics } from '../diagnostics.js';
import type { Name } from '../syntax/cursor.js';
import { Scope } from './scope.js';
import { childrenOf, type BehaviourSyntax, type ProcessSyntax } from './syntax.js';

export interface Outline {
  readonly syntax: ProcessSyntax;
  /** The processes that its body can call. */
  readonly callable: Scope<ProcessSyntax>;
  /** Its gate list or, where that is left out, the gates that it and its callees use. */
  readonly gates: Name[];
}

export function outlineProcesses(
  processes: readonly ProcessSyntax[],
  diagnostics: Diagnostics,
): Map<ProcessSyntax, Outline> {
  const outlines = new Map<ProcessSyntax, Outline>();
  const extend = (outer: Scope<ProcessSyntax>, group: readonly ProcessSyntax[]): Scope<ProcessSyntax> =>
    outer.extend(
      group.map(({ name }) => name),
      group,
      diagnostics,
    );
  const add = (group: readonly ProcessSyntax[], scope: Scope<ProcessSyntax>): void => {
    for (const syntax of group) {
      const callable = extend(scope, syntax.locals);
      outlines.set(syntax, { syntax, callable, gates: syntax.gates?.map(({ name }) => name) ?? [] });
      add(syntax.locals, callable);
    }
  };
  add(processes, extend(new Scope(), processes));

  const unlisted = [...outlines.values()].filter(({ syntax }) => !syntax.gates).reverse();
  for (let changed = true; changed;) {
    changed = false;
    for (const outline of unlisted) changed = collectGates(outline, outlines, diagnostics) || changed;
  }
  for (const { gates } of unlisted) gates.sort((a, b) => a.span.start - b.span.start);
  return outlines;
}

/** Adds the gates that a body uses without hiding them, and says whether there were new ones. */
function collectGates(
  { syntax, callable, gates }: Outline,
  outlines: Map<ProcessSyntax, Outline>,
  diagnostics: Diagnostics,
): boolean {
  const known = new Set(gates.map(({ text }) => text));
  const before = gates.length;
  const pending: [BehaviourSyntax, Scope<Name>][] = [[syntax.body, new Scope()]];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const [node, hidden] = item;
    let used: readonly Name[] = [];
    if (node.kind === 'action') used = [node.gate];
    else if (node.kind === 'call') {
      const callee = callable.lookup(node.name.text);
      used = node.actuals ?? (callee ? outlines.get(callee)!.gates : []);
    }
    for (const gate of used) {
      if (hidden.lookup(gate.text) || known.has(gate.text)) continue;
      known.add(gate.text);
      gates.push(gate);
    }
    const inner = node.kind === 'hide' ? hidden.extend(node.hidden, node.hidden, diagnostics) : hidden;
    for (const child of childrenOf<BehaviourSyntax>(node).toReversed()) pending.push([child, inner]);
  }
  return gates.length > before;
}
