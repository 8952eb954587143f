// The named routings, written in the rule language that users have.
import { portName, topologyName, type Refuse } from '../names.js';
import type { Topology } from '../topology.js';
import type { RoutingRelation } from './relation.js';
import { parseRule, type RuleText } from './rules.js';
import { axisNames } from './terms.js';
import { upDownTable } from './up-down.js';

export const ROUTING_NAMES = [
  'xy',
  'yx',
  'xy-yx',
  'west-first',
  'north-last',
  'negative-first',
  'odd-even',
  'minimal-adaptive',
  'escape-vc',
  'up-down',
  'fault-tolerant',
] as const;
export type RoutingName = (typeof ROUTING_NAMES)[number];

const LOWER_HALF = '0 .. vcs / 2 - 1';
const UPPER_HALF = 'vcs / 2 .. vcs - 1';

/** The words for one axis, and the guards under which each of its directions lies on a shortest path. */
interface Axis {
  readonly offset: string;
  readonly plus: string;
  readonly minus: string;
  readonly plusIsShortest: string;
  readonly minusIsShortest: string;
}

function axesOf(topology: Topology): Axis[] {
  return topology.size.map((_, axis) => {
    const { coordinate, side } = axisNames(axis);
    const offset = `d${coordinate}`;
    const twiceAhead = `2 * ((${offset} + ${side}) mod ${side})`;
    let guards = [`${offset} <> 0 and ${twiceAhead} <= ${side}`, `${twiceAhead} >= ${side}`];
    if (topology.kind === 'mesh') guards = [`${offset} > 0`, `${offset} < 0`];
    else if (topology.oneWay) guards = [`${offset} <> 0`, 'false'];
    const [plus, minus] = [2 * axis, 2 * axis + 1].map((port) => portName(topology, port));
    return { offset, plus, minus, plusIsShortest: guards[0], minusIsShortest: guards[1] };
  });
}

function shortest(axes: readonly Axis[], more: Partial<RuleText> = {}): RuleText[] {
  return axes.flatMap((axis) => [
    { when: axis.plusIsShortest, go: axis.plus, ...more },
    { when: axis.minusIsShortest, go: axis.minus, ...more },
  ]);
}

function dimensionOrder(topology: Topology, axes: readonly Axis[], vcs: number): RuleText[] {
  if (topology.kind === 'mesh') return shortest(axes);
  return axes.flatMap(({ offset, plus, minus, plusIsShortest, minusIsShortest }) => {
    // One way round, a packet changes to the lower half as it passes the dateline. Both ways round, no
    // packet goes further than halfway, so it can keep the half that it entered the ring in.
    const staying = `heading = ${plus} or heading = ${minus}`;
    const upper = topology.oneWay ? `${offset} < 0` : `if ${staying} then vc >= vcs / 2 else ${offset} < 0`;
    const half = `(if ${upper} then vcs / 2 else 0) .. (if ${upper} then vcs else vcs / 2) - 1`;
    const go = `if ${plusIsShortest} and (coin or not (${minusIsShortest})) then ${plus} else ${minus}`;
    return { when: `${offset} <> 0`, go: topology.oneWay ? plus : go, vcs: vcs > 1 ? half : undefined };
  });
}

/** O1TURN, of Seo, Ali, Lim, Rafique and Thottethodi. */
function eitherOrder(axes: readonly Axis[]): RuleText[] {
  const xFirst = '(if injected then coin else vc < vcs / 2)';
  return [
    ...shortest(axes, { vcs: LOWER_HALF }).map((rule) => ({ ...rule, when: `${rule.when} and ${xFirst}` })),
    ...shortest(axes.toReversed(), { vcs: UPPER_HALF }),
  ];
}

/** Duato's protocol: every shortest turn on the upper channels, dimension order on the lowest. */
function escapeVc(topology: Topology, axes: readonly Axis[]): RuleText[] {
  if (topology.kind === 'mesh')
    return [
      ...shortest(axes, { vcs: '1 .. vcs - 1', continue: true }),
      ...shortest(axes, { vcs: 0, escape: true }),
    ];
  // Channel 1 while the dateline is still ahead, channel 0 after it.
  const escapes = axes.flatMap(({ offset, plus, minus, plusIsShortest, minusIsShortest }) => [
    { when: plusIsShortest, go: plus, vcs: `if ${offset} < 0 then 1 else 0`, escape: true },
    { when: minusIsShortest, go: minus, vcs: `if ${offset} > 0 then 1 else 0`, escape: true },
  ]);
  return [...shortest(axes, { vcs: '2 .. vcs - 1', continue: true }), ...escapes];
}

/** This and the next two are from Glass and Ni, "The Turn Model for Adaptive Routing". */
function negativeFirst(axes: readonly Axis[]): RuleText[] {
  const negativesDone = axes.map(({ offset }) => `${offset} >= 0`).join(' and ');
  return [
    ...axes.map((axis) => ({ when: axis.minusIsShortest, go: axis.minus, continue: true })),
    ...axes.map((axis) => ({
      when: `${axis.plusIsShortest} and ${negativesDone}`,
      go: axis.plus,
      continue: true,
    })),
  ];
}

