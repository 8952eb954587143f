// Why two programs differ, in terms of their inputs and outputs.
import type { ProgramSystem } from '../../checkers/intensional/encode.js';
import { equationsFor } from '../../checkers/intensional/generator.js';
import { isDeterministic, type Divergence, type Pair } from '../../checkers/symbolic/bisimulation.js';
import { FALSE } from '../../solvers/bdd/bdd.js';
import { pick } from '../../solvers/bdd/inspect.js';
import { Limits } from '../../solvers/limits.js';
import type { Program } from '../../spec/intensional/program.js';
import { describeInstant, instantOf, namesOf } from './load.js';

/** With more state variables, the equivalent states are too many to tell. */
const MAX_MEMORIES = 4;

export function explainPrograms(
  pair: Pair,
  systems: readonly ProgramSystem[],
  programs: readonly Program[],
  names: readonly string[],
  divergence: Divergence | undefined,
  isMutual: boolean,
): { instants?: Record<string, boolean>[]; steps?: string[]; remarks: string[] } {
  const remarks =
    isMutual && programs.every(({ automata }) => automata.length === 0)
      ? equivalentStarts(pair, systems)
      : [];
  if (!divergence) return { remarks };
  const { performer, transitions, others } = divergence;
  const [program, other, name] = [programs[performer], systems[1 - performer], names[1 - performer]];
  const { bdd, signals, equations } = other;
  const instants = transitions.map((transition) =>
    instantOf(equations.labelOf(transition), namesOf(program)),
  );
  if (program.inputs) {
    const given = signals.flatMap((signal) =>
      program.inputs!.includes(signal.name) ? signal.variables : [],
    );
    const answers = bdd.all([
      other.admissible(),
      others,
      bdd.cube(given, (variable) => transitions.at(-1)![variable]),
    ]);
    const answer = answers !== FALSE && instantOf(equations.labelOf(pick(bdd, answers)), namesOf(program));
    const outputs = Object.fromEntries(
      Object.entries(answer || {}).filter(([signal]) => !program.inputs!.includes(signal)),
    );
    remarks.unshift(
      !answer
        ? `The clocks of ${name} do not allow those last inputs.`
        : `To those last inputs ${name} answers ${Object.keys(outputs).length > 0 ? describeInstant(outputs, {}) : 'nothing'}.`,
    );
  }
  return { instants, steps: instants.map((instant) => describeInstant(instant, program)), remarks };
}

/** A wrong `init` is the commonest difference. */
function equivalentStarts(pair: Pair, systems: readonly ProgramSystem[]): string[] {
  const memories = systems.flatMap((system, side) =>
    system.memories.map((memory) => ({ ...memory, name: `${'AB'[side]}.${memory.name}` })),
  );
  if (memories.length > MAX_MEMORIES) return [];
  const related = systems.every(isDeterministic) ? pair.greatestInvariant() : pair.greatestRelation();
  if (related === FALSE) return [];
  const [equations] = equationsFor(pair.joint.bdd, related, memories, new Limits());
  return [`They would be equivalent from initial values with ${equations}, where 1 is true and -1 is false.`];
}
