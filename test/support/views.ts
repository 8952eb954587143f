// Circuit views made without the synthesiser, so that the figures are tested on their own.

const entry = (step, kind, label, resource, when = []) => ({
  kind,
  label,
  firstStep: step,
  lastStep: step,
  resource,
  when,
  line: step,
});
const operation = (step, label, unit, when = []) => entry(step, 'operation', label, unit, when);
const held = (name, register, firstStep, lastStep, when = []) => ({
  name,
  register,
  firstStep,
  lastStep,
  when,
  line: 1,
});
const node = (id, kind, detail = undefined) => ({
  id,
  kind,
  label: kind === 'mux' ? '' : id,
  detail,
  width: 32,
});
const ZERO = ['z4 = 0'];
const NONZERO = ['z4 <> 0'];

/** Each target's inputs in order; several sources on one input make a multiplexer. */
function datapath(nodes, inputs) {
  const edges = Object.entries(inputs).flatMap(([to, pins]) =>
    pins.flatMap((pin, i) => {
      const sources = pin.split(' ');
      if (sources.length === 1) return { from: pin, to };
      const mux = `${to}.${i}`;
      nodes.push(node(mux, 'mux'));
      return [...sources.map((from) => ({ from, to: mux })), { from: mux, to }];
    }),
  );
  return { nodes, edges };
}

function controller(schedule, steps, transitions) {
  const states = Array.from({ length: steps }, (_, i) => ({ name: `S${i + 1}`, step: i + 1, actions: [] }));
  for (const { firstStep, label } of schedule) states[firstStep - 1].actions.push(label);
  const link = ([from, to, label = '']) => ({ from, to, label, interrupt: false });
  return { states: [...states, { name: 'DONE', actions: [] }], transitions: transitions.map(link) };
}

const chain = (steps) => Array.from({ length: steps - 1 }, (_, i) => [`S${i + 1}`, `S${i + 2}`]);

/** A signal from its value in each cycle. Null is idle. */
export function waveSignal(name, values, fields = [{ width: 32, signed: true }]) {
  const cycles = values.flatMap((value, cycle) => (cycle > 0 && values[cycle - 1] === value ? [] : cycle));
  return {
    name,
    key: `gate ${name}`,
    fields,
    cycles: Uint32Array.from(cycles),
    words: Uint32Array.from(cycles, (cycle) => values[cycle] ?? 0),
    idle: Uint8Array.from(cycles, (cycle) => Number(values[cycle] === null)),
  };
}
const bits = (name, text) => waveSignal(name, [...text].map(Number), []);
const words = (name, text) =>
  waveSignal(
    name,
    text.split(' ').map((v) => (v === '.' ? null : Number(v))),
  );

