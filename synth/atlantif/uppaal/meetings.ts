// UPPAAL tests the guards of both partners before either assigns anything, so a receiver cannot wait to see a value.
// Each way to line up the partners' offers is therefore a meeting of its own, whose guards name what is sent.
import type { Offer, Pattern, Synchronizer, Type, Variable } from '../../../spec/atlantif/module.js';
import { areCompatible } from '../../../spec/atlantif/values.js';
import type { Diagnostics } from '../../../spec/diagnostics.js';
import { arrivalsAfter } from '../paths.js';
import type { Branch } from './branches.js';
import type { Declarations, Range } from './declarations.js';
import { assuming, type Symbolic, type Trail } from './symbolic.js';
import { compared, isKnown, named, type Term } from './terms.js';

/** One value of a communication. */
export interface Slot {
  /** The variable that holds it once the first edge has been taken. */
  readonly carrier: string;
  /** What stands for it until then: what a unit sends or, if none does, a selection. */
  readonly source: Term;
  readonly isSelected: boolean;
}

/** A branch, followed to its jump. Values are named by their carriers. */
export interface Way {
  readonly branch: Branch;
  /** Those after the branch's own. */
  readonly guards: readonly Term[];
  readonly values: ReadonlyMap<Variable, Term>;
  readonly target: number;
}

export interface Meeting {
  readonly slots: readonly Slot[];
  /** By participant. None is empty. */
  readonly ways: readonly (readonly Way[])[];
}

const [MAX_MEETINGS, MAX_SELECTED] = [2000, 65_536];

const typeOf = (offer: Offer): Type => (offer.kind === 'send' ? offer.value : offer.pattern).type;

export class Meetings {
  constructor(
    private readonly declarations: Declarations,
    private readonly symbolic: Symbolic,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** `branches` are by participant. */
  of(synchronizer: Synchronizer, branches: readonly (readonly Branch[])[]): Meeting[] {
    let lineUps: Branch[][][] = [[]];
    for (const own of branches) {
      const alike = new Map<string, Branch[]>();
      for (const branch of own) {
        const shape = this.shapeOf(branch);
        (alike.get(shape) ?? alike.set(shape, []).get(shape)!).push(branch);
      }
      lineUps = lineUps.flatMap((before) =>
        [...alike.values()]
          .filter(([branch]) => before.every(([other]) => mayAgree(branch, other)))
          .map((group) => [...before, group]),
      );
      if (lineUps.length > MAX_MEETINGS)
        this.diagnostics.fatal(
          synchronizer.span,
          `the offers on '${synchronizer.gate}' line up in over ${MAX_MEETINGS} ways, and each needs a channel`,
        );
    }
    return lineUps.flatMap((groups) => {
      const typical = groups.map(([branch]) => branch);
      const slots = typical[0].sent.map((_, at) => this.slot(synchronizer, typical, at));
      if (slots.some(({ source }) => source.low > source.high)) return [];
      const ways = groups.map((group) => group.flatMap((branch) => this.waysOf(branch, slots)));
      return ways.every(({ length }) => length > 0) ? [{ slots, ways }] : [];
    });
  }

  private accepted(pattern: Pattern): Range {
    if (pattern.kind === 'where') return this.accepted(pattern.pattern);
    const { type, span } = pattern;
    return pattern.kind === 'constant'
      ? this.declarations.constant(pattern.value, type, span)
      : this.declarations.rangeOf(type, span);
  }

  private shapeOf({ communication: { offers }, sent }: Branch): string {
    const shapes = offers.map((offer, at) => {
      const { low, high } = offer.kind === 'send' ? sent[at]! : this.accepted(offer.pattern);
      return `${kindOf(typeOf(offer))} ${sent[at]?.text ?? `?${low}..${high}`}`;
    });
    return shapes.join(';');
  }

  private slot({ gate }: Synchronizer, branches: readonly Branch[], at: number): Slot {
    const { declarations } = this;
    const offers = branches.map(({ communication }) => communication.offers[at]);
    const type = typeOf(offers[0]);
    // A meta variable is no part of the state, but keeps its value only within one step.
    const prefix = `${branches.length > 2 ? '' : 'meta '}${declarations.typeText(type, { low: -Infinity, high: Infinity })}`;
    const carrier = declarations.helper(
      `value ${gate} ${at} ${prefix}`,
      `${gate}_value${at + 1}`,
      (name) => `${prefix} ${name};`,
    );
    const sent = branches.flatMap((branch) => branch.sent[at] ?? []);
    if (sent.length > 0) return { carrier, source: sent.find(isKnown) ?? sent[0], isSelected: false };
    const ranges = offers.flatMap((offer) =>
      offer.kind === 'receive' ? [this.accepted(offer.pattern)] : [],
    );
    const [low, high] = [
      Math.max(...ranges.map((each) => each.low)),
      Math.min(...ranges.map((each) => each.high)),
    ];
    if (high - low >= MAX_SELECTED)
      this.diagnostics.fatal(
        offers[0].span,
        'no unit sends this value, and UPPAAL cannot select among so many',
        "give it a range, such as '0..7'",
      );
    if (low === high)
      return { carrier, source: declarations.numbered(low, type, offers[0].span), isSelected: false };
    const selection = declarations.helper(
      `selection ${at}`,
      `v${at + 1}`,
      (name) => `// ${name} selects a value that no unit sends`,
    );
    return { carrier, source: named(selection, low, high), isSelected: true };
  }

  private waysOf(branch: Branch, slots: readonly Slot[]): Way[] {
    let trail: Trail | undefined = branch.path;
    for (const [at, offer] of branch.communication.offers.entries()) {
      const { carrier, source } = slots[at];
      const value = isKnown(source) ? source : named(carrier, source.low, source.high);
      if (offer.kind === 'receive') {
        const [matches, values] = this.symbolic.match(offer.pattern, value, trail.values);
        trail = assuming({ ...trail, values }, matches);
      } else if (branch.sent[at]!.text !== source.text)
        trail = assuming(trail, compared(branch.sent[at]!, '==', value));
      if (!trail) return [];
    }
    return arrivalsAfter(branch, trail, this.symbolic).map(({ state, path }) => ({
      branch,
      guards: path.guards.slice(branch.path.guards.length),
      values: path.values,
      target: state,
    }));
  }
}

function kindOf(type: Type): string {
  return type.kind === 'data' ? `data ${type.name}` : type.kind;
}

function mayAgree(a: Branch, b: Branch): boolean {
  const [ours, theirs] = [a.communication.offers, b.communication.offers];
  const agrees = (offer: Offer, at: number): boolean =>
    areCompatible(typeOf(offer), typeOf(theirs[at])) &&
    (!a.sent[at] || !b.sent[at] || compared(a.sent[at], '==', b.sent[at]).high === 1);
  return ours.length === theirs.length && ours.every(agrees);
}
