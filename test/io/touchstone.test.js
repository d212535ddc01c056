import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { parseTouchstone } from '../../src/io/formats/touchstone.js';
import { describeFile, readDataset } from '../../src/io/index.js';
import { workspace } from '../support/command.js';
import { assertClose } from '../support/numerics.js';
import { python } from './support.js';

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

  it('name their faults', () => {
    const cases = [
      [
        'a.s3p',
        THREE_PORT.replace(/\S+\s*$/, ''),
        /truncated: the frequency on line 9 has 17 of its 18/,
      ],
      ['a.s2p', THREE_PORT, /line 3 has more than its 8 numbers .* count of ports/],
      ['a.s3p', THREE_PORT.replace('1.5 ', 'x '), /line 6 has "x"/],
      ['a.s3p', THREE_PORT.replace('1.5 ', '0.5 '), /0.5 on line 6 is not above/],
      ['a.s3p', THREE_PORT.replace(' S ', ' Z '), /Z-parameters/],
      ['a.s3p', THREE_PORT.replace('GHz', 'GHertz'), /unknown word "ghertz"/],
      ['a.s3p', rows(3, scattering), /no option line/],
      ['a.ts', version2(2, '', rows(2, scattering)), /Two-Port Data Order/],
      ['a.ts', version2(3, '', rows(3, scattering)).replace('cies] 3', 'cies] 4'), /promises 4/],
    ];
    for (const [name, text, message] of cases)
      assert.throws(() => parseTouchstone(name, text), { name: 'InputError', message });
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
    await assert.rejects(
      read({ rig, select: [1.4e9] }),
      /no frequency 1400000000. The nearest is 1500000000/,
    );
  });
});
