// Place/transition nets in PNML, with TINA's intervals and the usual spellings of read and inhibitor arcs.
// Nodes go by their ids, and their names become labels.
import type { Element } from '@xmldom/xmldom';
import type { Source } from '../source.js';
import { children, descendants, XmlFile } from '../xml.js';
import { NetBuilder } from './builder.js';
import { MAX_TOKENS, type ArcKind, type PetriNet } from './net.js';

const ARC_TYPES: ReadonlyMap<string, ArcKind> = new Map([
  ...['normal', 'regular', 'standard'].map((type) => [type, 'inputs'] as const),
  ...['read', 'test'].map((type) => [type, 'reads'] as const),
  ...['inhibitor', 'inhibitory', 'inhibition'].map((type) => [type, 'inhibitors'] as const),
]);
const NODES = ['place', 'transition', 'referencePlace', 'referenceTransition'];

function child(parent: Element | undefined, ...names: string[]): Element | undefined {
  return parent && children(parent).find((each) => names.includes(each.localName!));
}

/** The text of an annotation, wherever its writer put it. */
function textOf(annotation: Element | undefined): string | undefined {
  if (!annotation) return undefined;
  const own = [...annotation.childNodes].filter((node) => node.nodeType === node.TEXT_NODE);
  const text = child(annotation, 'text', 'value')?.textContent ?? annotation.getAttribute('value');
  return (text ?? own.map((node) => node.nodeValue).join('')).trim().normalize() || undefined;
}

export function readPnml(source: Source): PetriNet {
  return new PnmlReader(source).read();
}

class PnmlReader extends XmlFile {
  private readonly net = new NetBuilder();
  private readonly nodes = new Map<string, Element>();

  read(): PetriNet {
    const { net, nodes, placeOf, attribute } = this;
    const [root, second] = descendants(this.document, 'net');
    if (!root) placeOf().refuse('this file holds no <net>');
    if (second) placeOf(second).refuse('a file holds one net, and this is another');
    const [coloured] = ['hlinscription', 'hlinitialMarking'].flatMap((name) => descendants(root, name));
    if (coloured)
      placeOf(coloured).refuse('coloured nets are not supported', 'unfold it to a place/transition net');
    net.name = textOf(child(root, 'name')) ?? root.getAttribute('id') ?? 'net';
    // Only pages hold nodes: tools put elements of the same names in their own annotations.
    const elements: Element[] = [];
    for (const pages = [root]; pages.length > 0;)
      for (const element of children(pages.shift()!))
        (element.localName === 'page' ? pages : elements).push(element);
    for (const element of elements.filter((each) => NODES.includes(each.localName!))) {
      const id = attribute(element, 'id');
      if (nodes.has(id)) placeOf(element).refuse(`two nodes have the id '${id}'`);
      nodes.set(id, element);
      this.node(id, element);
    }
    if (nodes.size === 0) placeOf(root).refuse('this net is empty');
    for (const element of elements) if (element.localName === 'arc') this.arc(element);
    return net.build();
  }

  private node(id: string, element: Element): void {
    const name = textOf(child(element, 'name'));
    const label = name === id ? undefined : name;
    if (element.localName === 'place') {
      if (this.amount(child(element, 'capacity'), 0) > 0)
        this.placeOf(element).refuse('capacities are not supported', 'add a place that counts the free room');
      Object.assign(this.net.place(id), { label, tokens: this.amount(child(element, 'initialMarking'), 0) });
    } else if (element.localName === 'transition') {
      this.net.transition(id).label = label;
      const delay = child(element, 'delay');
      if (delay)
        this.interval(
          id,
          child(delay, 'interval') ?? this.placeOf(delay).refuse('this <delay> has no <interval>'),
        );
    }
  }

  private interval(transition: string, element: Element): void {
    const { refuse } = this.placeOf(element);
    const ends = children(element).map((end) =>
      /^inf/i.test(textOf(end) ?? end.localName!) ? Infinity : this.amount(end, 0),
    );
    const closure = element.getAttribute('closure') ?? 'closed';
    if (ends.length !== 2 || !/^(open|closed)(-(open|closed))?$/.test(closure))
      refuse('an <interval> has two ends, and a closure such as "closed-open"');
    const [earliest, latest] = ends;
    const [opensEarly, opensLate] = [
      closure.startsWith('open'),
      closure.endsWith('open') || latest === Infinity,
    ];
    const mistake = this.net.restrict(transition, { earliest, latest, opensEarly, opensLate });
    if (mistake) refuse(mistake);
  }

  private arc(element: Element): void {
    const { refuse } = this.placeOf(element);
    const [from, to] = ['source', 'target'].map((end) => this.resolve(element, end));
    if (from.localName === to.localName) refuse(`this arc joins two ${from.localName}s`);
    const type = element.getAttribute('type') ?? textOf(child(element, 'type', 'arctype')) ?? 'normal';
    const kind = ARC_TYPES.get(type.toLowerCase()) ?? refuse(`arcs of the type '${type}' are not supported`);
    const isOutput = from.localName === 'transition';
    if (isOutput && kind !== 'inputs')
      refuse(`an arc of the type '${type}' leads from a place to a transition`);
    const [place, transition] = (isOutput ? [to, from] : [from, to]).map((node) =>
      this.attribute(node, 'id'),
    );
    const weight = this.amount(child(element, 'inscription'), 1);
    if (!this.net.arc(transition, isOutput ? 'outputs' : kind, place, weight))
      refuse(`a weight is at most ${MAX_TOKENS}`);
  }

  /** The place or transition that an attribute names, through any references. */
  private resolve(element: Element, attribute: string): Element {
    const { refuse } = this.placeOf(element);
    let id = this.attribute(element, attribute);
    for (let steps = 0; steps <= this.nodes.size; steps++) {
      const node = this.nodes.get(id) ?? refuse(`no place or transition has the id '${id}'`);
      if (!node.localName!.startsWith('reference')) return node;
      id = this.attribute(node, 'ref');
    }
    return refuse(`the references from '${id}' go round in a circle`);
  }

  private amount(annotation: Element | undefined, fallback: number): number {
    // PIPE puts the token's colour first.
    const text = textOf(annotation)?.replace(/^Default,/, '');
    if (text === undefined) return fallback;
    if (/^\d+(\.0+)?$/.test(text) && Number(text) <= MAX_TOKENS) return Number(text);
    return this.placeOf(annotation).refuse(
      `expected a whole number up to ${MAX_TOKENS}, but found '${text.slice(0, 40)}'`,
    );
  }
}
