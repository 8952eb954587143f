import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { EXPORT_SECTIONS } from '../../../figures/timed/export.js';
import { runJob } from '../../../jobs/run.js';
import { readModule } from '../../../spec/atlantif/check.js';
import { Diagnostics } from '../../../spec/diagnostics.js';
import { Source } from '../../../spec/source.js';
import { runOn } from '../../support/graphs.js';
import { differenceOf, moduleGraph, netGraph, uppaalGraph } from '../../support/timed-graphs.js';

const LIGHT = readFileSync('test/spec/atlantif/light.atlantif', 'utf8');
/** Light's pushes all look alike, so in this one each tells where it leads. */
const TELLING = LIGHT.replace('Push; to Rdy', 'Push ?any 0..2; to Rdy').replace(
  /Push([^;?]*;\s*to (Off|Low|Bright))/g,
  (_, rest, state) => `Push !${['Off', 'Low', 'Bright'].indexOf(state)}${rest}`,
);
const dense = (body) => `module M is dense time ${body} end module`;
const alone = (states, declarations = '') =>
  dense(`${declarations} sync G is U end sync init U unit U is ${states} end unit`);
const exported = (text, to, options = {}) =>
  runOn('timed export', { 'm.atlantif': text }, { to, ...options });

/** Each diagnostic as its marked text and its message. */
const marked = (text, { diagnostics }) =>
  diagnostics.map(({ location, message }) => `${text.slice(location.start, location.end)} | ${message}`);

/** Whether the export, perhaps tampered with, has the module's timed behaviour. */
async function agrees(text, to, { tamper = (model) => model, tick = undefined, horizon = 7 } = {}) {
  const module = readModule(new Diagnostics(new Source('m.atlantif', text)));
  const { summary, diagnostics } = await exported(text, to);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  const model = tamper(summary.model);
  const graph = to === 'tina' ? netGraph(model, module, tick) : uppaalGraph(model, module, horizon, tick);
  return differenceOf(moduleGraph(module, horizon), graph) === undefined;
}

describe('Light', () => {
  it('has the published sizes, and is printed alone', async () => {
    const [net, xml] = [await exported(LIGHT, 'tina'), await exported(LIGHT, 'uppaal')];
    expect(net.summary).toMatchObject({ places: 6, transitions: 6, exact: true });
    expect(xml.summary).toMatchObject({ automata: 2, locations: 4, edges: 5, exact: true });
    expect(`${xml.text}\n`).toBe(xml.summary.model);
    expect((await exported(LIGHT, 'tina', { output: 'l.net' })).files).toEqual([
      { path: 'l.net', text: net.summary.model },
    ]);
  });

  it('read back as a net, has the same traces', async () => {
    const { model } = (await exported(LIGHT, 'tina')).summary;
    const verdict = async (texts) => (await runOn('compare', texts, { relation: 'trace' })).summary.verdict;
    expect(await verdict({ 'l.atlantif': LIGHT, 'l.net': model })).toBe('holds');
    expect(await verdict({ 'l.net': model, 'l.atlantif': LIGHT })).toBe('holds');
    expect(await verdict({ 'l.atlantif': LIGHT, 'l.net': model.replaceAll(/ Lamp_Off$/gm, '') })).toBe(
      'fails',
    );
  });

  it.each([
    ['tina', '[5,w[', ']5,w['],
    ['tina', /^pr .*/m, ''],
    ['tina', ' User_Rdy_before_1?-1', ''],
    ['uppaal', 'Lamp_x &lt; 5', 'Lamp_x &lt;= 5'],
    ['uppaal', 'User_x = 0', 'Lamp_x = 0'],
  ])('for %s keeps its times, but not with %s changed', async (to, from, into) => {
    expect(await agrees(LIGHT, to)).toBe(true);
    expect(await agrees(TELLING, to)).toBe(true);
    expect(await agrees(TELLING, to, { tamper: (model) => model.replace(from, into) })).toBe(false);
  });

  it('is drawn', async () => {
    const { view } = await runJob({
      command: 'timed export',
      inputs: ['l.atlantif'],
      texts: { 'l.atlantif': LIGHT },
      wantsView: true,
    });
    expect(String(await EXPORT_SECTIONS[0].draw(view, 600))).toContain('Lamp_x &lt; 5');
    const larger = await exported(readFileSync('examples/watchdog.atlantif', 'utf8'), 'tina');
    expect(String(await EXPORT_SECTIONS[1].draw(larger.view, 600))).toContain(
      '<title>request, Master_Idle</title>',
    );
  });
});

