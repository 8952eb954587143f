// The schematic symbols of a datapath. Inputs are on the left, and the one output is midway up the right.
import { el, type Content } from '../markup.js';
import { COLOURS, INK, MUTED, tinted } from '../palette.js';
import { label, polygon, polyline, rect, shorten, textWidth, type Point, type Size } from '../svg.js';
import type { DatapathNode } from './view.js';

/** A `net` names a signal in place of a wire to its source. */
export interface Part extends Omit<DatapathNode, 'kind'> {
  readonly kind: DatapathNode['kind'] | 'net';
}

export interface PartSymbol extends Size {
  /** The height at which each input enters. */
  readonly pins: readonly number[];
  /** Drawn from the origin. */
  readonly drawing: Content;
}

const MAX_TEXT = 22;
const PIN_PITCH = 20;
const SMALL = { 'font-size': 10, ...MUTED };

const points = (...pairs: (readonly [number, number])[]): Point[] => pairs.map(([x, y]) => ({ x, y }));

function spread(inputs: number, height: number): number[] {
  return Array.from({ length: inputs }, (_, i) => height / 2 + PIN_PITCH * (i - (inputs - 1) / 2));
}

/** A name with a smaller line under it. */
function twoLines({ x, y }: Point, name: string, detail: string): Content {
  return [label({ x, y: y - 6 }, name, 'middle'), label({ x, y: y + 8 }, detail, 'middle', SMALL)];
}

function multiplexer(inputs: number): PartSymbol {
  const [width, height] = [16, PIN_PITCH * Math.max(inputs, 2) + 4];
  const outline = points([0, 0], [width, 10], [width, height - 10], [0, height]);
  return { width, height, pins: spread(inputs, height), drawing: polygon(outline, tinted(COLOURS.grey)) };
}

/** The notched wedge of an arithmetic unit. */
function unit(name: string, operators: string, inputs: number): PartSymbol {
  const width = 24 + Math.max(textWidth(name, 10), textWidth(operators, 14), 24);
  const height = Math.max(64, PIN_PITCH * 2 * Math.ceil(inputs / 2) + 24);
  const middle = height / 2;
  const outline = points(
    [0, 0],
    [width, 15],
    [width, height - 15],
    [0, height],
    [0, middle + 7],
    [9, middle],
    [0, middle - 7],
  );
  const upper = Math.ceil(inputs / 2);
  const pins = Array.from({ length: inputs }, (_, i) =>
    i < upper ? middle - 19 - PIN_PITCH * (upper - 1 - i) : middle + 19 + PIN_PITCH * (i - upper),
  );
  const x = width / 2 + 4;
  const drawing = [
    polygon(outline, tinted(COLOURS.orange)),
    label({ x, y: middle - 7 }, operators, 'middle', { 'font-size': 14, 'font-weight': 700 }),
    label({ x, y: middle + 9 }, name, 'middle', { 'font-size': 10 }),
  ];
  return { width, height, pins, drawing };
}

function register(name: string, bits: string, inputs: number): PartSymbol {
  const width = 18 + Math.max(textWidth(name), textWidth(bits, 10));
  const height = Math.max(46, PIN_PITCH * inputs + 16);
  const drawing = [
    rect({ x: 0, y: 0, width, height }, { ...tinted(COLOURS.blue), 'stroke-width': 1.5 }),
    polyline(points([width / 2 - 5, height], [width / 2, height - 6], [width / 2 + 5, height]), {
      stroke: INK,
    }),
    twoLines({ x: width / 2, y: height / 2 - 3 }, name, bits),
  ];
  return { width, height, pins: spread(inputs, height), drawing };
}

function port(name: string, colour: string, inputs: number): PartSymbol {
  const [width, height] = [textWidth(name) + 22, Math.max(22, PIN_PITCH * inputs)];
  const outline = points([0, 0], [width - 9, 0], [width, height / 2], [width - 9, height], [0, height]);
  const drawing = [polygon(outline, tinted(colour)), label({ x: 7, y: height / 2 }, name)];
  return { width, height, pins: spread(inputs, height), drawing };
}

function block(name: string, detail: string, colour: string, inputs: number): PartSymbol {
  const width = 20 + Math.max(textWidth(name), textWidth(detail, 10));
  const height = Math.max(detail ? 36 : 26, PIN_PITCH * inputs + 4);
  const centre = { x: width / 2, y: height / 2 };
  const drawing = [
    rect({ x: 0, y: 0, width, height }, { ...tinted(colour), rx: 10 }),
    detail ? twoLines(centre, name, detail) : label(centre, name, 'middle'),
  ];
  return { width, height, pins: spread(inputs, height), drawing };
}

function bareText(text: string, italic: boolean, inputs: number): PartSymbol {
  const width = textWidth(text, 11) + 4;
  const style = { 'font-size': 11, 'font-style': italic ? 'italic' : undefined };
  return {
    width,
    height: 10,
    pins: spread(inputs, 10),
    drawing: label({ x: 2, y: 5 }, text, 'start', style),
  };
}

function bareSymbol(part: Part, inputs: number): PartSymbol {
  const [name, detail] = [shorten(part.label, MAX_TEXT), shorten(part.detail ?? '', MAX_TEXT)];
  switch (part.kind) {
    case 'mux':
      return multiplexer(inputs);
    case 'unit':
      return unit(name, detail, inputs);
    case 'register':
      return register(name, `${part.width} bit`, inputs);
    case 'memory':
      return register(name, detail, inputs);
    case 'input':
      return port(name, COLOURS.sky, inputs);
    case 'output':
      return port(name, COLOURS.green, inputs);
    case 'logic':
      return block(name, detail, COLOURS.orange, inputs);
    case 'controller':
      return block(name, detail, COLOURS.purple, inputs);
    case 'constant':
    case 'net':
      return bareText(name, part.kind === 'net', inputs);
  }
}

export function symbolOf(part: Part, inputs: number): PartSymbol {
  const symbol = bareSymbol(part, inputs);
  const about = [part.label || `${inputs}-way multiplexer`, part.detail, `${part.width} bit`];
  return { ...symbol, drawing: [el('title', {}, about.filter(Boolean).join('\n')), symbol.drawing] };
}
