// No unit that writes a variable is active together with another that reads or writes it.
import type { Variable } from '../../../spec/atlantif/module.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { areNested } from './activation.js';
import { INACTIVE, wayTo, type Usage } from './graph.js';
import type { Access } from './usage.js';

interface User extends Access {
  readonly unit: number;
  readonly writes: boolean;
}

/** By variable, the units that use it, each with its first write or else its first read. */
function usersOf({ local }: Usage): Map<Variable, User[]> {
  const users = new Map<Variable, User[]>();
  for (const [unit, states] of local.entries())
    for (const writes of [true, false])
      for (const access of states.flatMap((state) => (writes ? state.writes : state.reads))) {
        const known = users.get(access.variable) ?? [];
        if (known.at(-1)?.unit !== unit) users.set(access.variable, [...known, { ...access, unit, writes }]);
      }
  return users;
}

/** The module is well activated, so nested units cannot clash. */
export function checkSharing(usage: Usage, diagnostics: Diagnostics): void {
  const { module } = usage;
  for (const [variable, users] of usersOf(usage))
    for (const [at, user] of users.entries())
      for (const other of users.slice(0, at)) {
        if (!(user.writes || other.writes) || areNested(module, user.unit, other.unit)) continue;
        const { faults, isSettled } = usage.search([user.unit, other.unit], (graph) => {
          const node = graph.nodes.find(
            ({ states }) => states[user.unit] !== INACTIVE && states[other.unit] !== INACTIVE,
          );
          return node ? [usage.occasion(graph, wayTo(node))] : [];
        });
        if (isSettled && faults.length === 0) continue;
        const [here, there] = [user, other].map(
          ({ unit, writes }) => `${module.units[unit].name} ${writes ? 'writes' : 'reads'}`,
        );
        const { line } = module.source.position(other.span.start);
        diagnostics.error(
          user.span,
          `${here} '${variable.name}' and ${there} it on line ${line}, but both can be active ${faults[0] ?? 'at once'}`,
          'pass the value through a gate, or give each unit a variable of its own',
        );
        break;
      }
}
