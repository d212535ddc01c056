// TIFFs that tifffile and libtiff wrote, in peers/tiff.py.
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { memoryStore } from '../../src/io/bytes/source.js';
import { openCatalog } from '../../src/io/formats/open.js';
import { openMedia } from '../../src/node/files/index.js';
import { assertClose } from '../support/numerics.js';
import { checkDamage } from './damage.js';
import {
  drain,
  mediaIn,
  python,
  refuses,
  samplesIn,
  scratchFolder,
  warningLog,
} from './support.js';

describe('a TIFF', () => {
  const at = scratchFolder();
  before(function () {
    python(this, 'tiff.py', [at()]);
  });
  const file = (name) => ({ name, bytes: readFileSync(at(name)) });
  async function arrayIn(bytes) {
    const [array] = (await openCatalog(memoryStore('a.tif', bytes))).arrays;
    return { shape: array.shape, values: [...array.read()] };
  }

  for (const [name, shape] of Object.entries({
    float16: [5, 7],
    big: [2, 5, 7],
    strips: [400, 3],
    tiles: [40, 24],
    predictor: [40, 24],
    floats: [9, 8],
    tiff_lzw: [90, 80],
    packbits: [90, 80],
    truncated: [5, 4, 6],
    'hyper.ome': [6, 3, 2, 10],
    hyper: [2, 3, 4, 5],
    planes: [2, 3, 4, 5],
    line: [4, 4],
    signed: [4, 4],
  }))
    it(`has its shape and values: ${name}`, async () => {
      const values = [...Array(shape.reduce((a, b) => a * b)).keys()];
      assert.deepEqual(await arrayIn(file(`${name}.tif`).bytes), { shape, values });
    });

  it('is a medium the same way up as its PNG', async () => {
    const [[tiff], [png]] = await Promise.all([
      mediaIn(file('picture.tif')),
      mediaIn(file('picture.png'), { contrast: 255 }),
    ]);
    assert.deepEqual([...tiff.eta.subarray(0, 4)], [12, 13, 14, 15]);
    assertClose(tiff.eta, png.eta, 1e-7);
  });

  it('has the contrast at its highest level, or at 1 for floats', async () => {
    for (const [name, last, white, warnings] of [
      ['picture', 15, 255, []],
      ['tiles', 959, 65535, ['padded-medium']],
      ['predictor', 959, 32767, ['padded-medium']],
      ['signed', 15, 32767, []],
      ['truncated', 119, 1, ['padded-medium', ...Array(5).fill('brighter-than-white')]],
    ]) {
      const { codes, onWarning } = warningLog();
      const media = await mediaIn(file(`${name}.tif`), { contrast: 0.5, onWarning });
      assertClose([Math.max(...media.at(-1).eta)], [(0.5 * last) / white], 1e-7, name);
      assert.deepEqual(codes, warnings, name);
    }
  });

  it('is doubted if its integers are too large for η, and refused in a set', async () => {
    const tiles = file('tiles.tif');
    for (const [quantity, doubted] of [
      [undefined, true],
      ['eta', false],
    ]) {
      const { codes, onWarning } = warningLog();
      const [{ eta }] = await mediaIn(tiles, { quantity, onWarning });
      assert.deepEqual([Math.max(...eta), codes.includes('unscaled-picture')], [959, doubted]);
    }
    await refuses(mediaIn([tiles, tiles], { onWarning() {} }), 'ambiguous-file', {
      option: 'contrast',
    });
  });

  it('is one of hundreds in a folder, each with its own values', async () => {
    mkdirSync(at('many'));
    const names = Array.from({ length: 150 }, (_, i) => (i % 3 ? 'line.tif' : 'float16.tif'));
    names.forEach((name, i) => copyFileSync(at(name), at('many', `${i}.tif`)));
    const media = await drain(openMedia(at('many'), { onWarning() {} }));
    assert.deepEqual(
      media.map(({ eta }) => Math.max(...eta)),
      names.map((name) => (name === 'line.tif' ? 15 : 34)),
    );
  });

  it('holds a phase in degrees if its name or its calibration says so', async () => {
    for (const phase of ['phase_deg.ome.tif', 'phase.tif']) {
      const files = [file('amplitude.ome.tif'), file(phase)];
      const [{ measurement }] = await samplesIn(files, { frequencies: [1] });
      assertClose(measurement.data, [0, 1, 0, 1, 0, 1, 0, 1], 1e-7);
    }
  });

  it('is refused in colour, as JPEG, or with a calibration that we do not know', async () => {
    for (const name of ['colour', 'jpeg', 'rodbard'])
      await refuses(mediaIn(file(`${name}.tif`)), 'unsupported', /TIFF/);
  });

  it('is refused if it is cut short, or its pages form a loop', async () => {
    await refuses(arrayIn(file('truncated.tif').bytes.subarray(0, -20)), 'corrupt-file', /page 4/);
    const { bytes } = file('float16.tif');
    const page = bytes.readUInt32LE(4);
    bytes.writeUInt32LE(page, page + 2 + 12 * bytes.readUInt16LE(page));
    await refuses(arrayIn(bytes), 'corrupt-file', /circle/);
  });

  it('never crashes when damaged', () =>
    checkDamage(file('floats.tif').bytes, arrayIn, { checked: 0, marksEnd: false }));
});
