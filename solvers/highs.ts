// The adapter for HiGHS, which solves integer programs.
import type { Highs } from 'highs';

export interface Constraint {
  readonly variables: readonly number[];
  /** By default all 1. */
  readonly weights?: readonly number[];
  readonly min: number;
  readonly max: number;
}

/** Asks only for values that fit. Each variable is 0 or 1. */
export interface BinaryProgram {
  readonly variables: number;
  readonly constraints: readonly Constraint[];
}

export type BinaryAnswer =
  { readonly status: 'solved'; readonly values: Uint8Array } | { readonly status: 'infeasible' | 'unknown' };

export interface SolverLimits {
  /** Nodes of the branch-and-bound tree, which unlike seconds are the same on every machine. */
  readonly nodes: number;
  readonly seconds: number;
}

export type BinarySolver = (program: BinaryProgram, limits: SolverLimits) => BinaryAnswer;

const MOST_NODES = 2 ** 31 - 1;
let loading: Promise<Highs> | undefined;

export async function loadSolver(): Promise<BinarySolver> {
  const highs = await (loading ??= import('highs').then(({ default: load }) => load()));
  return (program, limits) => solve(highs, program, limits);
}

function solve(highs: Highs, program: BinaryProgram, limits: SolverLimits): BinaryAnswer {
  const { variables: numCols, constraints } = program;
  // HiGHS calls a program without variables empty, whatever its rows say.
  if (numCols === 0)
    return constraints.every(({ min, max }) => min <= 0 && max >= 0)
      ? { status: 'solved', values: new Uint8Array() }
      : { status: 'infeasible' };
  const numRows = constraints.length;
  const starts = [0];
  for (const { variables } of constraints) starts.push(starts.at(-1)! + variables.length);
  const model = highs.createModel({
    numCols,
    numRows,
    colCost: new Float64Array(numCols),
    colLower: new Float64Array(numCols),
    colUpper: new Float64Array(numCols).fill(1),
    integrality: new Int32Array(numCols).fill(highs.constants.variableType.integer),
    rowLower: constraints.map(({ min }) => min),
    rowUpper: constraints.map(({ max }) => max),
    matrix: {
      format: 'csr',
      numRows,
      numCols,
      starts,
      indices: constraints.flatMap(({ variables }) => variables),
      values: constraints.flatMap(({ variables, weights }) => weights ?? variables.map(() => 1)),
    },
  });
  try {
    model.options.set({ output_flag: false, mip_max_nodes: Math.min(limits.nodes, MOST_NODES) });
    if (limits.seconds < Infinity) model.options.set('time_limit', limits.seconds);
    model.run();
    const status = model.getModelStatus();
    const { optimal, infeasible } = highs.constants.modelStatus;
    if (status !== optimal) return { status: status === infeasible ? 'infeasible' : 'unknown' };
    return { status: 'solved', values: Uint8Array.from(model.getSolution().colValue, Math.round) };
  } finally {
    model.dispose();
  }
}
