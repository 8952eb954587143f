// A program as one automaton with polynomials for labels.
import { programSystems } from '../../checkers/intensional/encode.js';
import { minimal, setLabelled } from '../../checkers/intensional/expand.js';
import { equationsFor } from '../../checkers/intensional/generator.js';
import type { Bdd } from '../../solvers/bdd/bdd.js';
import type { Limits } from '../../solvers/limits.js';
import type { Program } from '../../spec/intensional/program.js';
import { buildLts, LabelTable, type Lts } from '../../spec/lts/lts.js';

/** The graph's labels are the equations, as the `.ilts` text has them. */
export function foldProgram(
  bdd: Bdd,
  program: Program,
  isMinimal: boolean,
  limits: Limits,
): { graph: Lts; text: string } {
  const [system] = programSystems(bdd, [program]);
  const whole = setLabelled(system, limits);
  const folded = isMinimal ? minimal(system, whole, limits) : whole;
  const [table, known] = [new LabelTable(), new Map<number, string[]>()];
  const lines: string[] = [];
  const graph = buildLts(
    { initial: 0, labels: table.labels },
    () => folded.length,
    (from, transitions) => {
      for (const [to, events] of folded[from]) {
        if (!known.has(events)) known.set(events, equationsFor(bdd, events, system.signals, limits));
        for (const label of known.get(events)!) {
          transitions.add(table.number(label), to);
          lines.push(`  ${from} -> ${to} : ${label};\n`);
        }
      }
    },
  );
  const head = `automaton ${program.name} (${program.signals.map(({ name }) => name).join(', ')})`;
  return { graph, text: `${head}\n  initial 0;\n${lines.join('')}end\n` };
}
