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

  it('names the line of a mistake in its syntax', () => {
    for (const [text, fault] of [
      ['{\n "speed": 1,\n}', /line 3, column 1 has \} .* Remove the comma/],
      ['{\r\n "speed": 1\r\n "domain": {}}', /line 3, column 2 has "domain" where a comma/],
      ["{\n 'speed': 1}", /line 2, column 2 .* straight double quotes/],
      ['{\n // water\n}', /line 2, column 2 .* no comments/],
      ['{"speed": NaN}', /line 1, column 11 has NaN where a value/],
      ['{"a": [1,\n 2\n', /line 2, column 3 ends the file/],
      ['{"speed": 1,\n "speed": 2}', /line 2, column 2 gives "speed" a second time/],
      ['{} {}', /column 4 has \{ where the end/],
      ['', /line 1, column 1 ends the file/],
    ]) {
      assertRefused(text, 'corrupt-file', fault);
    }
  });

  it('names the field of any other mistake', () => {
    for (const [change, fault] of [
      [{ sources: undefined }, /rig\.sources is missing/],
      [{ sources: 'line' }, /rig\.sources must be an object with kind/],
      [{ sources: { kind: 'far', angles: [0] } }, /sources\.kind must be "plane" or "line"/],
      [{ sources: { kind: 'line', angles: [0] } }, /rig\.sources .* needs .* positions/],
      [{ sources: { kind: 'line', positions: [[0, 1], null] } }, /positions\[1\] must be two/],
      [{ receivers: { kind: 'far', angles: [0, '1'] } }, /angles\[1\] must be a number, not "1"/],
      [{ speed: '1500' }, /rig\.speed must be a positive number, not "1500"/],
      [{ domain: 0.1 }, /rig\.domain must be an object with side/],
      [{ domain: { side: 1, center: [0, 1] } }, /Unknown rig\.domain field "center".* centre/],
      [{ domain: { side: 1, unit: 'in' } }, /rig\.domain\.unit must be "m", .* not "in"/],
    ]) {
      assertRefused(JSON.stringify({ ...rig, ...change }), 'bad-option', fault);
    }
    assertRefused('null', 'bad-option', /The rig must be an object such as/);
  });
});
