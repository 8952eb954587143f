export const PROGRAM_EXTENSION = '.tprog';

/** The files that give parametric time-interval automata. */
export const AUTOMATON_EXTENSIONS: readonly string[] = ['.ptia', PROGRAM_EXTENSION];
