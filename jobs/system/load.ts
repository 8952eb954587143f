// From a system file to its cores' circuits and the flows between them.
import { loadSolver } from '../../solvers/highs.js';
import type { Diagnostic } from '../../spec/diagnostics.js';
import type { Source } from '../../spec/source.js';
import { bindGates } from '../../spec/system/bind.js';
import { SystemSettings } from '../../spec/system/reader.js';
import type { WrittenCore } from '../../spec/system/schema.js';
import type { Design } from '../../synth/design.js';
import type { Core, SystemPlan } from '../../synth/system/plan.js';
import { extraWaitOf } from '../../synth/system/refinement.js';
import { designOf, synthesisOptions } from '../circuit/load.js';
import type { ResetOptions } from '../circuit/reset.js';
import { CIRCUIT_OPTIONS } from '../circuit/schema.js';
import { besideFile } from '../files.js';
import type { JobContext } from '../job.js';
import { resolveOptions } from '../options.js';
import type { JobCall } from '../schema.js';

export interface LoadedSystem {
  readonly settings: SystemSettings;
  readonly plan: SystemPlan;
  readonly warnings: readonly Diagnostic[];
  /** Sentences on the cores for which freedom from deadlock does not carry over to the circuit. */
  readonly caveats: readonly string[];
}

/** A core's keys as the options of `weft synth`, without those that have their defaults. */
export function coreOptions({ process, params, synth }: WrittenCore): JobCall['options'] {
  const assignments = (values: object = {}): string[] =>
    Object.entries(values).flatMap(([key, value]) =>
      value === undefined ? [] : `${key}=${[value].flat().join(':')}`,
    );
  const { units, latency, pipelined, fifo, ...single } = synth;
  const lists = {
    param: assignments(params),
    units: assignments(units),
    latency: assignments(latency),
    pipelined,
    fifo: assignments(fifo),
  };
  const isDefault = (key: string, value: unknown): boolean =>
    value === undefined ||
    value === (CIRCUIT_OPTIONS as Record<string, { default?: unknown; kind: string }>)[key].default;
  return Object.fromEntries([
    ...Object.entries({ top: process, ...single }).flatMap(([key, value]) =>
      isDefault(key, value) ? [] : [[key, String(value)]],
    ),
    ...Object.entries(lists).filter(([, items]) => items.length > 0),
  ]) as JobCall['options'];
}

/** The options of `weft synth` have other names in a system's file. */
function inFileTerms(text: string): string {
  return text
    .replace(/^--top: |^--param:? /, '')
    .replace('add --control concurrent', "add 'control: concurrent'")
    .replace(/--(fifo|ii|units|latency|clock)\b/g, 'synth.$1');
}

export async function loadSystemFile(
  [path, ...overrides]: readonly string[],
  { reset, resetActive }: ResetOptions,
  context: JobContext,
): Promise<LoadedSystem> {
  const source = context.read(path);
  const open = (name: string, besideSource: boolean): Source =>
    context.read(besideSource ? besideFile(path, name) : name);
  const settings = new SystemSettings({ source, overrides, open });
  const written = settings.value.cores;
  const solver = Object.values(written).some(({ synth }) => synth.units) ? await loadSolver() : undefined;
  const warnings = new Map<string, Diagnostic>();
  const designs = new Map<string, Design>();
  const cores = settings.each('cores', (name): Core => {
    context.progress({ stage: `Synthesising ${name}` });
    const core = written[name];
    const text = settings.open(core.file, 'cores', name, 'file');
    const given = coreOptions(core);
    const key = JSON.stringify([text.path, given]);
    const synthesised = (): Design => {
      const options = resolveOptions(CIRCUIT_OPTIONS, { ...given, reset, resetActive });
      const [design, found] = designOf(text, options, { ...synthesisOptions(options), solver }, context);
      for (const warning of found.all) warnings.set(JSON.stringify(warning), warning);
      return design;
    };
    if (!designs.has(key)) designs.set(key, settings.blaming(['cores', name], synthesised, inFileTerms));
    return { name, design: designs.get(key)!, place: settings.keyAt('cores', name) };
  });
  const { flows, ports } = bindGates(
    settings,
    cores.map(({ design }) => design.rtl.gates),
  );
  const caveats = cores.flatMap(({ name, design }, core) => {
    const cause = flows.some(({ from, to }) => from.core === core || to.core === core) && extraWaitOf(design);
    return cause
      ? `The core ${name} ${cause}. So its circuit can deadlock on a flow where the specification does not.`
      : [];
  });
  const plan = { name: settings.name, fileName: source.name, cores, flows, ports };
  return { settings, plan, warnings: [...warnings.values()], caveats };
}
