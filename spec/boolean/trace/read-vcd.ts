// A waveform as a trace: every bit of a block, as its flip-flops see it just before each clock edge.
import { InputError, type Diagnostic } from '../../diagnostics.js';
import { count } from '../../words.js';
import { refuseOver } from '../../limits.js';
import type { Source } from '../../source.js';
import { Dump, type Variable } from '../../vcd.js';
import { blockOf, type Block, type BlockOptions } from './block.js';
import { listNames, UNKNOWN, type ReadTrace, type Role, type Step } from './trace.js';

const MAX_CELLS = 2 ** 27;
const MAX_BITS = 2 ** 20;
const SMALLER = 'choose a smaller block with --scope';

/** What the dump shows of one code. */
interface Wave {
  value: string;
  readonly samples: string[];
  /** It changed between clock edges, while reset was not active. */
  isUnclocked: boolean;
  changes: number;
}

interface Sampled {
  readonly waves: ReadonlyMap<string, Wave>;
  readonly offsets: number[];
  readonly times: string[];
  readonly steps: Step[];
}

/** Without a clock, the state before each time is a sample. */
function sample(dump: Dump, { inside, around, clock, reset }: Block): Sampled {
  const waves = new Map<string, Wave>();
  let bits = 0;
  for (const { code, width } of [...inside, ...around]) {
    if (!waves.has(code)) bits += width;
    if (bits > MAX_BITS) refuseOver(dump.source, 0, MAX_BITS, 'bits in the block', SMALLER);
    waves.set(code, { value: 'x'.repeat(width), samples: [], isUnclocked: false, changes: 0 });
  }
  const { offsets, times, steps }: Omit<Sampled, 'waves'> = { offsets: [], times: [], steps: [] };
  const clockWave = clock && waves.get(clock.variable.code)!;
  const isInReset = (): boolean =>
    reset !== undefined && waves.get(reset.variable.code)!.value === String(reset.value);
  let [follows, wasInReset] = [false, false];
  for (const { time, offset, changes } of dump.moments()) {
    const level = clock && changes.get(clock.variable.code);
    const isEdge = clock
      ? level === String(clock.value) && clockWave!.value === String(1 - clock.value)
      : time !== '0';
    if (isEdge) {
      if (bits * times.length > MAX_CELLS)
        refuseOver(dump.source, offset, MAX_CELLS, 'sampled bits', SMALLER);
      if (follows) steps.push({ from: times.length - 1, to: times.length });
      for (const wave of waves.values()) wave.samples.push(wave.value);
      offsets.push(offset);
      times.push(time);
      [follows, wasInReset] = [true, isInReset()];
    }
    const changed = [...changes].flatMap(([code, value]) => {
      const wave = waves.get(code);
      if (!wave || wave.value === value) return [];
      wave.value = value;
      wave.changes++;
      return [wave];
    });
    // An asynchronous reset acts before the next edge, and a dump that was switched off misses edges.
    if ((isInReset() && !wasInReset) || level === 'x') follows = false;
    if (!isEdge && follows && !isInReset()) for (const wave of changed) wave.isUnclocked = true;
  }
  return { waves, offsets, times, steps };
}

/** The names of one signal, the outermost first. Simulators give a port and what drives it one code, or two. */
function aliasesOf({ inside, clock }: Block, keyOf: (variable: Variable) => string): Variable[][] {
  const groups = new Map<string, Variable[]>();
  for (const variable of inside) {
    if (variable.code === clock?.variable.code) continue;
    const key = keyOf(variable);
    const group = groups.get(key) ?? [];
    // Two registers are two, however alike their waves.
    const twin =
      variable.kind === 'reg' && group.some(({ kind, code }) => kind === 'reg' && code !== variable.code);
    if (twin) groups.set(`${variable.code} ${key}`, [variable]);
    else groups.set(key, [...group, variable]);
  }
  return [...groups.values()];
}

function bitNames({ name, width, indices }: Variable): string[] {
  if (!indices) return [name];
  const [left, right] = indices;
  return Array.from({ length: width }, (_, bit) => `${name}[${left + (left > right ? -bit : bit)}]`);
}

