import type { Markup } from '../markup.js';
import type { TopologyView } from '../network/view.js';
import { flowColour } from '../tdm/colours.js';
import { drawRoutes } from '../tdm/routes.js';
import type { TdmaView } from './view.js';

const MOST_NODES = 4096;

/** A system's file gives no topology, so its links are those that its routes take. */
export function drawSystemRoutes({ routers, flows }: TdmaView, pageWidth: number): Promise<Markup> {
  const grid = gridOf(
    routers,
    flows.map((flow) => flow.route),
  );
  const nodeOf = (router: number): number => grid?.nodes[router] ?? router;
  const names = grid ? Array<string>(grid.size[0] * grid.size[1]).fill('') : [...routers];
  routers.forEach((name, router) => (names[nodeOf(router)] = name));
  const links: TopologyView['links'][number][] = [];
  const linkBetween = (from: number, to: number): number => {
    const known = links.findIndex((link) => link.from === from && link.to === to);
    const port = (grid && Math.abs(to - from) === grid.size[0] ? 2 : 0) + Number(to < from);
    return known >= 0 ? known : links.push({ from, to, port, faulty: false }) - 1;
  };
  const routes = flows.map(({ name, from, to, route }, flow) => ({
    name: `${name}: ${from} → ${to}`,
    colour: flowColour(flow),
    start: nodeOf(route[0]),
    links: route.slice(1).map((router, hop) => linkBetween(nodeOf(route[hop]), nodeOf(router))),
  }));
  return drawRoutes(
    { kind: grid ? 'mesh' : 'custom', size: grid?.size ?? [names.length], names, links },
    routes,
    pageWidth,
  );
}

/** Places on a grid, if names such as R12 or r1_2, or else the routers' order, put every hop between neighbours. */
function gridOf(
  routers: readonly string[],
  routes: readonly (readonly number[])[],
): { size: number[]; nodes: number[] } | undefined {
  const named = routers.map((name) =>
    (/(\d+)\D+(\d+)\D*$/.exec(name) ?? /(?<!\d)(\d)(\d)$/.exec(name))?.slice(1).map(Number),
  );
  const side = Math.ceil(Math.sqrt(routers.length));
  const inRows = (width: number): number[][] => routers.map((_, at) => [at % width, Math.floor(at / width)]);
  for (const places of [
    ...(named.every((place) => place !== undefined) ? [named] : []),
    inRows(routers.length),
    inRows(side),
  ]) {
    const least = [0, 1].map((axis) => Math.min(...places.map((place) => place[axis])));
    const size = [0, 1].map((axis) => Math.max(...places.map((place) => place[axis])) - least[axis] + 1);
    const nodes = places.map(([x, y]) => x - least[0] + size[0] * (y - least[1]));
    const apart = (a: number, b: number): number =>
      Math.abs(places[a][0] - places[b][0]) + Math.abs(places[a][1] - places[b][1]);
    const fits = routes.every((route) =>
      route.slice(1).every((router, hop) => apart(route[hop], router) === 1),
    );
    if (
      fits &&
      new Set(nodes).size === nodes.length &&
      size[0] * size[1] <= Math.min(MOST_NODES, 2 * nodes.length)
    )
      return { size, nodes };
  }
  return undefined;
}
