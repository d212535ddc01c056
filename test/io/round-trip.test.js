import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import {
  describeFile,
  encodeDataset,
  encodeReconstruction,
  readDataset,
} from '../../src/io/index.js';
import { randomArray } from '../support/numerics.js';
import {
  FORMATS,
  mediaIn,
  ramp,
  refuses,
  rigSample,
  ringSample,
  ringSamples,
  samplesIn,
} from './support.js';

const fixture = (name) =>
  fs.readFileSync(new URL(`../fixtures/datasets-1/${name}`, import.meta.url));

const datasets = fc.record({
  count: fc.integer({ min: 1, max: 4 }),
  size: fc.integer({ min: 2, max: 5 }),
  angles: fc.integer({ min: 1, max: 4 }),
  bands: fc.integer({ min: 1, max: 4 }),
  radius: fc.constantFrom(0.5, 1e3, Infinity),
  withMedia: fc.boolean(),
  provenance: fc.dictionary(fc.constantFrom('a', 'η'), fc.string({ unit: 'grapheme' }), {
    noNullPrototype: true,
  }),
  seed: fc.nat(),
});

for (const format of FORMATS) {
  describe(`our .${format} files`, () => {
    it('give back any ring dataset exactly, with how it was made', async () => {
      const property = fc.asyncProperty(datasets, async (shape) => {
        const { count, size, angles, bands, radius, withMedia, provenance, seed } = shape;
        const frequencies = Array.from({ length: bands }, (_, i) => 0.1 + i / 3);
        const samples = Array.from({ length: count }, (_, i) => ({
          measurement: {
            frequencies,
            angles,
            radius,
            data: randomArray(2 * bands * angles ** 2, seed, i),
          },
          ...(withMedia && { medium: { size, eta: randomArray(size ** 2, seed, i, 1) } }),
        }));
        const bytes = await encodeDataset(samples, { format, provenance });
        assert.deepEqual(await samplesIn(bytes, { onWarning: assert.fail }), samples);
        assert.deepEqual((await describeFile(bytes)).provenance, provenance);
      });
      await fc.assert(property, { seed: 7, numRuns: 40 });
    });

    it('hold a long provenance', async () => {
      const provenance = { inputs: 'x'.repeat(70_000) };
      const bytes = await encodeDataset([ringSample(0)], { format, provenance });
      assert.deepEqual((await describeFile(bytes)).provenance, provenance);
    });

    it('of version 1 are still read', async () => {
      assert.deepEqual(await samplesIn(fixture(`ring.${format}`)), ringSamples(2));
      assert.deepEqual(await samplesIn(fixture(`rig.${format}`)), [rigSample()]);
      assert.deepEqual(await mediaIn(fixture(`reconstruction.${format}`)), [rigSample().medium]);
    });

    it('keep rigs, units and absorption', async () => {
      const sample = rigSample();
      assert.deepEqual(await samplesIn(await encodeDataset([sample], { format })), [sample]);
      const bytes = await encodeReconstruction(sample.medium, {
        format,
        extra: { 'sound-speed': [ramp(16)] },
      });
      assert.deepEqual(await mediaIn(bytes), [sample.medium]);
      const { kind, formatVersion, arrays } = await describeFile(bytes);
      assert.deepEqual([kind, formatVersion], ['media', 4]);
      assert.deepEqual(
        arrays.map(({ name }) => name),
        ['eta', 'eta_imag', 'x', 'y', 'sound_speed'],
      );
    });

    it('give each read its own arrays', async () => {
      const dataset = await readDataset(await encodeDataset(ringSamples(2), { format }));
      const { measurement, medium } = dataset.read(1);
      [measurement.data, measurement.frequencies, medium.eta].forEach((values) => values.fill(0));
      assert.deepEqual(dataset.read(1), ringSample(1));
      assert.throws(() => dataset.read(2), /from 0 to 1, not 2/);
      dataset.close();
      assert.throws(() => dataset.read(0), { code: 'bad-option' });
    });
  });
}

describe('writing and joining datasets', () => {
  it('refuses samples that do not belong in one file', async () => {
    await refuses(encodeDataset([]), 'bad-shape');
    await refuses(
      encodeDataset([ringSample(0), ringSample(1, { radius: 2 })]),
      'bad-shape',
      /Sample 1 .* "radius"/,
    );
    await refuses(encodeDataset([ringSample(0), ringSample(1, { size: 7 })]), 'bad-shape', /"eta"/);
    const broken = ringSample(0);
    broken.medium.eta[7] = NaN;
    await refuses(encodeDataset([broken]), 'not-finite', { index: [1, 1] });
  });

  it('reads files of any format as one dataset, if they agree', async () => {
    const samples = ringSamples(3);
    const files = await Promise.all(
      FORMATS.map((format, i) => encodeDataset([samples[i]], { format })),
    );
    assert.deepEqual(await samplesIn(files), samples);
    const other = await encodeDataset([ringSample(0, { frequencies: [1, 2, 5] })]);
    await refuses(
      readDataset([files[0], other]),
      'bad-shape',
      /frequencies \(1, 2, 4 against 1, 2, 5\)/,
    );
  });

  it('pairs each file of data with the media listed next to it', async () => {
    const samples = ringSamples(2);
    const data = await Promise.all(
      samples.map(({ measurement }) => encodeDataset([{ measurement }])),
    );
    const media = await Promise.all(samples.map(({ medium }) => encodeReconstruction(medium)));
    assert.deepEqual(await samplesIn([media[0], data[0], data[1], media[1]]), samples);
    await refuses(readDataset([...media, ...data]), 'ambiguous-file', /media/);
    await refuses(readDataset(media[0]), 'ambiguous-file', /media.*data/);
  });
});
