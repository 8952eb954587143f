import { Random } from '../../spec/random.js';

/**
 * Twelve flows with XY routes of three routers or more on a 4×4 mesh. In `separate` each has two cores of its
 * own, in `drifting` the sources also pause, in `shared` pairs of flows have one receiver, and in `chained`
 * each receiver is the source of the next flow.
 */
export function randomMesh(seed, shape = 'separate', waiting = 12) {
  const random = new Random(seed);
  const routers = Array.from({ length: 16 }, (_, node) => `R${node % 4}${node >> 2}`);
  const xy = (from, to) => {
    const route = [from];
    for (let at = from; at !== to; route.push(at))
      at += Math.sign((to % 4) - (at % 4)) || 4 * Math.sign(to - at);
    return route.map((node) => routers[node]);
  };
  const [flows, cores] = [{}, {}];
  for (let flow = 0, last, interval; flow < 12; flow++) {
    const isSecond = shape === 'shared' && flow % 2 === 1;
    const follows = shape === 'chained' && flow % 3 > 0;
    let [from, to] = [0, 0];
    while (xy(from, to).length < 3)
      [from, to] = [follows ? last : random.below(16), isSecond ? last : random.below(16)];
    if (!isSecond && !follows) interval = random.pick([20, 30, 40, 60]);
    const [name, route, source] = [`f${flow}`, xy(from, to), follows ? `d${flow - 1}` : `s${flow}`];
    flows[name] = {
      from: source,
      to: `d${flow - Number(isSecond)}`,
      route,
      latency: route.length + 10 + random.below(30),
      interval,
    };
    last = to;
    if (follows) {
      cores[source] = { take: { receive: `f${flow - 1}`, next: 'give' }, give: { send: name, next: 'take' } };
    } else {
      const start = flow < waiting && {
        start: { wait: [random.below(5), 5 + random.below(20)], next: 'go' },
      };
      const pause = shape === 'drifting' && { pause: { wait: [0, 1 + random.below(9)], next: 'go' } };
      cores[source] = {
        ...start,
        go: { send: name, packets: 1 + random.below(4), next: pause ? 'pause' : 'go' },
        ...pause,
      };
    }
    cores[flows[name].to] = isSecond
      ? { first: { receive: `f${flow - 1}`, next: 'second' }, second: { receive: name, next: 'first' } }
      : { take: { receive: name, next: 'take' } };
  }
  return { routers, flows, cores };
}
