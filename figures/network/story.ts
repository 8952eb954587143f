// One step of a witness, on the topology.
import { el, type Content, type Markup } from '../markup.js';
import { COLOURS, INK } from '../palette.js';
import { label, legend, withTooltip, type Point } from '../svg.js';
import type { Placement } from './placement.js';
import type { Stay, Story, StoryPacket } from './proof-view.js';
import { drawTopology, type LinkStyle, type TopologyStyle } from './topology.js';
import type { TopologyView } from './view.js';

export const STORY_NAMES: Readonly<Record<Story['kind'], string>> = {
  deadlock: 'Deadlock',
  livelock: 'Livelock',
  unroutable: 'Unroutable packet',
  undecided: 'Undecided',
  drops: 'Dropped packet',
};

/** Below this radius a packet's token has no room for its number. */
const NUMBERED_RADIUS = 6;

export function idleLink({ links }: TopologyView, link: number): LinkStyle {
  const { faulty } = links[link];
  return {
    colour: faulty ? COLOURS.grey : `${COLOURS.grey}66`,
    weight: 0,
    dashed: faulty,
    note: faulty ? 'faulty' : undefined,
  };
}

export function failedRouter(
  failed: readonly number[],
  node: number,
): ReturnType<NonNullable<TopologyStyle['node']>> {
  return failed.includes(node) ? { colour: INK, note: 'failed' } : undefined;
}

interface Token {
  readonly packet: StoryPacket;
  readonly stay: Stay;
}

export function drawStory(
  base: TopologyView,
  story: Story,
  step: number,
  pageWidth: number,
  breakable = false,
): Promise<Markup> {
  const faulty = new Set(story.faulty);
  const topology = {
    ...base,
    links: base.links.map((link, index) => ({ ...link, faulty: faulty.has(index) })),
  };
  const [{ time }, isLast] = [story.steps[step], step === story.steps.length - 1];
  const present = story.packets.map((packet) => ({
    packet,
    stays: packet.stays.filter(({ from, until = Infinity }) => from <= time && time < until),
  }));
  const held = new Set(present.flatMap(({ stays }) => stays.map((stay) => stay.link)));
  const marked = new Set(isLast ? story.marked : []);
  const tokens = present.flatMap(({ packet, stays }) => stays.slice(-1).map((stay) => ({ packet, stay })));
  const [lone] = story.kind === 'deadlock' ? [] : story.packets;
  const key: (readonly [string, string] | false)[] = [
    lone ? ['way so far', COLOURS.blue] : story.packets.length > 0 && ['holds flits', COLOURS.blue],
    story.marked.length > 0 && [lone ? 'loop' : 'cycle', COLOURS.vermilion],
    Boolean(lone) && ['source', COLOURS.purple],
    Boolean(lone) && ['destination', COLOURS.green],
  ];
  const drawKey = ({ y }: Point): ReturnType<typeof legend> =>
    legend(
      { x: 12, y: y + 12 },
      key.filter((entry) => entry !== false),
    );
  const style: TopologyStyle = {
    description: `${STORY_NAMES[story.kind]}, on the topology`,
    breakable,
    link(link) {
      if (!marked.has(link) && !held.has(link)) return idleLink(topology, link);
      return {
        colour: marked.has(link) ? COLOURS.vermilion : COLOURS.blue,
        weight: 0.7,
        dashed: faulty.has(link),
      };
    },
    node(node) {
      if (node === lone?.source) return { colour: COLOURS.purple, note: 'source' };
      if (node === lone?.destination) return { colour: COLOURS.green, note: 'destination' };
      return failedRouter(story.failedRouters, node);
    },
    overlay: (placement) => drawTokens(tokens, topology, placement, isLast),
    key: { width: drawKey({ x: 0, y: 0 }).width, height: 26, draw: (origin) => drawKey(origin).markup },
  };
  return drawTopology(topology, style, pageWidth);
}

/** A packet's head is a disc. Those of one link queue back from its far end, and those at a terminal ring the router. */
function drawTokens(
  tokens: readonly Token[],
  { names }: TopologyView,
  placement: Placement,
  isLast: boolean,
): Content {
  const size = Math.max(3, 0.42 * placement.radius);
  const queues = new Map<string, Token[]>();
  for (const token of tokens) {
    const place = token.stay.link === undefined ? `node ${token.stay.node}` : `link ${token.stay.link}`;
    queues.set(place, [...(queues.get(place) ?? []), token]);
  }
  return [...queues.values()].map((queue) => {
    const spots = spotsFor(queue[0].stay, placement, size);
    const isRed = ({ packet }: Token): boolean => isLast && packet.isStuck;
    queue.sort((a, b) => Number(isRed(b)) - Number(isRed(a)) || a.stay.from - b.stay.from);
    return queue.slice(0, spots.length).map((token, index) => {
      const hidden = index === spots.length - 1 && index > 0 ? queue.length - spots.length : 0;
      const { number, source, destination } = token.packet;
      const text = hidden > 0 ? `+${hidden + 1}` : String(number ?? '');
      const fill = hidden > 0 ? COLOURS.grey : isRed(token) ? COLOURS.vermilion : COLOURS.blue;
      const { x, y } = spots[index];
      return withTooltip(
        hidden > 0
          ? `${hidden + 1} more packets`
          : `packet ${number === undefined ? '' : `${number}, `}from ${names[source]} to ${names[destination]}`,
        el('circle', {
          class: 'token',
          cx: x,
          cy: y,
          r: size,
          fill,
          stroke: '#fff',
          'stroke-width': size / 7,
        }),
        size >= NUMBERED_RADIUS &&
          label({ x, y }, text, 'middle', {
            fill: '#fff',
            'font-size': size * (text.length > 2 ? 0.9 : 1.2),
          }),
      );
    });
  });
}

function spotsFor({ link, node }: Stay, { centres, strokes, radius }: Placement, size: number): Point[] {
  if (link === undefined) {
    const { x, y } = centres[node];
    const reach = (radius + 0.8 * size) * Math.SQRT1_2;
    return [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([dx, dy]) => ({ x: x + dx * reach, y: y + dy * reach }));
  }
  const [start, end] = strokes[link].at(-1)!;
  const length = Math.hypot(end.x - start.x, end.y - start.y) || 1;
  const [dx, dy] = [(end.x - start.x) / length, (end.y - start.y) / length];
  // They keep clear of the arrowhead, and to the right of the link that runs the other way.
  const room = Math.max(1, Math.floor((length - 1.3 * size) / (2 * size)));
  return Array.from({ length: room }, (_, index) => {
    const back = Math.min(length / 2, 2.4 * size) + 2 * size * index;
    return { x: end.x - back * dx - 0.35 * size * dy, y: end.y - back * dy + 0.35 * size * dx };
  });
}
