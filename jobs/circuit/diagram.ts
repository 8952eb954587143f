// The parts of a datapath and their wires. A multiplexer stands wherever several feed one input.
import type { DatapathNode, DatapathView } from '../../figures/circuit/view.js';

export class Diagram {
  protected readonly nodes = new Map<string, DatapathNode>();
  /** For each input of a node, its choices; for each choice, the nodes that it is wired from. */
  private readonly inputs = new Map<string, { to: DatapathNode; choices: Map<string, readonly string[]> }>();

  finish(): { datapath: DatapathView; multiplexerInputs: number } {
    let multiplexerInputs = 0;
    const edges = [...this.inputs].flatMap(([id, { to, choices }]) => {
      const origins = [...new Set([...choices.values()].flat())];
      if (choices.size === 1) return origins.map((from) => ({ from, to: to.id }));
      multiplexerInputs += choices.size;
      const mux = this.node('mux', '', to.width, undefined, id).id;
      return [{ from: mux, to: to.id }, ...origins.map((from) => ({ from, to: mux }))];
    });
    return { datapath: { nodes: [...this.nodes.values()], edges }, multiplexerInputs };
  }

  protected node(
    kind: DatapathNode['kind'],
    label: string,
    width: number,
    detail?: string,
    key: string | number = label,
  ): DatapathNode {
    const id = `${kind} ${key}`;
    if (!this.nodes.has(id)) this.nodes.set(id, { id, kind, label, detail, width });
    return this.nodes.get(id)!;
  }

  /** The controller reads all that it is given, with no multiplexer. */
  protected connect(to: DatapathNode, input: number, origins: readonly string[]): void {
    const id = `${to.id} ${to.kind === 'controller' ? origins.join() : input}`;
    if (!this.inputs.has(id)) this.inputs.set(id, { to, choices: new Map() });
    this.inputs.get(id)!.choices.set(origins.join(), origins);
  }
}
