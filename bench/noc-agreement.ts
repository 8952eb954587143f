// Runs random configurations in both simulators. Usage: noc-agreement.ts [COUNT] [SEED]
import { Random } from '../spec/random.js';
import { printRow, runBookSim, runWeft } from './noc-support.js';

const ALLOCATORS = ['islip', 'islip(2)', 'separable_input_first', 'separable_output_first'];
const SWITCH = [0, 1];
const SHARED = {
  vc_buf_size: [2, 3, 8],
  vc_allocator: ALLOCATORS,
  sw_allocator: ALLOCATORS,
  routing_delay: SWITCH,
  credit_delay: [0, 1, 3],
  speculative: SWITCH,
  input_speedup: [1, 2],
  wait_for_tail_credit: SWITCH,
  vc_busy_when_full: SWITCH,
  hold_switch_for_packet: SWITCH,
  packet_size: [1, 4, 9, '{{1,6}}'],
  injection_process: ['bernoulli', 'bernoulli', 'on_off({0.1,0.2})'],
  injection_rate: [0.01, 0.05, 0.09],
  traffic: ['uniform', 'tornado', 'neighbor', 'randperm', 'diagonal', 'asymmetric', 'background({{0,3}})'],
  seed: [0, 1, 2, 77],
};

/** Without random routing choices, every digit must agree. With them the two are different samples. */
const FAMILIES = [
  { tolerance: 1e-5, choices: { k: [2, 3, 4], n: [2, 3], num_vcs: [1, 2, 3, 8], sample_period: [400] } },
  {
    tolerance: 1e-5,
    choices: {
      topology: ['torus routing_function=dim_order'],
      k: [3, 5],
      num_vcs: [2, 4],
      sample_period: [400],
    },
  },
  {
    tolerance: 0.03,
    choices: {
      k: [4],
      topology: [
        'torus routing_function=dim_order',
        'mesh routing_function=xy_yx',
        'mesh use_read_write=1 read_reply_size=4',
      ],
      num_vcs: [16],
      sample_period: [8000],
    },
  },
];

const [count = 60, seed = 1] = process.argv.slice(2).map(Number);
const random = new Random(seed);
const tallies = FAMILIES.map(() => ({ runs: 0, worst: 0 }));
for (let index = 0; index < count; index++) {
  const { tolerance, choices } = FAMILIES[index % FAMILIES.length];
  const settings = Object.entries<readonly (string | number)[]>({ ...SHARED, ...choices } as typeof SHARED);
  const overrides = `latency_thres=-1.0 ${settings.map(([key, values]) => `${key}=${random.pick(values)}`).join(' ')}`;
  const [theirs, ours] = [runBookSim(overrides), runWeft(overrides)];
  const apart = Math.abs(ours.latency! / theirs.latency - 1);
  const tally = tallies[index % FAMILIES.length];
  Object.assign(tally, { runs: tally.runs + 1, worst: Math.max(tally.worst, apart) });
  if (apart <= tolerance) continue;
  printRow('differs', overrides, String(theirs.latency), String(ours.latency));
  process.exitCode = 1;
}
['Meshes', 'Tori of odd side', 'Random routing, or replies'].forEach((name, family) => {
  console.log(
    `${name}: ${tallies[family].runs} runs, latency at most ${(100 * tallies[family].worst).toFixed(3)}% apart`,
  );
});
