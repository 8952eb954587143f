// Settings under which a loop meets an interval. Each has been tried on the whole design.
import type { Design, SynthesisOptions } from '../design.js';
import type { Resources } from '../schedule/resources.js';
import { Infeasible, type Obstacle } from './plan.js';

/** Synthesises again with some options changed. Undefined if that fails for another cause than the interval. */
export type Attempt = (changes: Partial<SynthesisOptions>) => Design | Infeasible | undefined;

const LONGEST_INTERVAL = 4096;
/** In tenths of a nanosecond. */
const LONGEST_PERIOD = 100_000;
const MAX_CHANGES = 8;

export function remediesFor(
  { loop, obstacle }: Infeasible,
  options: SynthesisOptions,
  attempt: Attempt,
): string {
  const asked = options.ii!;
  const outcome = (ii: number, resources: Resources): Obstacle | 'works' | undefined => {
    const result = attempt({ ii, resources });
    if (!result || result instanceof Infeasible) return result?.obstacle;
    // A design in which no loop meets the interval is refused.
    const { loops } = result;
    const missed =
      loops.find((other) => other.name === loop && other.obstacle) ??
      (loops.every((other) => other.obstacle) && loops[0]);
    return missed ? missed.obstacle : 'works';
  };
  const interval = (resources: Resources, from: number): number | undefined =>
    least(from, LONGEST_INTERVAL, (ii) => outcome(ii, resources) === 'works');

  const settings: string[] = [];
  let { resources } = options;
  let left: Obstacle | 'works' | undefined = obstacle;
  for (let changes = 0; changes < MAX_CHANGES && typeof left === 'object' && left.change; changes++) {
    const changed: Resources = { ...resources, ...left.change };
    if (changed.clock === Infinity) {
      const withPeriod = (tenths: number): Resources => ({ ...changed, clock: tenths / 10 });
      const helps = (tenths: number): boolean => outcome(asked, withPeriod(tenths)) === 'works';
      const tenths = helps(LONGEST_PERIOD) ? least(1, LONGEST_PERIOD, helps) : undefined;
      if (tenths === undefined) break;
      resources = withPeriod(tenths);
    } else resources = changed;
    left = outcome(asked, resources);
  }
  const slower = interval(options.resources, asked + 1);
  const ii =
    left === 'works' ? asked : resources === options.resources ? undefined : interval(resources, asked + 1);
  if (ii !== undefined && ii < (slower ?? Infinity))
    settings.push(
      [...flagsBetween(options.resources, resources), ...(ii > asked ? [`--ii ${ii}`] : [])].join(' '),
    );
  if (slower !== undefined) settings.unshift(`--ii ${slower}`);
  const remedies = settings.length > 0 ? `use ${settings.join(', or ')}` : 'leave --ii out';
  return obstacle.advice && !obstacle.change ? `${remedies}; or ${obstacle.advice}` : remedies;
}

/** A number that passes, and whose predecessor does not, by doubling and halving. */
function least(from: number, highest: number, passes: (number: number) => boolean): number | undefined {
  let [failed, passed] = [from - 1, from];
  for (; !passes(passed); [failed, passed] = [passed, Math.min(highest, 2 * passed)])
    if (passed >= highest) return undefined;
  while (passed - failed > 1) {
    const middle = Math.floor((failed + passed) / 2);
    if (passes(middle)) passed = middle;
    else failed = middle;
  }
  return passed;
}

function flagsBetween(old: Resources, changed: Resources): string[] {
  const written = ({ units, latency, pipelined, clock, ramWords }: Resources): string[] => {
    const pairs = (numbers: Resources['units']): string =>
      Object.entries(numbers)
        .map((pair) => pair.join('='))
        .join();
    return [
      `--units ${pairs(units)}`,
      `--latency ${pairs(latency)}`,
      `--pipelined ${pipelined.join()}`,
      `--clock ${clock}`,
      `--ram ${ramWords}`,
    ];
  };
  const before = written(old);
  return written(changed).filter((flag) => !before.includes(flag));
}