/** Seven steps that read four numbers, compute with them, and branch. */
export function smallView() {
  const schedule = [
    entry(1, 'input', 'a ?x', 'a'),
    entry(1, 'input', 'b ?z', 'b'),
    entry(2, 'input', 'a ?y', 'a'),
    entry(2, 'input', 'b ?w', 'b'),
    operation(2, 'x1 = x + z', 'add'),
    operation(2, 'x2 = x - z', 'sub'),
    operation(3, 'x3 = x1 * x2', 'mul'),
    operation(3, 'y1 = y + w', 'add'),
    operation(3, 'y2 = y - w', 'sub'),
    operation(4, 'y3 = y1 * y2', 'mul'),
    operation(4, 'z4 = x1 + y1', 'add'),
    entry(5, 'test', 'z4 = 0', 'control'),
    entry(5, 'output', 'c !0', 'c', ZERO),
    entry(5, 'stop', 'stop', 'control', ZERO),
    operation(5, 'z1 = x3 + y3', 'add', NONZERO),
    operation(6, 'z5 = z1 / z4', 'div', NONZERO),
    entry(7, 'output', 'd !z5', 'd', NONZERO),
    entry(7, 'call', 'Formula', 'control', NONZERO),
  ];
  const registers = ['r1', 'r2', 'r3', 'r4'];
  return {
    top: 'Formula',
    optimal: true,
    lowerBound: 7,
    period: 15.8,
    memories: 0,
    sourceName: 'formula.lotos',
    sourceText: 'Formula := a ?x:int; (* two\r\nlines *) d !x; Formula\r\n',
    steps: 7,
    states: 8,
    ports: [
      { name: 'clk', direction: 'input', width: 1, meaning: 'the clock' },
      { name: 'a_data', direction: 'input', width: 32, meaning: 'the value on gate a' },
    ],
    registers: registers.map((name) => ({ name, width: 32 })),
    units: [{ name: 'add', operators: '+', width: 32, operations: 4 }],
    multiplexerInputs: 24,
    loops: [],
    notes: ['n never affects an output.'],
    regions: [{ name: 'Formula', firstStep: 1, lastStep: 7 }],
    schedule,
    lifetimes: [
      held('x', 'r1', 1, 2),
      held('z', 'r2', 1, 2),
      held('y', 'r1', 2, 3),
      held('w', 'r2', 2, 3),
      held('x1', 'r3', 2, 4),
      held('x2', 'r4', 2, 3),
      held('x3', 'r1', 3, 5),
      held('y2', 'r2', 3, 4),
      held('y1', 'r4', 3, 4),
      held('y3', 'r2', 4, 5),
      held('z4', 'r3', 4, 6),
      held('z1', 'r1', 5, 6, NONZERO),
      held('z5', 'r1', 6, 7, NONZERO),
    ],
    controller: controller(schedule, 7, [
      ...chain(5),
      ['S5', 'DONE', ...ZERO],
      ['S5', 'S6', ...NONZERO],
      ['S6', 'S7'],
      ['S7', 'S1'],
    ]),
    datapath: datapath(
      [
        ...['a_data', 'b_data'].map((id) => node(id, 'input')),
        ...['c_data', 'd_data'].map((id) => node(id, 'output')),
        ...registers.map((id) => node(id, 'register')),
        ...Object.entries({ add: '+', sub: '-', mul: '*', div: '/' }).map(([id, sign]) =>
          node(id, 'unit', sign),
        ),
        node('0', 'constant'),
        node('is_zero', 'logic', '='),
        node('controller', 'controller'),
      ],
      {
        r1: ['a_data mul add div'],
        r2: ['b_data sub mul'],
        r3: ['add'],
        r4: ['sub add'],
        add: ['r1 r3', 'r2 r4'],
        sub: ['r1', 'r2'],
        mul: ['r3 r4', 'r4 r2'],
        div: ['r1', 'r3'],
        is_zero: ['r3', '0'],
        controller: ['is_zero'],
        c_data: ['0'],
        d_data: ['r1'],
      },
    ),
    waveform: {
      cycles: 10,
      signals: [
        bits('a_valid', '0110000001'),
        bits('a_ready', '1110000011'),
        words('a_data', '. 5 7 . . . . . . -120'),
        bits('d_valid', '0000000100'),
        words('d_data', '. . . . . . . 3 . .'),
        waveSignal(
          'state',
          [0, 0, 1, 2, 3, 4, 5, 6, 0, 0],
          [{ width: 3, signed: false, members: 'S1 S2 S3 S4 S5 S6 S7'.split(' ') }],
        ),
      ],
    },
    verilog: "module Formula (input wire clk);\n  // the state\n  reg [2:0] state = 3'd0;\nendmodule\n",
    scheduledText: 'Formula := a ?x:int; d !x; Formula\n',
    cells: { target: 'generic', total: 1530, byType: { $_AND_: 1100, $_DFF_P_: 130, $_MUX_: 300 } },
  };
}

/** In each step, a value is read and added into a register of its own. */
export function chainView(steps) {
  const numbers = Array.from({ length: steps }, (_, i) => i + 1);
  const schedule = numbers.flatMap((i) => [
    entry(i, 'input', `a ?x${i}`, 'a'),
    operation(i, `s${i} = s${i - 1} + x${i}`, 'add'),
  ]);
  const registers = numbers.map((i) => `r${i}`);
  return {
    ...smallView(),
    steps,
    states: steps + 1,
    registers: registers.map((name) => ({ name, width: 32 })),
    regions: [{ name: 'Chain', firstStep: 1, lastStep: steps }],
    schedule,
    lifetimes: numbers.slice(0, -1).map((i) => held(`s${i}`, `r${i}`, i, steps)),
    controller: controller(schedule, steps, [...chain(steps), [`S${steps}`, 'DONE']]),
    datapath: datapath(
      [node('a_data', 'input'), node('add', 'unit', '+'), ...registers.map((id) => node(id, 'register'))],
      { add: ['a_data', registers.join(' ')], ...Object.fromEntries(registers.map((id) => [id, ['add']])) },
    ),
    verilog: registers.map((name) => `reg [31:0] ${name};\n`).join(''),
  };
}
