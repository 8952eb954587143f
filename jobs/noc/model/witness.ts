// A path of the model in the terms of the network.
import { replays } from '../../../checkers/explore/paths.js';
import type { Story } from '../../../figures/check/view.js';
import type { Path } from '../../../spec/lts/state-space.js';
import type { Architecture } from '../../../spec/network/model/architecture.js';
import { unitId } from '../../../spec/network/model/names.js';
import { unitsInOrder } from '../../../spec/network/model/write-model.js';
import { narrate } from '../../check/narrate.js';
import type { Automata } from './automata.js';

export interface Witness {
  /** The model's labels. */
  readonly trace: readonly string[];
  readonly loop?: number;
  /** The links that packets cross, in order. */
  readonly links: readonly number[];
  /** Those of the loop. */
  readonly circled: readonly number[];
  /** The processes that hold a packet at the end, and the links that those belong to. */
  readonly holders: readonly string[];
  readonly held: readonly number[];
  /** The node at which the last event gives a packet up, if it does. */
  readonly lostAt?: number;
  /** It takes time, and few are ever shown. */
  story(): Story;
}

/** By component. */
export function processNames(architecture: Architecture): string[] {
  const names = unitsInOrder(architecture).map((unit) => {
    const kind = 'decisions' in unit ? 'Router' : unit.link < 0 ? 'Sink' : 'Arbiter';
    return `${kind}_${unitId(architecture, unit)}`.replace(/^(Sink.*)_local$/, '$1');
  });
  return [...names, 'Traffic'];
}

export function witnessOf(
  architecture: Architecture,
  { composition, product }: Automata,
  path: Path,
  isDeadlock = false,
): Witness {
  if (!replays(product, path)) throw new Error('a trace of the process model does not replay');
  const units = unitsInOrder(architecture);
  const names = processNames(architecture);
  const locals = [product.initial(), ...path.states].map(product.locals);
  // Every process starts empty, in state 0.
  const crossings = locals
    .slice(1)
    .map((after, step) =>
      units.flatMap((unit, own) =>
        'decisions' in unit && unit.link >= 0 && locals[step][own] === 0 && after[own] !== 0 ? unit.link : [],
      ),
    );
  const isLoss = /^(drop|fail) /.test(path.labels.at(-1) ?? '');
  const holders = isDeadlock ? [...units.keys()].filter((own) => locals.at(-1)![own] !== 0) : [];
  return {
    trace: path.labels,
    loop: path.loop,
    links: crossings.flat(),
    circled: crossings.slice(path.loop ?? Infinity).flat(),
    holders: holders.map((own) => names[own]),
    held: holders.flatMap((own) => (units[own].link < 0 ? [] : units[own].link)),
    lostAt: isLoss ? units.find((_, own) => locals.at(-2)![own] !== locals.at(-1)![own])?.node : undefined,
    story: () => condensed(narrate(composition, { ...path, locals }, isDeadlock), names, holders),
  };
}

/**
 * Only the processes that take part get a lane, in the order in which they first do. The traffic stands for the
 * environment. Places go, as they are in a text that is not the job's input.
 */
function condensed(story: Story, names: readonly string[], holders: readonly number[]): Story {
  const traffic = names.length - 1;
  const events = story.events.map((event) => {
    const lanes = event.parts.map(({ lane }) => lane).filter((lane) => lane !== traffic);
    // It is the arbiter that says so.
    if (event.text.startsWith('busy')) lanes.reverse();
    const isEnd = lanes.length === 0;
    return {
      event: isEnd ? { ...event, text: 'the traffic ends' } : event,
      lanes: isEnd ? [traffic] : lanes,
    };
  });
  const shown = [...new Set(events.flatMap(({ lanes }) => lanes))];
  // A process that is empty is not waiting, and leaves a gap.
  const waiting: { text: string }[] = [];
  for (const lane of holders)
    waiting[shown.indexOf(lane)] = { text: story.waiting![lane].text.replace(/ or busy|busy or /, '') };
  return {
    lanes: shown.map((lane) => names[lane]),
    events: events.map(({ event, lanes }) => ({
      ...event,
      inward: event.label.startsWith('send'),
      parts: lanes.map((lane) => ({ lane: shown.indexOf(lane) })),
    })),
    loop: story.loop,
    waiting: story.waiting && waiting,
  };
}
