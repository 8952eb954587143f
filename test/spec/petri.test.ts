import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { precedence } from '../../spec/petri/net.js';
import { readPnml } from '../../spec/petri/pnml.js';
import { readTina } from '../../spec/petri/read-tina.js';
import { writeTina } from '../../spec/petri/write-tina.js';
import { Source } from '../../spec/source.js';
import { referenceData } from '../support/judges.js';

const tina = (text) => readTina(new Source('n.net', text));
const pnml = (inside) => readPnml(new Source('n.pnml', `<pnml><net id="n">\n${inside}</net></pnml>`));
const lines = (net) => writeTina(net).trimEnd().split('\n').slice(1);

describe('.net', () => {
  test('a net is the sum of its declarations', () => {
    const text =
      '# a comment\r\ntr t [0,5] p*2 r?1 -> q\ntr t : {a b} ]1,w[ p r?3 s?-4K s?-5 ->\npl q (2) u -> u?1\nlb p start';
    expect(lines(tina(text))).toEqual([
      'pl p : start',
      'pl r',
      'pl q (2)',
      'pl s',
      'tr t : {a b} ]1,5] p*3 r?3 s?-5 -> q',
      'tr u [0,w[ q?1 -> q',
    ]);
  });

  test('any name is written so that it reads back', () => {
    const net = tina(String.raw`net {a\\} tr {tr} : {\{x\}} {p -> q} -> {# é} tr {line
      break} pr {tr} > {line
      break}`);
    expect(net.transitions[0]).toMatchObject({ name: 'tr', label: '{x}' });
    expect(tina(writeTina(net))).toEqual(net);
  });

  test("TINA's own demonstration is read whole", (context) => {
    const net = tina(readFileSync(referenceData(context, 'timed/net/demo.net'), 'utf8'));
    const at = (name) => net.transitions.findIndex((each) => each.name === name);
    expect(net.transitions[at('t2')]).toMatchObject({ label: 'b s', inhibitors: [{ weight: 4000 }] });
    expect(precedence(net)(at('t6'), at('t0'))).toBe(true);
    expect(tina(writeTina(net))).toEqual(net);
  });

  test.each([
    ['tr t [2,1] p ->', '1:6: no time lies in this interval'],
    ['tr t [0,1]\ntr t ]1,2]', "2:6: no time lies in all the intervals of 't'"],
    ['tr t [0.5,1] p ->', "1:8: expected ',', but found '.'"],
    ['tr t p q', "1:8: expected '->', but found the end"],
    ['tr t p -> q?1', '1:12: a test arc leads from a place'],
    ['tr t p!1 -> q', '1:7: stopwatch arcs are not supported'],
    ['tr a tr b pr a > b pr b > a', "1:18: the priorities put 'b' above itself"],
    ['tr a pr a > c', "1:13: no transition is named 'c'"],
    ['tr {a p ->', '1:4: this brace is not closed'],
    ['pl p (3G)', '1:7: a place holds at most'],
    ['tr t [0,1G]', '1:6: times are limited'],
    ['# nothing', '1:1: this net is empty'],
  ])('%s is refused', (text, message) => expect(() => tina(text)).toThrow(message));
});

describe('PNML', () => {
  const NODES = '<place id="p"/><transition id="t"/>';

  test('pages, references, weights and intervals are read', () => {
    const net =
      pnml(`<page id="a"><place id="p"><name><text>in</text></name><initialMarking><value>Default,2</value></initialMarking></place>
      <page id="b"><referencePlace id="r" ref="p"/>
        <transition id="t"><delay><interval closure="open"><cn>1</cn><ci>infty</ci></interval></delay></transition>
        <arc id="x" source="r" target="t"><inscription><text> 2 </text></inscription></arc></page></page>`);
    expect(lines(net)).toEqual(['pl p : in (2)', 'tr t ]1,w[ p*2 ->']);
  });

  test.each([
    [' type="inhibitor">', 'p?-1'],
    ['><type value="inhibitor"/>', 'p?-1'],
    ['><arctype><text>inhibitor</text></arctype>', 'p?-1'],
    ['><type value="test"/>', 'p?1'],
  ])('an arc with%s is kept as %s', (rest, written) => {
    expect(lines(pnml(`${NODES}<arc source="p" target="t"${rest}</arc>`))[1]).toBe(
      `tr t [0,w[ ${written} ->`,
    );
  });

  test.each([
    [
      `${NODES}\n<arc source="p" target="t" type="reset"/>`,
      "3:1: arcs of the type 'reset' are not supported",
    ],
    [`${NODES}\n<arc source="p" target="u"/>`, "3:1: no place or transition has the id 'u'"],
    [`${NODES}\n<arc source="p" target="p"/>`, '3:1: this arc joins two places'],
    [`${NODES}\n<place id="t"/>`, "3:1: two nodes have the id 't'"],
    ['<place id="p"><hlinitialMarking/></place>', 'coloured nets are not supported'],
    ['<place id="p"><initialMarking><text>-1</text></initialMarking></place>', 'expected a whole number'],
    ['<place id="p">', 'not well-formed'],
  ])('%s is refused', (inside, message) => expect(() => pnml(inside)).toThrow(message));
});
