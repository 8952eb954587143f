// The paths through a unit's actions: up to a communication, and from it to a jump. Both exports follow them, one
// with values and the other with expressions.
import type { Action, Arm, Communication, Expression, Unit } from '../../spec/atlantif/module.js';
import type { Span } from '../../spec/source.js';

export type SimpleAction = Extract<Action, { kind: 'assign' | 'any' | 'reset' | 'wait' }>;

/** How actions change what a path knows. */
export interface Interpretation<Path> {
  /** How often one loop or jump may be passed on the way from a state. */
  readonly maxPasses: number;
  perform(action: SimpleAction, path: Path): Path[];
  /** The path where the condition holds, and where it does not. */
  test(condition: Expression, path: Path): [Path?, Path?];
  choose(subject: Expression, arms: readonly Arm<Action>[], path: Path): [Action, Path][];
  /** The same for paths with the same future. */
  key(path: Path): string;
  giveUp(span: Span): never;
}

/** The actions that are still to run. */
interface Rest {
  readonly action: Action;
  readonly next?: Rest;
}

export interface Offering<Path> {
  readonly communication: Communication;
  readonly path: Path;
  readonly rest?: Rest;
}

export interface Arrival<Path> {
  readonly state: number;
  readonly path: Path;
}

const MAX_STEPS = 500_000;

/** The communications that a unit can come to from a state. A jump on the way is no step of its own. */
export function offeringsFrom<Path>(
  unit: Unit,
  state: number,
  path: Path,
  how: Interpretation<Path>,
): Offering<Path>[] {
  return follow({ action: unit.states[state].action }, path, how, unit).offerings;
}

/** Where a communication leads, given the path with what it has received. */
export function arrivalsAfter<Path>(
  { rest }: Offering<Path>,
  path: Path,
  how: Interpretation<Path>,
): Arrival<Path>[] {
  return follow(rest, path, how).arrivals;
}

function follow<Path>(
  first: Rest | undefined,
  start: Path,
  how: Interpretation<Path>,
  jumpsWithin?: Unit,
): { offerings: Offering<Path>[]; arrivals: Arrival<Path>[] } {
  const [offerings, arrivals]: [Offering<Path>[], Arrival<Path>[]] = [[], []];
  const passes = new Map<Action, Set<string>>();
  const isNew = (action: Action, path: Path): boolean => {
    const seen = passes.get(action) ?? passes.set(action, new Set()).get(action)!;
    if (seen.size > how.maxPasses) how.giveUp(action.span);
    return seen.size < seen.add(how.key(path)).size;
  };
  const pending: [Rest | undefined, Path | undefined][] = [[first, start]];
  for (let steps = 0; pending.length > 0; steps++) {
    const [rest, path] = pending.pop()!;
    if (!rest || !path) continue;
    const { action, next } = rest;
    if (steps > MAX_STEPS) how.giveUp(action.span);
    /** They are taken in the order of the text. */
    const goOn = (ways: typeof pending): void => ways.reverse().forEach((way) => pending.push(way));
    switch (action.kind) {
      case 'null':
        goOn([[next, path]]);
        break;
      case 'communicate':
        if (isNew(action, path)) offerings.push({ communication: action, path, rest: next });
        break;
      case 'to':
        if (!isNew(action, path)) break;
        if (jumpsWithin) goOn([[{ action: jumpsWithin.states[action.state].action }, path]]);
        else arrivals.push({ state: action.state, path });
        break;
      case 'sequence':
        goOn([
          [
            action.actions.reduceRight<Rest | undefined>(
              (after, part) => ({ action: part, next: after }),
              next,
            ),
            path,
          ],
        ]);
        break;
      case 'select':
        goOn(action.branches.map((branch) => [{ action: branch, next }, path]));
        break;
      case 'case':
        goOn(
          how
            .choose(action.subject, action.arms, path)
            .map(([body, matched]) => [{ action: body, next }, matched]),
        );
        break;
      case 'if': {
        const [then, otherwise] = how.test(action.condition, path);
        goOn([
          [{ action: action.then, next }, then],
          [{ action: action.otherwise, next }, otherwise],
        ]);
        break;
      }
      case 'while': {
        const [again, done] = isNew(action, path) ? how.test(action.condition, path) : [];
        goOn([
          [next, done],
          [{ action: action.body, next: rest }, again],
        ]);
        break;
      }
      default:
        goOn(how.perform(action, path).map((after) => [next, after]));
    }
  }
  return { offerings, arrivals };
}
