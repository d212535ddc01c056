import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describeFile, encodeDataset, readDataset } from '../../src/io/index.js';
import { products } from '../../src/numerics/complex-vectors.js';
import { inputError, strict } from '../forward/support.js';
import { assertClose, randomArray } from '../support/numerics.js';

const rig = {
  sources: { kind: 'plane', angles: [0, 1, 2.5] },
  receivers: { kind: 'sinogram', count: 5, pitch: 2e-7, distance: -1e-6 },
  background: { permittivity: 1.75 },
  domain: { side: 8e-7, unit: 'm' },
};
const measurement = {
  frequencies: [5e14],
  rig,
  data: Float32Array.from({ length: 30 }, (_, i) => 1 + i / 32),
};
const read = async (file, options) =>
  (await readDataset(file, { ...strict, ...options })).read(0).measurement;

describe('a sinogram in a file', () => {
  for (const format of ['h5', 'npz', 'mat']) {
    it(`keeps its line in .${format}, also from format 2`, async () => {
      const stored = readFileSync(
        new URL(`../fixtures/datasets-2/sinogram.${format}`, import.meta.url),
      );
      for (const file of [stored, await encodeDataset([{ measurement }], { format })]) {
        assert.deepEqual(await read(file), measurement);
        assert.equal((await describeFile(file)).formatVersion, file === stored ? 2 : 4);
      }
    });
  }

  it('is divided by its background, and takes no unknown factors', async () => {
    const light = { ...measurement, data: randomArray(30, 'light') };
    const lit = { ...measurement, data: products(measurement.data, light.data) };
    const [file, empty] = await Promise.all(
      [lit, light].map((one) => encodeDataset([{ measurement: one }], { format: 'npz' })),
    );
    assertClose((await read(file, { empty })).data, measurement.data, 1e-5);
    await assert.rejects(read(file, { total: true }), inputError('bad-option', /empty/));
  });
});