describe('changes of meaning', () => {
  const pair = (tag, a, b) =>
    dense(
      `sync G: ${tag} is A and B end sync init A, B unit A is from s ${a}; to s end unit unit B is from s ${b}; to s end unit`,
    );

  it.each([
    [pair('visible', 'G must in [1,2]', 'wait 3; G'), 'G must in [1,2] | in UPPAAL this'],
    [pair('urgent', 'G in [0,2]', 'wait 1; G'), "G in [0,2] | UPPAAL's urgent channels"],
  ])('are real where only UPPAAL has them', async (text, warning) => {
    expect(marked(text, await exported(text, 'uppaal'))).toEqual([expect.stringContaining(warning)]);
    expect(await agrees(text, 'uppaal')).toBe(false);
    expect((await exported(text, 'tina')).summary.exact).toBe(true);
    expect(await agrees(text, 'tina')).toBe(true);
  });

  it.each([pair('visible', 'G must in [1,2]', 'G'), pair('urgent', 'wait 2; G', 'wait 1; G')])(
    'are absent from %s',
    async (text) => {
      expect((await exported(text, 'uppaal')).summary.exact).toBe(true);
      expect(await agrees(text, 'uppaal')).toBe(true);
    },
  );

  it.each([
    ['tina', pair('silent', 'G', 'G'), 'G | TINA has no silent steps'],
    ['uppaal', pair('silent', 'G', 'G'), 'G | UPPAAL has no silent steps'],
    ['tina', LIGHT.replace('dense time', 'discrete time'), 'discrete time | TINA has only dense time'],
    ['tina', alone('variables n: 0..1 := 0 from s n := n + 1; G; to s'), 'n + 1 | 2 is outside'],
    ['uppaal', alone('variables n: nat := 0 from s n := n + 1; G; to s'), "n | 'n' has only 32 bits"],
    ['uppaal', alone('variables n: 0..99999 := 0 from s G !(n * n); to s'), '(n * n) | this may overflow'],
    ['uppaal', alone('variables n: 0..3 := 1 from s G !(6 / n); to s'), 'n | if this divisor is ever 0'],
    ['uppaal', readFileSync('examples/watchdog.atlantif', 'utf8'), "request | 'request' is split"],
  ])('are marked for %s: %#', async (to, text, warning) => {
    const result = await exported(text, to);
    expect(marked(text, result)).toContainEqual(expect.stringContaining(warning));
    expect(result.summary).toMatchObject({
      exact: false,
      model: expect.stringContaining('Differs from line'),
    });
  });

  it("are absent from a net only if a partner's timer goes before a deadline's", async () => {
    const text = pair('visible', 'G must in [2,2]', 'wait 1; G');
    const tamper = (model) => model.replace(/^pr (.*) > (.*)\npr \2 >/m, 'pr $1 $2 >');
    expect(await agrees(text, 'tina')).toBe(true);
    expect(await agrees(text, 'tina', { tamper })).toBe(false);
  });

  it.each(['tina', 'uppaal'])('scale fractions for %s', async (to) => {
    const text = alone('variables n: 0..1 := 1 from s wait n; G must in [0.5,1.5]; n := 1 - n; to s');
    expect(marked(text, await exported(text, to))).toEqual([expect.stringContaining('multiplied by 2')]);
    expect(await agrees(text, to, { tick: 1 })).toBe(true);
  });
});

