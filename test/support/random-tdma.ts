import { Random } from '../../spec/random.js';
import { Source } from '../../spec/source.js';
import { readSystem } from '../../spec/tdma/reader.js';

export function systemOf(file, ...overrides) {
  const text = typeof file === 'string' ? file : JSON.stringify(file);
  return readSystem(new Source('s.tdma.yaml', text), overrides).system;
}

/** A small system with shared ports, choices, waits, pushback and slots of several lengths. Many are faulty. */
export function randomSystem(seed) {
  const random = new Random(seed);
  const between = (least, most) => least + random.below(most - least + 1);
  const routers = ['A', 'B', 'C'].slice(0, between(2, 3));
  const cores = {};
  const flows = {};
  const steps = {};
  const step = (core, action) => (steps[core] ??= []).push(action);
  // In some, all flows go at one rate to one receiver, which then has a fair chance of keeping up.
  const common = random.chance(0.4) ? { to: 'dst0', interval: 24 } : {};
  for (let flow = 0, count = between(common.to ? 2 : 1, 3); flow < count; flow++) {
    const name = `f${flow}`;
    const core = (end) =>
      !common.to && random.chance(0.25) ? random.pick(['src0', 'dst0']) : `${end}${flow}`;
    const route = routers.filter((_, at) => at === 1 || random.chance(0.7));
    if (random.chance(0.15)) route.reverse();
    const [latency, interval] = [between(6, 36), random.pick([8, 12, 12, 24])];
    const { from, to } = (flows[name] = {
      from: core('src'),
      to: core('dst'),
      route,
      latency,
      interval,
      ...common,
    });
    const packets = common.to ? 1 : between(1, 2);
    step(from, { send: name, packets });
    step(to, { receive: name, packets: random.chance(0.85) ? packets : between(1, 3) });
  }
  const wait = () => {
    const least = random.below(6);
    return { wait: [least, random.chance(0.1) ? 'inf' : least + 1 + random.below(random.pick([2, 8]))] };
  };
  for (const [core, actions] of Object.entries(steps)) {
    const hasPrelude = core.startsWith('src') && random.chance(0.7);
    const all = [
      ...(hasPrelude ? [wait()] : []),
      ...actions,
      ...(random.chance(common.to && hasPrelude ? 0 : 0.25) ? [wait()] : []),
    ];
    const states = all.map((action, at) => {
      const next =
        at + 1 < all.length ? `s${at + 1}` : random.chance(0.9) ? `s${Number(hasPrelude)}` : undefined;
      return [
        `s${at}`,
        random.chance(0.12)
          ? [
              { ...action, next },
              { ...wait(), next },
            ]
          : { ...action, next },
      ];
    });
    cores[core] = Object.fromEntries(states);
  }
  const slots = {};
  for (const router of routers) {
    const period = random.pick([4, 6, 6, 12]);
    const own = Object.keys(flows).filter((flow) => flows[flow].route.includes(router));
    const table = [];
    for (let at = 0, turn = random.below(3); own.length > 0 && at < period;) {
      const length = Math.min(
        random.pick([1, 1, 1, 2, 3]),
        Math.max(1, period - at - own.length + table.length + 1),
        period - at,
      );
      const isNeeded = period - at <= own.length - table.length;
      if (isNeeded || random.chance(0.5)) table.push({ at, length, flow: own[turn++ % own.length] });
      at += table.at(-1)?.at === at ? length : 1;
    }
    slots[router] = { period, table };
  }
  return { routers, 'hop-time': random.pick([1, 1, 0.5]), buffer: between(1, 3), flows, cores, slots };
}
