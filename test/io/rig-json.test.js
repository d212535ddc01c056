import assert from 'node:assert/strict';
import { memoryStore } from '../../src/io/bytes/source.js';
import { parseRig } from '../../src/io/formats/rig-json.js';
import { rigSample } from './support.js';

const { rig } = rigSample().measurement;
const parse = (text) => parseRig(memoryStore('rig.json', Buffer.from(text)));

function assertRefused(text, code, fault) {
  assert.throws(() => parse(text), { code, message: /^rig\.json[^\n]*$/ }, text);
  assert.throws(() => parse(text), { message: fault }, text);
}

describe("a rig's JSON", () => {
  it('is read in any encoding and spacing', () => {
    const text = JSON.stringify(rig, null, 1);
    const pasted = text.replaceAll(' ', '\u00a0').replaceAll('\n', '\r\n');
    for (const saved of [text, pasted, Buffer.from(`\ufeff${text}`, 'utf16le')]) {
      assert.deepEqual(parse(saved), rig);
    }
  });

  it('is read as people type it', () => {
    const typed = `# The tank's rig
      { // "sources": 3,
        Sources: {'kind': "LINE", “count”: "16", "radius": .5, start_degrees: +90, clockwise: True,},
        "receivers": "Sources", /* as, in "the"
        manual */ "speed": "1.48e3"// m/s
        , "background": null,
        "domain": {"side": 5., "center": ["−1", 0,], "unit": "mm"}, "missing": [["0", 1]],
      }`;
    assert.deepEqual(parse(typed), {
      sources: { kind: 'line', count: 16, radius: 0.5, startDegrees: 90, clockwise: true },
      receivers: 'sources',
      speed: 1480,
      domain: { side: 5, centre: [-1, 0], unit: 'mm' },
      missing: [[0, 1]],
    });
  });

  it('names the line of a mistake in its syntax', () => {
    for (const [text, line] of [
      ['{\n "speed": 1,,\n}', 2],
      ['{\r\n "speed": 1\r\n "domain": {}}', 3],
      ['{\n /* water\n}', 3],
      ['{"speed": 1,5}', 1],
      ['/*\n*/ {"a": [0,05]}', 2],
      ['{"speed": 1/2}', 1],
      ['{"a": [1,\n 2', 2],
      ['{} {}', 1],
      ['', 1],
    ]) {
      const details = { path: 'rig.json', line };
      assert.throws(() => parse(text), { code: 'corrupt-file', details }, text);
    }
    assertRefused('{"speed": 1,\n "speed": 2}', 'corrupt-file', /"speed"/);
    assertRefused('['.repeat(1e5) + ']'.repeat(1e5), 'corrupt-file', /nested/);
  });

  it('names the field of any other mistake', () => {
    for (const [change, fault] of [
      [{ sources: undefined }, /rig\.sources /],
      [{ sources: 'line' }, /rig\.sources .*kind/],
      [{ sources: { kind: 'far', angles: [0] } }, /sources\.kind .*"plane".*"line"/],
      [{ sources: { kind: 'line', angles: [0] } }, /rig\.sources .* needs .* positions/],
      [{ sources: { kind: 'line', positions: [[0, 1], null] } }, /positions\[1\]/],
      [{ receivers: { kind: 'far', angles: [0, ''] } }, /angles\[1\].*""/],
      [{ speed: '1,500' }, /rig\.speed.*"1,500"/],
      [{ Speed: 1480 }, /"Speed"/],
      [{ domain: 0.1 }, /rig\.domain .*side/],
      [{ domain: { side: 1, middle: [0, 1] } }, /rig\.domain .*"middle".* centre/],
      [{ domain: { side: 1, unit: 'in' } }, /rig\.domain\.unit.*"m".*"in"/],
    ]) {
      assertRefused(JSON.stringify({ ...rig, ...change }), 'bad-option', fault);
    }
    assertRefused('null', 'bad-option', /\{"sources"/);
  });
});
