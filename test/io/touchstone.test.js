import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { parseTouchstone } from '../../src/io/formats/touchstone.js';
import { describeFile, readDataset } from '../../src/io/index.js';
import { MAX_TEXT_BYTES } from '../../src/io/limits.js';
import { workspace } from '../support/command.js';
import { assertClose } from '../support/numerics.js';
import { python, samplesIn, warningLog } from './support.js';

const range = (length) => [...Array(length).keys()];

/** What port i receives from port j. */
const scattering = (f, i, j) => [0.1 + f + 0.01 * i, 0.2 * j - 0.3];
const symmetric = (f, i, j) => scattering(f, Math.min(i, j), Math.max(i, j));
const inOurOrder = (ports, entry) =>
  range(3).flatMap((f) => range(ports).flatMap((j) => range(ports).flatMap((i) => entry(f, i, j))));

/** `columns(i)` lists those of row i that are written. */
function rows(ports, entry, columns = () => range(ports)) {
  return range(3)
    .map(
      (f) =>
        `${1 + f / 2} ${range(ports)
          .map((i) =>
            columns(i)
              .flatMap((j) => entry(f, i, j))
              .join(' '),
          )
          .join('\n')}`,
    )
    .join('\n');
}

const version2 = (ports, keywords, body) =>
  `[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] ${ports}\n${keywords}\n[Number of Frequencies] 3\n[Network Data]\n${body}\n[End]\n`;
const THREE_PORT = `! A remark\n# GHz S RI R 50\n${rows(3, scattering)}\n`;

function assertReads(name, text, ports, entry = scattering) {
  const network = parseTouchstone(name, text);
  assert.deepEqual([network.ports, network.frequencies], [ports, [1e9, 1.5e9, 2e9]], text);
  assertClose(network.values, inOurOrder(ports, entry), 1e-9, name);
}