describe('what cannot be translated', () => {
  it.each([
    [
      'tina',
      alone('variables n: nat := 0 from s G !n; n := n + 1; to s'),
      'U | a net needs a place for each value',
    ],
    ['tina', alone('variables n: int from s G ?n; to s'), 'n | a net lists every value'],
    ['tina', alone('from s wait 200000000; G; to s'), 's | a time in this state is over'],
    ['uppaal', alone('from s wait 2000000000; G; to s'), "G | UPPAAL's clocks end"],
    ['uppaal', alone('variables n: int from s G ?n; to s'), '?n | no unit sends this value'],
    ['uppaal', alone('from s G !3000000000; to s'), "3000000000 | UPPAAL's integers end"],
    [
      'uppaal',
      alone('from s select wait 1; to s [] G in [0,0]; to s end select'),
      'too many paths pass here',
    ],
    [
      'uppaal',
      alone('variables n: 0..3 := 1 from s G in [0,n] or [5,6]; to s'),
      'n | for UPPAAL, the bounds',
    ],
  ])('is refused for %s: %#', async (to, text, error) => {
    const result = await exported(text, to);
    expect(result.status).toBe('invalid');
    expect(marked(text, result)).toContainEqual(expect.stringContaining(error));
  });

  it.each([
    [
      alone(
        'variables o: O := [false, false] from s G !o; o := o[0 := true]; to s',
        'type O is array [2] of bool end type',
      ),
      'of type O',
    ],
    [
      alone(
        'variables n: nat := 3 from s G !f(n); to s',
        'function f(k: int): int is if k = 0 then 1 else f(k - 1) end if end function',
      ),
      'no recursion',
    ],
  ])('may still be unfolded to a net: %#', async (text, error) => {
    expect(marked(text, await exported(text, 'uppaal'))).toContainEqual(expect.stringContaining(error));
    expect(await agrees(text, 'tina')).toBe(true);
  });

  it('includes an output that belies its format', async () => {
    expect((await exported(LIGHT, 'uppaal', { output: 'l.net' })).status).toBe('invalid');
    expect((await exported(LIGHT, 'tina', { output: 'm.atlantif' })).files[0].path).toBe('m.net');
  });
});

describe.each(['tina', 'uppaal'])('for %s', (to) => {
  it('loops are unrolled', async () => {
    const text = alone(
      'variables k: 0..3, n: 0..9 := 1 from s k := 0; while k < 3 do n := (n * 2 + k) mod 7; k := k + 1 end while; G !n; to s',
    );
    expect(await agrees(text, to)).toBe(true);
  });

  it('a variable passes between subunits, and starts afresh once all have stopped', async () => {
    const text =
      dense(`sync next is C stop A start B end sync sync on is C stop A start A end sync sync off is C stop A, B end sync
      sync set is A end sync sync get is B end sync init C
      unit C is from a on; to b from b select next; to c [] on; to b [] off; to a end select from c off; to a end unit
      unit P is variables v: 0..2 := 0
        unit A is from s set; v := (v + 1) mod 3; to s end unit
        unit B is from s get !v; to s end unit
      end unit`);
    expect((await exported(text, to)).summary.exact).toBe(true);
    expect(await agrees(text, to)).toBe(true);
  });

  it('any name is legal', async () => {
    const text = dense(`type chan is broadcast, net end type sync tr is system and pl end sync init system, pl
      unit system is variables clock: chan := net, größe: bool := true, A: 0..1 := 0
        from clock wait 1; tr !clock; größe := not größe; A := 1 - A; to disabled
        from disabled if größe then tr !broadcast else tr ?clock end if; to clock end unit
      unit pl is variables A: chan from system_ tr ?A; to pl from pl tr !A; to system_ end unit`);
    expect(await agrees(text, to)).toBe(true);
    const { model } = (await exported(text, 'uppaal')).summary;
    expect(model).toContain('<system>system system_, pl;</system>');
    expect(model).not.toMatch(/>(clock|system_)<\/name>\s*<\/location>|ö| (clock|broadcast|A) =/);
  });
});