export function readVcdTrace(source: Source, options: BlockOptions = {}): ReadTrace {
  const dump = new Dump(source);
  const block = blockOf(dump.variables, options);
  const { scope, inside, around, clock, reset } = block;
  const { waves, offsets, times, steps } = sample(dump, block);
  if (steps.length === 0)
    throw InputError.of(
      `${source.path} has no two ${clock ? `edges of '${clock.variable.name}'` : 'times'} to take a step between`,
      'name the clock with --clock',
    );
  const waveOf = ({ code }: Variable): Wave => waves.get(code)!;
  const isStill = (variable: Variable): boolean => waveOf(variable).changes <= 1;
  const keyOf = (variable: Variable): string =>
    isStill(variable)
      ? variable.code
      : `${waveOf(variable).isUnclocked} ${waveOf(variable).samples.join('')}`;
  const isReg = ({ kind }: Variable): boolean => kind === 'reg';
  const driven = new Set(around.filter(isReg).map(keyOf));
  const outside = new Set(around.map(keyOf));
  // Some simulators call everything a wire, and a testbench's stimuli are `reg` too.
  const hasKinds = inside.some(isReg);
  const isBench = inside.some((variable) => isReg(variable) && variable.code === clock?.variable.code);
  const groups = aliasesOf(block, keyOf);
  const hasTiming = groups.some(
    ([first]) => !isStill(first) && !waveOf(first).isUnclocked && first.code !== reset?.variable.code,
  );
  const roleOf = (aliases: Variable[]): Role => {
    const [first] = aliases;
    if (aliases.includes(reset?.variable as Variable)) return 'input';
    if (hasKinds && !aliases.some(isReg))
      return driven.has(keyOf(first)) ? 'input' : driven.size > 0 ? 'output' : 'wire';
    if (waveOf(first).isUnclocked && hasTiming)
      return around.length === 0 || outside.has(keyOf(first)) ? 'wire' : 'output';
    if (waveOf(first).isUnclocked) return 'clocked';
    return hasKinds && !isBench ? 'register' : 'clocked';
  };
  const signals = groups.map((aliases) => ({
    variable:
      aliases.find((alias) => isReg(alias) && alias.scope.length === aliases[0].scope.length) ?? aliases[0],
    role: roleOf(aliases),
    isReset: aliases.includes(reset?.variable as Variable),
  }));
  const still = signals.filter(
    ({ variable, role }) => isStill(variable) && role !== 'register' && role !== 'input',
  );
  const kept = signals.filter((signal) => !still.includes(signal));
  const names = kept.flatMap(({ variable }) => bitNames(variable));
  if (new Set(names).size < names.length)
    throw InputError.of(
      `${source.path} has two signals named '${names.find((name, i) => names.indexOf(name) < i)}'`,
    );
  const states = times.map((_, at) => {
    const text = kept.map(({ variable }) => waveOf(variable).samples[at]).join('');
    return new Uint8Array(text.length).map((__, bit) => (text[bit] === 'x' ? UNKNOWN : Number(text[bit])));
  });
  const resetName = kept.find(({ isReset }) => isReset)?.variable.name;
  const warnings: Diagnostic[] =
    clock || options.clock === 'none'
      ? []
      : [
          {
            severity: 'warning',
            message: 'no signal is named like a clock, so each time in the dump is a step',
            hint: 'name one with --clock',
          },
        ];
  const when = clock ? `${clock.value ? 'rising' : 'falling'} edge of ${clock.variable.name}` : 'time';
  return {
    trace: {
      names,
      roles: kept.flatMap(({ variable, role }) => Array<Role>(variable.width).fill(role)),
      states,
      offsets,
      times,
      steps,
      reset: reset && { node: names.indexOf(resetName!), value: reset.value },
    },
    warnings,
    reading: [
      `Read ${count(steps.length, 'step')} of ${scope || 'the dump'}, sampled before each ${when}.`,
      ...(still.length > 0
        ? [`Left out, since they never change: ${listNames(still.map(({ variable }) => variable.name))}.`]
        : []),
    ],
  };
}