describe('Touchstone files', () => {
  const { path } = workspace();

  it('are read as scikit-rf writes them, in every unit and form', function () {
    python(this, 'touchstone.py', [path()]);
    const names = readdirSync(path()).filter((name) => /\.s\d+p$/.test(name));
    assert.equal(names.length, 5);
    for (const name of names) {
      for (const shown of [name, 'renamed.txt'])
        assertReads(shown, readFileSync(path(name), 'utf8'), Number(/(\d+)p$/.exec(name)[1]));
    }
  });

  it('of version 2 give either two-port order, and triangular matrices', () => {
    const swapped = (f, i, j) => scattering(f, j, i);
    assertReads('a.ts', version2(2, '[Two-Port Data Order] 12_21', rows(2, scattering)), 2);
    assertReads('a.ts', version2(2, '[Two-Port Data Order] 21_12', rows(2, swapped)), 2);
    const triangles = { Lower: (i) => range(i + 1), UPPER: (i) => range(4).slice(i) };
    for (const [format, columns] of Object.entries(triangles)) {
      const keywords = `[Reference] 50 50\n50 50\n[Matrix Format] ${format}\n[Begin Information]\n[Maker] x\n1 2\n[End Information]`;
      assertReads('a.ts', version2(4, keywords, rows(4, symmetric, columns)), 4, symmetric);
    }
  });

  it('may have comments, any line end, decimal commas, options in any order, and noise data', () => {
    const variants = [
      THREE_PORT.replaceAll('\n', ' ! 1 2 3\r\n\r\n'),
      THREE_PORT.replaceAll('\n', '\r').replaceAll(' ', '\t'),
      THREE_PORT.replaceAll('.', ','),
      THREE_PORT.replace('# GHz S RI R 50', '#ri r 75.5\n# Hz MA'),
      THREE_PORT.replace('R 50\n', `R 50\n0 ${'0 '.repeat(18)}\n`),
    ];
    for (const text of variants) assertReads('a.S3P', text, 3);
    const twoPort = rows(2, (f, i, j) => scattering(f, j, i));
    assertReads('a.s2p', `# RI\n${twoPort}\n1 0.7 0.6 60 0.4\n`, 2);
    assertClose(parseTouchstone('a.s1p', '#\n1 2 90').values, [0, 2], 1e-12);
  });

  it('find their option line among remarks, whatever its reference impedance', () => {
    for (const remark of [
      '# 2024-05-01 12:00',
      '#',
      '# -----',
      '# Rod, S RI',
      '# GHz',
      '# 100 MHz',
    ])
      assertReads('a.s3p', `${remark}\n${THREE_PORT}`, 3);
    for (const impedance of ['(50+0j)', '50-5.5j', '50+j10', '(5e+01-2i)'])
      assertReads('a.s3p', THREE_PORT.replace('R 50', `R ${impedance}`), 3);
    assertReads('a.s3p', THREE_PORT.replace('R 50', 'R 50 Ohm'), 3);
  });

  it('may be swept in segments that overlap or step back', () => {
    const read = (lines) => {
      const { codes, onWarning } = warningLog();
      const { frequencies, values } = parseTouchstone('a.s1p', `# Hz RI\n${lines}`, { onWarning });
      return [frequencies, [...values], codes];
    };
    assert.deepEqual(read('3 5 6\n1 1 2\n3 5 6'), [[1, 3], [1, 2, 5, 6], []]);
    assert.deepEqual(read('1 1 2\n1 2 4'), [[1], [1.5, 3], ['repeated-frequency']]);
    // A wrapped row of five numbers that steps back is no noise data.
    const wrapped = '# RI\n2 0 0 0 0\n0 0 0 0\n1 0 0 0 0\n0 0 0 0\n';
    assert.deepEqual(parseTouchstone('a.s2p', wrapped).frequencies, [1e9, 2e9]);
  });

  it('are read in pieces, in any encoding, and may be longer than other text', async () => {
    const rig = { sources: { kind: 'line', count: 2, radius: 1 }, receivers: 'sources' };
    const lines = range(4000).map((f) => `${f + 1} 0 0 −${f + 1} 1 2 3 0 0 ! ……\r\n`);
    const text = `# Hz S RI R (50+0j)\r\n${lines.join('')}`;
    const padding = Buffer.alloc(MAX_TEXT_BYTES, `!${' '.repeat(1022)}\n`);
    const expected = Float32Array.from(range(4000).flatMap((f) => [0, 0, -f - 1, -1, 2, -3, 0, 0]));
    for (const bytes of [
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.concat([Buffer.from(text), padding]),
    ]) {
      const [{ measurement }] = await samplesIn(bytes, { rig, onWarning() {} });
      assert.deepEqual(measurement.data, expected);
    }
    const cut = ['# RI\r', '\n1 0', '.5 1\r', '\nx'];
    assert.throws(() => parseTouchstone('a.s1p', cut), /line 3 has "x"/);
  });

  it('name their faults', () => {
    const cases = [
      ['a.s3p', THREE_PORT.replace(/\S+\s*$/, ''), /line 9 .* 17 .* 18/],
      ['a.s2p', THREE_PORT, /line 3 .* 8 .*ports/],
      ['a.s3p', THREE_PORT.replace('1.5 ', 'x '), /line 6 has "x"/],
      ['a.s1p', '# 2024-05-01\n1 0.3 0.4', /line 1, "# 2024-05-01"/],
      ['a.s1p', '# GHz\n# GHertz S RI R 50\n1 0.3 0.4', /line 2, .* "ghertz"/],
      ['a.s1p', '# dB\n# GHz S RI R 50\n1 0.3 0.4', /line 1, .* line 2, /],
      ['a.s1p', '# GHz RI\n1 0 1\n# MHz RI\n2000 0 1', /line 3, /],
      ['a.s3p', THREE_PORT.replace(' S ', ' Z '), /Z-parameters/, 'unsupported'],
      ['a.s3p', THREE_PORT.replace('GHz', 'GHertz'), /"ghertz"/],
      ['a.s3p', rows(3, scattering), /option line/],
      ['a.ts', version2(2, '', rows(2, scattering)), /Two-Port Data Order/],
      ['a.ts', version2(3, '', rows(3, scattering)).replace('cies] 3', 'cies] 4'), /promises 4/],
    ];
    for (const [name, text, message, code = 'corrupt-file'] of cases)
      assert.throws(() => parseTouchstone(name, text), { code, message });
  });

  it('give conjugated data without the echoes, once they have a rig, and show one until then', async () => {
    const bytes = new TextEncoder().encode(THREE_PORT);
    const { problem } = await describeFile(bytes);
    assert.doesNotMatch(problem, /axes/);
    const rig = JSON.parse(problem.slice(problem.indexOf('{')));
    const warnings = [];
    const read = async (options) =>
      (await readDataset(bytes, { onWarning: ({ code }) => warnings.push(code), ...options })).read(
        0,
      ).measurement;
    const conjugate = (f, i, j) =>
      i === j ? [0, 0] : scattering(f, i, j).map((part, k) => (k ? -part : part));
    assertClose((await read({ rig })).data, inOurOrder(3, conjugate), 1e-6);
    assert.deepEqual(warnings, ['uncalibrated']);
    const split = {
      ...rig,
      sources: { ...rig.sources, count: 1 },
      receivers: { kind: 'point', count: 2, radius: 1 },
    };
    assertClose(
      (await read({ rig: split, select: [2e9] })).data,
      [1, 2].flatMap((i) => conjugate(2, i, 0)),
      1e-6,
    );
    await assert.rejects(read({ rig, select: [1.4e9] }), {
      code: 'bad-option',
      message: /1400000000.*1500000000/,
    });
  });
});