const WEST_FIRST: readonly RuleText[] = [
  { when: 'dx < 0', go: 'west' },
  { when: 'dx > 0', go: 'east', continue: true },
  { when: 'dy > 0', go: 'north' },
  { when: 'dy < 0', go: 'south' },
];

const NORTH_LAST: readonly RuleText[] = [
  { when: 'dx > 0', go: 'east', continue: true },
  { when: 'dx < 0', go: 'west', continue: true },
  { when: 'dy < 0', go: 'south' },
  { when: 'dy > 0 and dx = 0', go: 'north' },
];

/** Chiu, "The Odd-Even Turn Model for Adaptive Routing". A packet not yet heading east is in its first column. */
const ODD_EVEN: readonly RuleText[] = [
  { when: 'dx > 0 and (dy = 0 or dx > 1 or dest_x mod 2 = 1)', go: 'east', continue: true },
  { when: 'dx < 0', go: 'west', continue: true },
  {
    when: 'dy <> 0 and (dx = 0 or (if dx > 0 then x mod 2 = 1 or heading <> east else x mod 2 = 0))',
    go: 'if dy > 0 then north else south',
  },
];

const NEGATIVE_SO_FAR = '(injected or heading = west or heading = south)';

/**
 * Figure 9 of Zhang, Serwe, Wu, Yoneda, Zheng and Myers, "An improved fault-tolerant routing algorithm for
 * a Network-on-Chip derived with formal analysis". A turn from east or north into west or south never waits.
 */
const FAULT_TOLERANT: readonly RuleText[] = [
  ['east', 'dx = 1 and dy = 0'],
  ['west', 'dx = -1 and dy = 0'],
  ['north', 'dx = 0 and dy = 1'],
  ['south', 'dx = 0 and dy = -1'],
  ['west', `${NEGATIVE_SO_FAR} and (dx <= 0 or (dy >= 0 and faulty(south)))`],
  ['south', `${NEGATIVE_SO_FAR} and (dy <= 0 or (dx >= 0 and faulty(west)))`],
  ['east', '(dx > 1 or (dx > 0 and dy = 1)) and heading <> west'],
  ['north', 'dy > 0 and heading <> south'],
  ['west', 'dx <= 0 and (heading <> east or (dx = 0 and dy > 0))'],
  ['south', 'dy <= 0 and heading <> north'],
  ['east', 'dx >= 0 and (heading <> west or dx = 0 or (dx = 1 and dy <> 1))'],
  ['north', 'dy >= 0 and (heading <> south or dx >= 0)'],
].map(([go, when]) => ({
  when: `working(${go}) and ${when}`,
  go,
  'drop-if-busy': (go === 'west' || go === 'south') && `not ${NEGATIVE_SO_FAR}`,
}));

const PLANAR = {
  'west-first': WEST_FIRST,
  'north-last': NORTH_LAST,
  'odd-even': ODD_EVEN,
  'fault-tolerant': FAULT_TOLERANT,
};

function ruleTexts(
  name: Exclude<RoutingName, 'up-down'>,
  topology: Topology,
  vcs: number,
  refuse: Refuse,
): readonly RuleText[] {
  const isMesh = topology.kind === 'mesh';
  const needs = (holds: boolean, what: string): void => {
    const others = topology.kind === 'custom' ? '' : 'xy, escape-vc, ';
    const hint = `${others}up-down, a table or rules of your own work here`;
    if (!holds) refuse(`${name} routing needs ${what}, and this is a ${topologyName(topology)}`, hint);
  };
  const needsVcs = (least: number): void => {
    if (vcs < least)
      refuse(`${name} routing needs ${least} virtual channels for each class here, and has ${vcs}`);
  };
  needs(topology.kind !== 'custom', 'coordinates');
  const axes = axesOf(topology);
  switch (name) {
    case 'xy':
      return dimensionOrder(topology, axes, vcs);
    case 'yx':
      return dimensionOrder(topology, axes.toReversed(), vcs);
    case 'minimal-adaptive':
      return shortest(axes, { continue: true });
    case 'escape-vc':
      needsVcs(isMesh ? 2 : 3);
      return escapeVc(topology, axes);
    case 'xy-yx':
      needs(isMesh, 'a mesh');
      needsVcs(2);
      return eitherOrder(axes);
    case 'negative-first':
      needs(isMesh, 'a mesh');
      return negativeFirst(axes);
    default:
      needs(isMesh && axes.length <= 2, 'a two-dimensional mesh');
      return PLANAR[name];
  }
}

/** `vcs` is the fewest channels of any class. Only up-down looks at `faulty`: its table is built around them. */
export function builtinRouting(
  name: RoutingName,
  { topology, vcs, faulty = [] }: { topology: Topology; vcs: number; faulty?: readonly number[] },
  refuse: Refuse,
): RoutingRelation {
  if (name === 'up-down') return upDownTable(topology, faulty, refuse);
  const rules = ruleTexts(name, topology, vcs, refuse).map((text) =>
    parseRule(text, topology, (field, _span, message) => {
      throw new Error(`the built-in routing ${name} is wrong in '${field}': ${message}`);
    }),
  );
  return { kind: 'rules', name, rules };
}
