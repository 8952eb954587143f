// Layered graph layout, by ELK.
import type { ELK, ElkExtendedEdge, ElkNode, ElkShape } from 'elkjs/lib/elk-api.js';
import type { Box, Point } from './svg.js';

let startEngine = (): ELK | Promise<ELK> =>
  import('elkjs/lib/elk.bundled.js').then(({ default: Elk }) => new Elk());
let engine: ELK | Promise<ELK> | undefined;

/** Lets the window lay graphs out on another thread. */
export function setLayoutEngine(start: () => ELK): void {
  startEngine = start;
}

/** Places a graph's nodes and routes its edges at right angles. ELK is slow to load, so it loads on first use. */
export async function layOut(graph: Omit<ElkNode, 'id'>): Promise<ElkNode> {
  engine ??= startEngine();
  const layoutOptions = {
    'elk.algorithm': 'layered',
    'elk.edgeRouting': 'ORTHOGONAL',
    'elk.padding': '[top=6,left=6,bottom=6,right=6]',
    // An edge to an earlier node is the one that runs backwards.
    'elk.layered.cycleBreaking.strategy': 'MODEL_ORDER',
    ...graph.layoutOptions,
  };
  return (await engine).layout({ ...graph, id: 'root', layoutOptions });
}

export function boxOf({ x = 0, y = 0, width = 0, height = 0 }: Omit<ElkShape, 'id'>): Box {
  return { x, y, width, height };
}

export function routeOf(edge: ElkExtendedEdge): Point[] {
  const { startPoint, bendPoints = [], endPoint } = edge.sections![0];
  return [startPoint, ...bendPoints, endPoint];
}
