// What a sweep is asked to do, checked and spelt out as one configuration for each curve.
import { basename } from 'node:path';
import { InputError, type Diagnostic } from '../../../spec/diagnostics.js';
import { highestRate } from '../../../spec/network/traffic.js';
import type { Source } from '../../../spec/source.js';
import { splitAssignment } from '../../options.js';
import { adjusted, loadNetwork, recording, splitInputs } from '../load.js';

const MAX_CURVES = 10_000;
const MAX_RATES = 1000;

export interface SweepRequest {
  readonly inputs: readonly string[];
  readonly vary: readonly string[];
  readonly rates?: string;
  readonly seed?: number;
}

export interface Configuration {
  readonly name: string;
  readonly path: string;
  readonly overrides: readonly string[];
  readonly seed?: number;
  /** Every file that it reads, so that all its runs see the same text. */
  readonly texts: Readonly<Record<string, string>>;
  readonly highestRate: number;
}

export interface Plan {
  readonly configurations: readonly Configuration[];
  /** In ascending order. Without them the sweep finds its own. */
  readonly rates?: readonly number[];
  readonly warnings: readonly Diagnostic[];
}

export interface Shard {
  /** From 0. */
  readonly index: number;
  readonly count: number;
}

export const tidyRate = (rate: number): number => Number(rate.toPrecision(6));

export async function planSweep(
  { inputs, vary, rates: ratesText, seed }: SweepRequest,
  read: (path: string) => Source,
): Promise<Plan> {
  const { paths, overrides } = splitInputs(inputs);
  const rates = ratesText === undefined ? undefined : parseRates(ratesText);
  const variants = variantsOf(vary, paths.length);
  const shortNames = paths.map((path) => basename(path).replace(/(\.noc)?\.(ya?ml|cfg)$/i, ''));
  const names = new Set(shortNames).size === paths.length ? shortNames : paths;
  const configurations: Configuration[] = [];
  const warnings = new Map<string, Diagnostic>();
  for (const [index, path] of paths.entries()) {
    for (const variant of variants) {
      const texts: Record<string, string> = {};
      const own = [...overrides, ...variant];
      const loaded = await loadNetwork(path, own, recording(read, texts));
      const { traffic, topology } = adjusted(loaded.network, { rate: rates?.at(-1) });
      if (traffic.load.kind === 'trace')
        throw InputError.of(`${path} replays a trace, which has no load to sweep`);
      for (const warning of loaded.warnings) warnings.set(warning.message, warning);
      const name = [...(paths.length > 1 || variant.length === 0 ? [names[index]] : []), ...variant].join(
        ' ',
      );
      const highest = Math.floor(1e4 * Math.min(1, highestRate(traffic.load, topology.nodes)) + 1e-6) / 1e4;
      configurations.push({ name, path, overrides: own, seed, texts, highestRate: highest });
    }
  }
  return { configurations, rates, warnings: [...warnings.values()] };
}

/** Every combination of the varied keys' values. */
function variantsOf(vary: readonly string[], files: number): string[][] {
  let variants: string[][] = [[]];
  for (const text of vary) {
    const [key, list] = splitAssignment('--vary', text, 'routing=xy,odd-even');
    if (key === 'traffic.rate' || key === 'injection_rate')
      throw InputError.of(`--vary ${key}: a sweep sets the load itself`, 'list loads with --rates');
    const values = splitOutsideBrackets(list);
    if (values.includes('')) throw InputError.of(`--vary ${text} has an empty value`);
    if (files * variants.length * values.length > MAX_CURVES)
      throw InputError.of(`a sweep can have at most ${MAX_CURVES} curves`);
    variants = variants.flatMap((variant) => values.map((value) => [...variant, `${key}=${value}`]));
  }
  return variants;
}

function splitOutsideBrackets(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number('[{('.includes(character)) - Number(']})'.includes(character));
    if (character === ',' && depth === 0) items.push('');
    else items[items.length - 1] += character;
  }
  return items.map((item) => item.trim());
}

function parseRates(text: string): number[] {
  const refuse = (): never => {
    throw InputError.of(
      `--rates takes up to ${MAX_RATES} loads above 0 and up to 1, not '${text}'`,
      'write 0.1,0.2,0.3 or 0.05:0.5:0.05',
    );
  };
  const rates = text.split(',').flatMap((item) => {
    const numbers = item.split(':').map(Number);
    if (numbers.length === 1) return numbers;
    const [from, to, step] = numbers;
    const length = Math.floor((to - from) / step + 1e-9) + 1;
    if (numbers.length !== 3 || !(length >= 1 && length <= MAX_RATES)) refuse();
    return Array.from({ length }, (_, index) => from + index * step);
  });
  const sorted = [...new Set(rates.map(tidyRate))].sort((a, b) => a - b);
  return sorted.length <= MAX_RATES && sorted.every((rate) => rate > 0 && rate <= 1) ? sorted : refuse();
}

/** The part to run, and whether finished `things` are kept in the output folder. */
export function keeping(
  options: { shard?: string; resume: boolean; output?: string },
  things: string,
): { shard?: Shard; keeps: boolean } {
  const shard = options.shard === undefined ? undefined : parseShard(options.shard);
  const keeps = shard !== undefined || options.resume;
  if (keeps && options.output === undefined)
    throw InputError.of(
      `${shard ? '--shard' : '--resume'} needs a folder to keep its ${things} in`,
      'add -o DIR',
    );
  return { shard, keeps };
}

function parseShard(text: string): Shard {
  const [, part, count] = (/^\s*(\d{1,6})\s*\/\s*(\d{1,6})\s*$/.exec(text) ?? []).map(Number);
  if (part >= 1 && part <= count) return { index: part - 1, count };
  throw InputError.of(`--shard takes I/N with I from 1 to N, not '${text}'`);
}

/** With more shards than curves, several share a curve and take its loads in turn. */
export function shardsOfCurve(curve: number, curves: number, shards: number): number[] {
  if (shards <= curves) return [curve % shards];
  return Array.from({ length: Math.ceil((shards - curve) / curves) }, (_, turn) => curve + turn * curves);
}
