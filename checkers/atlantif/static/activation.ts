// A unit is never active together with one of its subunits, and is never started while it runs.
import { encloses, type Module, type Synchronizer } from '../../../spec/atlantif/module.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import type { Span } from '../../../spec/source.js';
import { INACTIVE, wayTo, type Usage } from './graph.js';

export function areNested(module: Module, a: number, b: number): boolean {
  return a !== b && (encloses(module, a, b) || encloses(module, b, a));
}

export function checkActivation(usage: Usage, diagnostics: Diagnostics): void {
  const { module } = usage;
  const checkList = (list: readonly number[], span: Span, what: string): void => {
    for (const outer of list)
      for (const inner of list.filter((unit) => unit !== outer && encloses(module, outer, unit)))
        diagnostics.error(
          span,
          `${what} both ${module.units[outer].name} and its subunit ${module.units[inner].name}`,
          'a unit and its subunit are never active together: leave one out',
        );
  };
  checkList(module.init, module.initSpan, "'init' names");
  for (const { gate, start, span } of module.synchronizers) checkList(start, span, `'${gate}' starts`);
  if (!diagnostics.failed) module.synchronizers.forEach((_, gate) => checkStart(usage, gate, diagnostics));
}

/** The units that a synchronizer would have to stop if they were active, and that no participant rules out. */
function rivalsOf(module: Module, { sets, stop, start }: Synchronizer): number[] {
  return module.units
    .filter(({ index, states }) => states.length > 0 && !stop.includes(index))
    .map(({ index }) => index)
    .filter((unit) => start.some((started) => started === unit || areNested(module, started, unit)))
    .filter((unit) => sets.some((set) => !set.some((member) => areNested(module, member, unit))));
}

function checkStart(usage: Usage, gate: number, diagnostics: Diagnostics): void {
  const { module } = usage;
  const synchronizer = module.synchronizers[gate];
  const nameOf = (unit: number): string => module.units[unit].name;
  const missing = rivalsOf(module, synchronizer).flatMap((rival) => {
    const { faults, isSettled } = usage.search([rival, ...synchronizer.sets.flat()], (graph) => {
      const node = graph.nodes.find(
        ({ states, edges }) => states[rival] !== INACTIVE && edges.some((edge) => edge.gate === gate),
      );
      return node ? [usage.occasion(graph, wayTo(node))] : [];
    });
    return (isSettled ? faults : ['for all that can be told']).map((occasion) => ({ rival, occasion }));
  });
  if (missing.length === 0) return;
  const [{ rival, occasion }] = missing;
  const started = synchronizer.start.find((unit) => unit === rival || areNested(module, unit, rival))!;
  const clash =
    started === rival
      ? 'it is already'
      : encloses(module, rival, started)
        ? `${nameOf(rival)}, which holds it, is`
        : `its subunit ${nameOf(rival)} is`;
  diagnostics.error(
    synchronizer.span,
    `'${synchronizer.gate}' can start ${nameOf(started)} while ${clash} active, ${occasion}`,
    `write 'stop ${[...synchronizer.stop, ...missing.map((each) => each.rival)].map(nameOf).join(', ')}' before 'start'`,
  );
}
