import type { Source, Span } from '../source.js';
import type { Behaviour, BehaviourShape, Gate, Process, System, Variable } from './model.js';

/** A gate with a handshake, for a process that is made rather than read. */
export function plainGate(name: string, span: Span): Gate {
  return { name, span, signatures: [], level: false, declaredInput: false, initial: 0n };
}

/** `wanted`, with a number after it if one of `gates` has that name. */
export function freshGateName(wanted: string, gates: Iterable<Gate>): string {
  const taken = new Set(Array.from(gates, ({ name }) => name));
  let name = wanted;
  for (let suffix = 2; taken.has(name); suffix++) name = `${wanted}_${suffix}`;
  return name;
}

/** Makes a specification out of checked parts. */
export class Assembler {
  private readonly processes: Process[] = [];
  private readonly behaviours: Behaviour[] = [];

  constructor(private readonly source: Source) {}

  /** Processes call each other, so each exists before `define` gives it a body. */
  declare(
    { name, span }: Pick<Process, 'name' | 'span'>,
    gates: readonly Gate[],
    parameters: readonly Variable[] = [],
    variables: readonly Variable[] = parameters,
  ): Process {
    this.processes.push({ name, span, gates, parameters, variables } as Process);
    return this.processes.at(-1)!;
  }

  define(process: Process, body: Behaviour): void {
    Object.assign(process, { body });
  }

  behaviour(owner: Process, span: Span, shape: BehaviourShape): Behaviour {
    this.behaviours.push({ ...shape, id: this.behaviours.length, span, owner });
    return this.behaviours.at(-1)!;
  }

  /** The first process is the top. */
  system(): System {
    const { source, processes, behaviours } = this;
    return { specification: { source, processes, behaviours }, top: processes[0], args: [] };
  }
}
