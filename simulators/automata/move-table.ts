// Where a few small components move together, their moves from every joint state are listed beforehand. Finding a
// state's transitions then takes one look-up for each such group, and no branch that depends on the state.
import { IntList } from '../../spec/int-list.js';
import type { PackedState } from '../../spec/lts/state-space.js';

/** Where a component's state lies in the packed words. */
export interface Field {
  readonly word: number;
  readonly shift: number;
  readonly mask: number;
}

/** Visits the moves of one group. `next` equals `state` before and after. */
export type GroupMoves = (
  state: PackedState,
  next: PackedState,
  visit: (label: string, target: PackedState) => void,
) => void;

/** Each move holds a whole state's words. */
const MAX_WIDTH = 8;
/** Of one group: its joint states times its vectors. */
const MAX_CASES = 512;

export class MoveTable {
  /** By group and joint state, its first move. Move 0 is none. */
  private readonly firstMove = new IntList();
  /** By move: the next from the same joint state, its label, and the bits that it flips. */
  private readonly nextMove = [0];
  private readonly labels = [''];
  private readonly flips: number[];
  private groups = 0;

  constructor(private readonly width: number) {
    this.flips = Array<number>(width).fill(0);
  }

  suits(parts: readonly { field: Field }[], vectors: number): boolean {
    return (
      this.width <= MAX_WIDTH &&
      parts.reduce((cases, { field }) => cases * (field.mask + 1), vectors) <= MAX_CASES
    );
  }

  /** Lists a group's moves, and returns the code that notes in `found` those that `state` has. */
  add(parts: readonly { field: Field; lts: { states: number } }[], moves: GroupMoves): string {
    const { firstMove, nextMove, labels, flips, width } = this;
    let size = 1;
    const digits = parts.map(({ field, lts: { states } }) => {
      const digit = { ...field, states, stride: size };
      size *= field.mask + 1;
      return digit;
    });
    const start = firstMove.length;
    const [state, next] = [new Uint32Array(width), new Uint32Array(width)];
    const visit = (label: string): void => {
      nextMove.push(labels.push(label));
      for (let word = 0; word < width; word++) flips.push(state[word] ^ next[word]);
    };
    for (let joint = 0; joint < size; joint++) {
      const first = labels.length;
      let exists = true;
      state.fill(0);
      for (const { word, shift, mask, states, stride } of digits) {
        const local = (joint / stride) & mask;
        exists &&= local < states;
        state[word] |= local << shift;
      }
      next.set(state);
      if (exists) moves(state, next, visit);
      nextMove[nextMove.length - 1] = 0;
      firstMove.push(labels.length > first ? first : 0);
    }
    this.groups++;
    const joint = digits.map(
      ({ word, shift, mask, stride }) => `((w${word} >> ${shift}) & ${mask}) * ${stride}`,
    );
    return `count += (0 - (found[count] = firstMove[${start} + ${joint.join(' + ')}])) >>> 31;\n`;
  }

  /** Code that visits the moves which `lookUps`, a series of results of `add`, finds. */
  visiting(lookUps: string): string {
    const eachWord = (code: (word: number) => string): string =>
      Array.from({ length: this.width }, (_, word) => code(word)).join(' ');
    return `{ ${eachWord((word) => `const w${word} = state[${word}] | 0;`)} let count = 0;
      ${lookUps}
      for (let i = 0; i < count; i++) for (let move = found[i]; move !== 0; move = nextMove[move]) {
        ${eachWord((word) => `next[${word}] = w${word} ^ flips[move * ${this.width} + ${word}];`)}
        visit(labels[move], next);
      }
      ${eachWord((word) => `next[${word}] = w${word};`)} }\n`;
  }

  /** What that code reads, by name. */
  arrays(): Record<string, unknown> {
    return {
      firstMove: this.firstMove.view(),
      nextMove: new Int32Array(this.nextMove),
      flips: new Int32Array(this.flips),
      labels: this.labels,
      found: new Int32Array(this.groups + 1),
    };
  }
}
