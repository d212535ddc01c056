import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describeFile, readDataset, readMedia } from '../../src/io/index.js';
import { parseFresnel } from '../../src/io/fresnel/index.js';
import { randomArray } from '../support/numerics.js';
import { checkDamage } from './damage.js';
import { fresnelRows, SET_2001, toText } from './fresnel-files.js';
import { mediaIn, refuses, samplesIn, warningLog } from './support.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  'UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
};

async function gridOf(text, options) {
  const [{ eta }] = await mediaIn(Buffer.from(text), { onWarning: assert.fail, ...options });
  return [...eta];
}

describe('a text grid', () => {
  it('reads the same however a spreadsheet saves it', async () => {
    const saves = fc.record({
      size: fc.integer({ min: 2, max: 9 }),
      marks: fc.constantFrom(',.', ';.', ';,', '\t.', '\t,', ' .', ' ,', '|.', ',,'),
      quoted: fc.boolean(),
      trailing: fc.boolean(),
      title: fc.constantFrom([], ['Perméabilité, essai 3', ''], ['# 80 80'], ['sep=;']),
      gap: fc.boolean(),
      lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
      encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
      seed: fc.nat(),
    });
    const property = fc.asyncProperty(saves, async ({ size, marks, seed, ...save }) => {
      const [delimiter, decimal] = marks;
      const eta = randomArray(size ** 2, seed);
      const quote = save.quoted || delimiter === decimal ? '"' : '';
      const cells = Array.from(eta, (value) => quote + String(value).replace('.', decimal) + quote);
      const rows = Array.from({ length: size }, (_, y) => [
        cells.slice(y * size, (y + 1) * size).join(delimiter) + (save.trailing ? delimiter : ''),
        ...(save.gap ? [delimiter.repeat(size - 1)] : []),
      ]);
      const bytes = ENCODINGS[save.encoding]([...save.title, ...rows.flat()].join(save.lineEnd));
      assert.deepEqual(await mediaIn(bytes, { onWarning: assert.fail }), [{ size, eta }]);
    });
    await fc.assert(property, { seed: 7, numRuns: 150 });
  });

  it('loses the labels of its rows and columns, and follows their direction', async () => {
    for (const text of [
      ',0,1\n0,5,6\n1,7,8\n',
      '0,1\n5,6\n7,8\n',
      '"","V1","V2"\n"1",5,6\n"2",7,8\n',
      '5,6,checked\n7,8\n',
      'low;5;6\nhigh;7;8\n',
      ',,\n,5,6\n,7,8\nEnd of export\n',
      'y\\x\t-0.5\t0.5\n0.5\t7\t8\n-0.5\t5\t6\n',
      ';1;0\n0;6;5\n1;8;7\n',
    ]) {
      assert.deepEqual(await gridOf(text), [5, 6, 7, 8], text);
    }
    assert.deepEqual(await gridOf('0 1\n1 2'), [0, 1, 1, 2]);
    assert.deepEqual(await gridOf('5 7\n6 8', { axes: 'x,y' }), [5, 6, 7, 8]);
  });

  it('may spell its numbers in other ways', async () => {
    assert.deepEqual(await gridOf('25%;−0,5\n1,5D+1;+,5E0'), [0.25, -0.5, 15, 0.5]);
    const [medium] = await mediaIn(Buffer.from('1+2i, (3-4j)\n5, 6+-1j'));
    assert.deepEqual([...medium.eta, ...medium.etaImag], [1, 3, 5, 6, 2, -4, 0, -1]);
    const { codes, onWarning } = warningLog();
    assert.deepEqual(await gridOf('1,250;0\n0;0', { onWarning }), [1.25, 0, 0, 0]);
    assert.deepEqual(codes, ['decimal-comma']);
  });

  it('is refused with the line and the cause', async () => {
    const cases = [
      ['1,2,3\n4,,6\n7,8,9', 'bad-value', /line 2, column 2 /],
      [',0,0\n4,5,6\n9,8,7', 'bad-value', /line 1, column 1 /],
      ['1,2,3\n#N/A,5,6\n7,8,9', 'bad-value', /line 2, column 1 .*"#N\/A"/],
      ['1 2 3\n4 5 6\n7 NaN 9', 'not-finite', /line 3, column 2/],
      ['1 2 3\n4 5\n7 8 9', 'bad-shape', /line 2 .* 2 .* 3/],
      ['title\n1 2 3\n4 5 6', 'bad-shape', / 2 to 3 .* 2 .* 3 /],
      ['y,0,1,2\n0,1,1,1\n1,1,1,1\n5,1,1,1', 'bad-value', /"y".*steps/],
      ['y,n/a,1,2\n-1,1,1,1\n0,1,1,1\n1,1,1,1', 'bad-shape', / 3 .* 4.*steps/],
      ['1,5;2.5\n3;4', 'ambiguous-file', /"1,5".*"2.5"/],
    ];
    for (const [text, code, message] of cases) await refuses(gridOf(text), code, message);
  });

  it('never crashes when damaged', async () => {
    const text = 'Title\r\n;0;1;2\r\n0;"0,5";1e-3;2\r\n1;3;-4;5\r\n2;6;7;8\r\n';
    for (const encode of [ENCODINGS['UTF-8'], ENCODINGS['UTF-16LE']]) {
      await checkDamage(encode(text), mediaIn, { checked: 0, marksEnd: false });
    }
  });
});

describe('an Institut Fresnel file', () => {
  let text;
  before(() => {
    const rows = fresnelRows(SET_2001, [2], (_, view, receiver) => [view / 1e4, receiver / 1e4]);
    text = toText(rows, { header: ['Institut Fresnel, \x1b[1mdonnées TM'], lineEnd: '\r\n' });
  });

  it('is recognised in any encoding', async () => {
    const measurement = parseFresnel(text);
    for (const encode of Object.values(ENCODINGS))
      assert.deepEqual(await samplesIn(encode(text)), [{ measurement }]);
    const { format, kind, sources, receivers } = await describeFile(Buffer.from(text));
    assert.deepEqual([format, kind, sources, receivers], ['fresnel', 'dataset', 36, 72]);
  });

  it('takes no second time convention, and has no media', async () => {
    await refuses(
      readDataset(Buffer.from(text), { timeConvention: 'exp(+iwt)' }),
      'bad-option',
      /`timeConvention`/,
    );
    await refuses(readMedia(Buffer.from(text)), 'not-found', /media/);
  });
});
