// Small ATLANTIF modules with all that the exports translate. Some break a static rule, on purpose.
import { Random } from '../../spec/random.js';

const WINDOWS = ['[0,1]', '[1,2]', '[1,1]', '[0,0]', '[1,...[', '[0,0] or [2,2]', '[0,2] and [1,...['];
const OPEN_LATE = ['[0,1[', '[1,2[', '[0,1[ or [2,...['];
const OPEN_EARLY = [']0,1]', ']1,...[', ']0,...['];

export function randomExportModule(seed) {
  const random = new Random(seed);
  const some = (most, make) => Array.from({ length: 1 + random.below(most) }, (_, at) => make(at));
  const maybe = (chance, make) => (random.chance(chance) ? make() : '');
  const timing = random.pick(['dense', 'dense', 'dense', 'dense', 'discrete', 'no']);
  const [hasData, hasMust] = [random.chance(0.6), random.chance(0.5)];
  const shape = random.pick(['pair', 'pair', 'trio', 'gated', 'nested']);
  const units = shape === 'pair' ? ['A', 'B'] : ['A', 'B', 'C'];

  // In a nested module, C is a subunit of B.
  const switches = {
    gated: ['stop C', 'stop C start C', 'start C', 'stop B, C start B', 'stop A start A'],
    nested: ['stop B, C start C', 'stop B, C start C', 'stop B, C start B', 'stop B, C', 'stop C'],
  }[shape];
  const formulas = {
    pair: ['A and B', 'A and B', 'A', 'B', 'A or B'],
    nested: ['A and (B or C)', 'A', 'B or C', 'A or C', 'A and C'],
  }[shape] ?? [
    'A and B and C',
    'A and (B or C)',
    '2 among (A, B, C)',
    'A and B',
    'A',
    'B or C',
    '1 or 3 among (A, B, C)',
  ];
  const gates = ['g0', 'g1', 'g2', 'g3'].slice(0, 2 + random.below(3)).map((name) => ({
    name,
    tag: random.pick(['visible', 'visible', 'visible', 'hidden', 'urgent']),
    formula: random.pick(formulas),
    effect: switches ? maybe(0.55, () => random.pick(switches)) : '',
    offers: hasData ? random.pick([[], [], ['int'], ['int'], ['enum'], ['message'], ['bool', 'int']]) : [],
  }));

  const statesOf = (unit) => {
    const own = shape === 'nested' && unit === 'C' ? 'b' : unit.toLowerCase();
    const [n, m, e] = ['n', 'm', 'e'].map((name) => own + name);
    const int = () =>
      random.pick([
        n,
        m,
        '0',
        '1',
        `(${n} + 1) mod 3`,
        `2 - ${m}`,
        `(${n} - 2) / 2 + 1`,
        `(${m} - ${n}) mod 3`,
        `twist(${n})`,
        `abs(${n} - 1)`,
      ]);
    const bool = () =>
      random.pick([
        `${n} < ${m}`,
        `${n} = 1`,
        `${e} = Red`,
        `not (${m} = 0 or ${e} = Green)`,
        `${int()} > 0`,
      ]);
    const offer = {
      int: () =>
        random.pick([
          `!(${int()})`,
          `!(${int()})`,
          `?${n}`,
          `?${n}`,
          `?${n} where ${n} <> ${m}`,
          '?1',
          '?any 1..2',
        ]),
      message: () =>
        random.pick([
          `!Data(${bool()}, max(1, ${n}))`,
          '!Idle',
          `!Paint(${e})`,
          `!Data(true, Data(false, max(1, ${m})).size)`,
          `?Data(any bool, ${n})`,
          `?Data(true, ${n} where ${n} > 1)`,
          `?Paint(${e})`,
          '?any Message',
          '?any Message',
        ]),
      bool: () => random.pick([`!(${bool()})`, '?any bool', '?true']),
      enum: () => random.pick([`!${e}`, '!Green', `?${e}`, '?Red']),
    };
    const statement = () =>
      random.pick([
        () => `${n} := ${int()}; `,
        () => `${m} := ${int()}; `,
        () => `${n}, ${m} := ${m}, ${n}; `,
        () => `${n} := any 0..2 where ${n} <> ${m}; `,
        () => `${e} := (if ${bool()} then Red else Green); `,
        () =>
          `case ${n} is 0 -> ${m} := 1 | ${m} where ${m} > 1 -> null | any 0..2 -> ${e} := Red end case; `,
        () => maybe(0.3, () => `reset ${m}; `),
      ])();
    const count = 1 + random.below(3);
    const jump = () => `to s${random.below(count)}`;
    const mine = gates.filter(({ formula }) => formula.includes(unit));
    const wait = () =>
      timing === 'no'
        ? ''
        : maybe(0.25, () => `wait ${hasData && random.chance(0.3) ? `min(${n}, 1)` : 1}; `);
    const window = ({ tag }) => {
      const isMust = hasMust && random.chance(0.6);
      const choices = [
        ...WINDOWS,
        ...(isMust ? [] : OPEN_LATE),
        ...(tag === 'urgent' ? [] : OPEN_EARLY),
        ...(hasData ? [`[1,${m}]`] : []),
      ];
      return ` ${isMust ? 'must ' : ''}in ${random.pick(choices)}`;
    };
    const branch = (state) => {
      if (mine.length === 0) return 'null';
      const before = `${hasData ? maybe(0.2, statement) : ''}${wait()}`;
      if (state === 0 && count > 1 && random.chance(0.1)) return `${before}to s1`;
      const gate = random.pick(mine);
      const event = [gate.name, ...gate.offers.map((kind) => offer[kind]())].join(' ');
      const end =
        hasData && random.chance(0.25) ? `if ${bool()} then ${jump()} else ${jump()} end if` : jump();
      const path = `${before}${event}${timing === 'no' ? '' : maybe(0.4, () => window(gate))}; ${hasData ? maybe(0.4, statement) : ''}${end}`;
      return hasData && random.chance(0.15) ? `if ${bool()} then ${path} end if` : path;
    };
    return Array.from(
      { length: count },
      (_, state) => `  from s${state} select ${some(3, () => branch(state)).join('\n    [] ')} end select\n`,
    ).join('');
  };
  const unitText = (unit, inner = '') => {
    const own = unit.toLowerCase();
    const declares = hasData && !(shape === 'nested' && unit === 'C');
    const variables = `variables ${own}n: 0..2 := ${random.below(3)}, ${own}m: 0..2${maybe(0.93, () => ' := 1')}, ${own}e: Colour := Red`;
    return `unit ${unit} is ${declares ? variables : ''}\n${statesOf(unit)}${inner}end unit\n`;
  };
  const init =
    shape === 'nested'
      ? ['A', random.pick(['B', 'B', 'C'])]
      : units.filter((unit) => unit !== 'C' || shape === 'trio' || random.chance(0.5));
  return `module Random is ${timing} time
type Colour is Red, Green end type
type Message is Idle, Data(last: bool, size: 1..2), Paint(Colour) end type
function twist(k: int): int is case k is 0 -> 2 | 1 -> 0 | any int -> 1 end case end function
${gates.map(({ name, tag, formula, effect }) => `sync ${name}: ${tag} is ${formula} ${effect} end sync`).join('\n')}
init ${init.join(', ')}
${shape === 'nested' ? unitText('A') + unitText('B', unitText('C')) : units.map((unit) => unitText(unit)).join('')}end module
`;
}
