// Inputs past the limits. Each is [the reader's file, what is too large, the text].
import { readFileSync } from 'node:fs';
import { repeated } from './supervisor.js';

const DEEP = 200_000;
const VAST = '100000000000';

const nested = (before, open, inner, close, after = '') => [
  before,
  repeated(open, DEEP),
  inner,
  repeated(close, DEEP),
  after,
];
const chain = (before, link, after) => [before, repeated(link, DEEP), after];
const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join('\n');
const example = (name) => readFileSync(`examples/${name}`, 'utf8');

const LAUGHS = `a0: &a0 [x, x]\n${lines(40, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`)}`;
const MERGES = `a0: &a0 { x: 1 }\n${lines(40, (n) => `a${n + 1}: &a${n + 1} { <<: [*a${n}, *a${n}] }`)}`;
const ENTITIES = `<!DOCTYPE a [<!ENTITY e0 "ha">${lines(40, (n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`)}]>`;
const MACROS = `macro M0 (F) = F and F end_macro\n${lines(40, (n) => `macro M${n + 1} (F) = M${n} (M${n} (F)) end_macro`)}\nM40 (true)`;
const MODULE = 'module m (input clk, input a, output y);';
const SIGNAL = 'process P = (? boolean a; ! boolean b;)';
const TOP = 'P := a ?x:uint8; b !';

export const EXCESSES = [
  ['a.lotos', 'brackets in a value', nested(TOP, '(', 'x', ')', '; P')],
  ['a.lotos', 'a sum', chain(TOP, 'x + ', 'x; P')],
  ['a.lotos', 'a literal', chain(TOP, '9', '; P')],
  ['a.lotos', 'a width', `P := a ?x:uint${VAST}; P`],
  ['a.lotos', 'an array', `P := a ?x:array [${VAST}] of bool; P`],
  ['a.lotos', 'brackets in a behaviour', nested('P := ', '(', 'a; P', ')')],
  ['a.lotos', 'definitions in definitions', chain('', 'process P := a; P where ', '')],
  ['a.lotos', 'calls that never close', chain('P := ? ', 'f(', '')],
  ['a.mcl', 'brackets', nested('', '(', 'true', ')')],
  ['a.mcl', 'modalities', chain('', '<a>', 'true')],
  ['a.mcl', 'macros', MACROS],
  ['a.mcl', 'a macro that doubles its argument', `macro M (F) = M (F and F) end_macro M (true)`],
  ['a.mcl', 'quotes', chain('', '\\"', '')],
  ['a.ctrl', 'brackets', nested('', '(', 'true', ')')],
  ['a.ctrl', 'a repetition', `EF{true{${VAST}}} true`],
  ['a.ctrl', 'comments', chain('', '/* ', '')],
  ['a.sig', 'brackets', nested(`${SIGNAL} (| b := `, '(', 'a', ')', ' |);')],
  ['a.sig', 'compositions', nested(SIGNAL, '(| ', 'b := a', ' |)', ';')],
  ['a.sig', 'a delay', `${SIGNAL} (| b := a $${VAST} init false |);`],
  ['a.ilts', 'brackets', nested('system S (a) a = ', '(', 'a', ')', '; end')],
  ['a.sync', 'brackets', nested('automaton A states s initial s end property p: ', '(', 'true', ')')],
  ['a.sync', 'a family', `automaton A[i] for i in 0..${VAST} states s initial s end`],
  ['a.ptia', 'brackets', nested('automaton A initial s s -> s : a [', '(', 't < 1', ')', ']')],
  ['a.ptia', 'a literal', chain('automaton A initial s s -> s : a [t < ', '9', ']')],
  ['a.lotost', 'brackets', nested('process P := ', '(', 'stop', ')', ' endproc')],
  ['a.atlantif', 'brackets', nested('module M is dense time constant c is ', '(', '1', ')', ' end module')],
  ['a.tprog', 'loops', ['program P begin ', repeated('while c at most 2 do ', 20_000), 'end program']],
  ['a.net', 'brackets', nested('pl p ', '(', '1', ')')],
  ['a.net', 'a marking', `pl p (${VAST})`],
  ['a.net', 'a time', `tr t [0,${VAST}] p -> p`],
  ['a.bnet', 'brackets', nested('a, ', '(', 'a', ')')],
  ['b.net', 'brackets', nested('', '(', 'a', ')', ' -> a')],
  ['a.exp', 'a count of stages', `${VAST}\n0 0 0`],
  ['a.lp', 'terms', nested('', 'p(', 'a', ')', '.')],
  ['a.lp', 'comments', chain('', '%* ', '')],
  ['a.aut', 'a count of states', `des (0, 1, ${VAST})\n(0, a, 1)`],
  ['a.aut', 'a count of transitions', `des (0, ${VAST}, 2)\n(0, a, 1)`],
  ['a.vcd', 'a width', `$var wire ${VAST} ! a $end $enddefinitions $end`],
  [
    'a.vcd',
    'scopes',
    chain('', '$scope module m $end $var wire 1 ! a $end ', '$enddefinitions $end #0 1! #1 0!'),
  ],
  ['a.dot', 'subgraphs', nested('digraph ', '{', 'a', '}')],
  ['a.dot', 'edges', `digraph { {${lines(9000, (n) => `a${n}`)}} -> {${lines(9000, (n) => `b${n}`)}} }`],
  ['a.noc.yaml', 'brackets', nested('topology: ', '[', '', ']')],
  ['a.noc.yaml', 'lists', chain('', '- ', 'a')],
  [
    'a.noc.yaml',
    'a rule',
    nested('topology: { kind: ring, size: 4 }\nrules: [{ go: east, when: ', '(', 'dx', ')', ' }]'),
  ],
  ['a.noc.yaml', 'a mesh', 'topology: { kind: mesh, size: [100000, 100000] }'],
  ['a.noc.yaml', 'a mesh of legal sides', 'topology: { kind: mesh, size: [1000, 1000, 1000] }'],
  ['a.noc.yaml', 'aliases', LAUGHS],
  ['a.noc.yaml', 'merges', MERGES],
  ['a.noc.yaml', 'an alias in itself', 'a: &a [*a]'],
  ['a.tdma.yaml', 'aliases', LAUGHS],
  ['a.tdma.yaml', 'a burst', example('camera.tdma.yaml').replace('packets: 4', `packets: ${VAST}`)],
  ['a.system.yaml', 'aliases', LAUGHS],
  ['a.cfg', 'a mesh', 'topology = mesh; routing_function = dor; k = 1000; n = 3;'],
  ['a.cfg', 'lists', nested('topology = mesh; routing_function = dor; packet_size = ', '{', '1', '}', ';')],
  ['a.pnml', 'elements', nested('<pnml><net>', '<page>', '', '</page>', '</net></pnml>')],
  ['a.pnml', 'entities', `${ENTITIES}<pnml><net id="&e40;">&e40;</net></pnml>`],
  ['a.sbml', 'entities', `${ENTITIES}<sbml>&e40;</sbml>`],
  ['links.graphml', 'end tags', chain('<graphml>', '</graphml>', '')],
  ['platform.xml', 'a mesh', '<platform width="100000" height="100000"><topology type="mesh"/></platform>'],
  ['platform.xml', 'a bandwidth', example('platform.xml').replace('bandwidth="2"', `bandwidth="${VAST}"`)],
  ['slots.json', 'brackets', nested('{"packets": ', '[', '', ']', '}')],
  ['proof.json', 'brackets', nested('{"cases": ', '[', '', ']', '}')],
  ['slots.json', 'a period', `{"period": ${VAST}, "packets": [{"slot": 0, "route": [[0, 0], [1, 0]]}]}`],
  ['a.v', 'brackets', nested(`${MODULE} assign y = `, '(', 'a', ')', '; endmodule')],
  ['a.v', 'a sum', chain(`${MODULE} assign y = `, 'a + ', 'a; endmodule')],
  ['a.v', 'a width', `${MODULE} reg [${VAST}:0] r; endmodule`],
  ['a.v', 'a literal', `${MODULE} assign y = 2000000000'd1; endmodule`],
  ['a.v', 'a loop', `${MODULE} genvar i; for (i = 0; i < 1000000000; i = i + 1) begin wire w; end endmodule`],
  ['a.v', 'macros', `\`define M0 a\n${lines(40, (n) => `\`define M${n + 1} \`M${n} \`M${n}`)}\n\`M40`],
  ['a.v', 'a memory', `${MODULE} reg [7:0] r [0:2**30-1]; endmodule`],
  ['a.v', 'branches', chain(`${MODULE} reg r; always @* `, 'if(a);else ', '; endmodule')],
  ['a.v', 'macros in arguments', `\`define D(x) x+x\n${'`D('.repeat(40)}a${')'.repeat(40)}`],
  [
    'a.v',
    'a function that never ends',
    `${MODULE} function automatic f(input n); if (n) f = f(n); else f = 0; endfunction assign y = f(a); endmodule`,
  ],
  ['a.v', 'a macro in itself', '`define M `M\n`M'],
  ['a.v', 'an include of itself', '`include "a.v"'],
];
