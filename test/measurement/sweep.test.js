import assert from 'node:assert/strict';
import { encodeDataset, readDataset } from '../../src/io/index.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { drawScene, noisy, scatteredData, shareFound } from '../support/laboratory.js';

describe('a sweep', () => {
  const scene = drawScene('sweep');
  const top = scene.frequencies.at(-1);
  scene.frequencies = Array.from({ length: 101 }, (_, f) => top * (0.2 + f / 100));
  const { rig, frequencies } = scene;
  let measurement, file;
  before(async () => {
    // The antennas are deaf above the 80th frequency.
    const data = noisy(scene, scatteredData(scene, scene.disc), 0.01);
    const deaf = (81 * data.length) / 101;
    measurement = {
      rig,
      frequencies,
      data: data.map((value, i) => (i < deaf ? value : 1e-3 * scene.random.normal())),
    };
    file = await encodeDataset([{ measurement }], { format: 'npz' });
  });

  async function read(select) {
    const warnings = [];
    const dataset = await readDataset(file, {
      select,
      onWarning: (warning) => warnings.push(warning),
    });
    return { kept: dataset.read(0).measurement.frequencies, warnings };
  }

  it('is read whole, unless frequencies are selected', async () => {
    for (const select of [undefined, 'all'])
      assert.deepEqual(await read(select), { kept: frequencies, warnings: [] });
    assert.deepEqual(await read([frequencies[7]]), { kept: [frequencies[7]], warnings: [] });
  });

  it('gives its nearest point, and says so', async () => {
    const { kept, warnings } = await read([0.2049 * top, frequencies[30]]);
    assert.deepEqual(kept, [frequencies[0], frequencies[30]]);
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['nearest-frequency'],
    );
    await assert.rejects(read([2 * top]), { code: 'bad-option', details: { option: 'select' } });
  });

  it('is thinned for a series, to the band in which every sample is sound', async () => {
    const sound = { ...measurement, data: scatteredData(scene, scene.disc) };
    const series = await encodeDataset([{ measurement: sound }, { measurement }]);
    const dataset = await readDataset(series, { select: 'auto', onWarning() {} });
    assert.deepEqual(dataset.read(1).measurement.frequencies, (await read('auto')).kept);
  });

  it('is thinned for a reconstruction, to the band in which it is sound', async () => {
    const warnings = [];
    const answer = await reconstruct(measurement, {
      size: 36,
      onWarning: (warning) => warnings.push(warning),
    });
    assert.deepEqual(
      answer.frequencies,
      [0, 20, 40, 60, 80].map((f) => frequencies[f]),
    );
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['thinned-sweep'],
    );
    assert.equal(answer.misfit.length, 5);
    assert.ok(Math.abs(shareFound(answer.medium, scene.disc) - 1) < 0.02);
    assert.deepEqual((await read('auto')).kept, answer.frequencies);
  });
});
