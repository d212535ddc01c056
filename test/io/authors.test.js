import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { addNoise, simulate, toFarField } from '../../src/forward/index.js';
import { memoryStore } from '../../src/io/bytes/source.js';
import { openCatalog } from '../../src/io/formats/open.js';
import { createMedium } from '../../src/media/index.js';
import {
  createDatasetWriter,
  describePath,
  openDataset,
  openMedia,
} from '../../src/node/files/index.js';
import { assertClose } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';
import { drain, refuses, rigSample, ringSample, scratchFolder, warningLog } from './support.js';

function assertBandsClose({ data }, expected, tolerance) {
  const length = data.length / expected.frequencies.length;
  expected.frequencies.forEach((frequency, f) => {
    const band = (values) => values.subarray(f * length, (f + 1) * length);
    assertClose(band(data), band(expected.data), tolerance, `frequency ${frequency}`);
  });
}

async function write(folder, samples, options) {
  const { codes, onWarning } = warningLog();
  const writer = await createDatasetWriter(folder, {
    count: samples.length,
    layout: 'authors',
    onWarning,
    ...options,
  });
  try {
    samples.forEach((sample) => writer.append(sample));
    await writer.finish();
  } finally {
    await writer.discard();
  }
  return codes;
}

describe("the authors' layout", () => {
  const at = scratchFolder(afterEach);

  it("matches another solver's ring and far-field data to 0.3% @slow", async function () {
    const names = ['authors-layout', 'forward/ring.npz', 'forward/far.npz'];
    const [theirs, ring, far] = await Promise.all(
      names.map((name) => drain(openDataset(referenceFile(this, name)))),
    );
    assert.equal(theirs.length, 4);
    theirs.forEach(({ measurement, medium }, i) => {
      assert.deepEqual(medium, ring[i].medium);
      assert.deepEqual([measurement.frequencies, measurement.radius], [[2.5, 5, 10], 0.5]);
      assertBandsClose(measurement, ring[i].measurement, 0.003);
      assertBandsClose(toFarField(measurement), far[i].measurement, 0.003);
    });
  });

  it('is written as their solver writes it, from ring or far-field data', async function () {
    const arraysOf = async (folder, name) => {
      const catalog = await openCatalog(memoryStore(name, fs.readFileSync(join(folder, name))));
      const large = catalog.arrays.filter(({ shape }) => shape.length === 2);
      const arrays = new Map(
        large.map((array) => [`${array.name} ${array.type} ${array.shape}`, array.read()]),
      );
      catalog.close?.();
      return arrays;
    };
    for (const [source, warnings] of [
      ['ring', []],
      ['far', ['moved-receivers']],
    ]) {
      const samples = await drain(openDataset(referenceFile(this, `forward/${source}.npz`)));
      assert.deepEqual(await write(at(source), samples), warnings);
      for (const name of ['eta.h5', 'scatter.h5']) {
        const [ours, theirs] = [
          await arraysOf(at(source), name),
          await arraysOf(referenceFile(this, 'authors-layout'), name),
        ];
        assert.deepEqual([...ours.keys()].sort(), [...theirs.keys()].sort());
        for (const [key, values] of theirs) assertClose(ours.get(key), values, 0.003, key);
      }
    }
  });

  it('comes back as it was written, as a folder or as files in either order', async () => {
    const samples = [0, 1].map((i) => ringSample(i, { size: 15, angles: 15, radius: 0.5 }));
    assert.deepEqual(await write(at('out'), samples), ['unusual-frequencies']);
    const files = ['scatter.h5', 'eta.h5'].map((name) => at('out', name));
    for (const paths of [at('out'), files, [at('out'), at('out')]]) {
      const read = await drain(openDataset(paths, { onWarning: assert.fail }));
      read.forEach(({ measurement, medium }, i) => {
        assert.deepEqual([medium, measurement.frequencies], [samples[i % 2].medium, [1, 2, 4]]);
        assertBandsClose(measurement, samples[i % 2].measurement, 1e-6);
      });
    }
    for (const path of [at('out'), files[1]]) {
      assert.deepEqual(
        await drain(openMedia(path)),
        samples.map(({ medium }) => medium),
      );
    }
    const { format, kind, count, size } = await describePath(at('out'));
    assert.deepEqual([format, kind, count, size], ['authors', 'dataset', 2, 15]);
    await refuses(
      openDataset(at('out'), { timeConvention: 'exp(+iwt)' }),
      'bad-option',
      /authors' layout/,
    );
    await refuses(
      openDataset(at('out'), { frequencies: [1] }),
      'ambiguous-file',
      /3 frequencies, not 1/,
    );
  });

  it('does not magnify the noise of far-field data', async () => {
    const medium = createMedium('smooth', { size: 40, seed: 1 });
    const [far, ring] = [await simulate(medium), await simulate(medium, { radius: 0.5 })];
    await write(at('out'), [{ medium, measurement: addNoise(far, { level: 0.01 }) }]);
    const [{ measurement }] = await drain(openDataset(at('out')));
    assertBandsClose(measurement, ring, 0.03);
  });

  it('warns when its two files come from different runs', async () => {
    const samples = [ringSample(0, { size: 6, angles: 6, radius: 0.5 })];
    for (const seed of [1, 2]) await write(at(`run${seed}`), samples, { provenance: { seed } });
    const { codes, onWarning } = warningLog();
    await drain(openDataset([at('run1', 'eta.h5'), at('run2', 'scatter.h5')], { onWarning }));
    assert.deepEqual(codes, ['unmatched-files']);
  });

  it('refuses what it cannot hold', async () => {
    await refuses(write(at('out'), [rigSample()]), 'unsupported', /\bring\b/);
    await refuses(write(at('out'), [ringSample(0)]), 'unsupported', /angles/);
    await refuses(
      write(at('out'), [{ measurement: ringSample(0).measurement }]),
      'unsupported',
      /media/,
    );
    await refuses(write(at('out.h5'), [ringSample(0)]), 'bad-option', /folder/);
    assert.deepEqual(fs.readdirSync(at()), []);
  });
});
