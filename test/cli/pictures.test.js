// A researcher's own pictures as a training set.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { encode } from 'fast-png';
import { npyBytes, samplesIn } from '../io/support.js';
import { workspace } from '../support/command.js';
import { assertClose } from '../support/numerics.js';

/** Black, with one white pixel in the middle of its top row. */
function dot(width, height, level = 255) {
  const data = new Uint8Array(width * height);
  data[width >> 1] = level;
  return encode({ width, height, channels: 1, data });
}

describe('simulate, given many pictures', () => {
  const { path, json, refuses } = workspace();
  const samples = (name) => samplesIn(readFileSync(path(name)));
  const peaks = async (name) => (await samples(name)).map(({ medium }) => Math.max(...medium.eta));
  const codes = ({ warnings = [] }) => warnings.map(({ code }) => code);

  before(() => {
    for (const folder of ['scans', 'uneven', 'photos']) mkdirSync(path(folder));
    for (const n of [1, 2, 10]) writeFileSync(path(`scans/slice${n}.png`), dot(9, 7, 25 * n));
    for (const name of ['scans/._slice1.png', 'scans/notes.txt', 'photos/a.jpg'])
      writeFileSync(path(name), 'no picture');
    for (const side of [7, 41]) writeFileSync(path(`uneven/${side}.png`), dot(side, side));
  });

  for (const [input, warnings] of Object.entries({
    scans: ['files-skipped'],
    'scans/slice{sample}.png': [],
    'scans/*.png': [],
    'scans/slice1.png scans/slice10.png scans/slice2.png': ['files-sorted'],
  }))
    it(`takes ${input} in the order of the numbers`, async () => {
      const result = await json(`simulate ${input} --contrast 0.255 --out set.npz --workers 1`);
      assert.deepEqual(codes(result), [...warnings, 'padded-medium']);
      assertClose(await peaks('set.npz'), [0.025, 0.05, 0.25], 1e-6);
    });

  it('needs --size for pictures of several sizes, and then brings each to it', async () => {
    const line = 'simulate uneven --contrast 0.2 --out sized.npz --workers 1';
    await refuses(line, 'bad-shape', { option: 'size' });
    await json(`${line} --size 12`);
    const sizes = (await samples('sized.npz')).map((one) => [
      one.medium.size,
      one.measurement.angles,
    ]);
    assert.deepEqual(sizes, Array(2).fill([12, 12]));
  });

  it('takes a complex oblong .npy beside a real one', async () => {
    mkdirSync(path('arrays'));
    const values = new Float32Array(2 * 6 * 8).map((_, i) => (i % 2 ? 0.125 : 0.25));
    writeFileSync(path('arrays/a.npy'), npyBytes('<f4', [8, 8], new Float32Array(64).fill(0.5)));
    writeFileSync(path('arrays/b.npy'), npyBytes('<c8', [6, 8], values));
    await json('simulate arrays --out arrays.npz --workers 1');
    const centres = (await samples('arrays.npz')).map(({ medium }) => [
      medium.eta[36],
      medium.etaImag[36],
    ]);
    assert.deepEqual(centres, [
      [0.5, 0],
      [0.25, 0.125],
    ]);
  });

  it('refuses a folder without pictures, and an output among the inputs', async () => {
    await refuses('simulate photos --out none.npz', 'not-found', { path: 'photos' });
    await refuses('simulate set*.npz --out set.npz', 'bad-option', { path: 'set.npz' });
  });
});
