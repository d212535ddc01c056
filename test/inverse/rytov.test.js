import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { toComplexPhase } from '../../src/inverse/rytov/phase.js';
import { readDataset } from '../../src/io/index.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { inputError, strict } from '../forward/support.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';
import { cellError, discSinogram, sinogramRig } from '../support/sinogram.js';
import { gaussianMedium } from './scenes.js';

/** It delays the wave by 3.7 radians, far beyond the Born approximation. */
const CELL = { centre: [0.7, -0.4], radius: 4, eta: 0.15 };
const RIG = sinogramRig({ angles: 64, side: 11, distance: 5.5 });

async function reconstructWithWarnings(measurement, options) {
  const warnings = [];
  const result = await reconstruct(measurement, {
    ...options,
    onWarning: (one) => warnings.push(one),
  });
  return { ...result, warnings, codes: warnings.map(({ code }) => code) };
}

const errorOf = ({ medium }, disc) =>
  relativeError(medium, discMedium(disc, medium.size, medium.domain));

describe('phase unwrapping', () => {
  it('recovers a bump of many cycles', () => {
    const property = fc.property(fc.double({ min: -40, max: 40, noNaN: true }), (height) => {
      const bump = Array.from({ length: 200 }, (_, i) => Math.exp(-(((i - 90) / 30) ** 2)));
      const line = Float64Array.from(
        bump.flatMap((b) => [Math.cos, Math.sin].map((f) => Math.exp(-b) * f(height * b))),
      );
      assert.ok(toComplexPhase(line));
      assertClose(
        line,
        bump.flatMap((b) => [-b, height * b]),
        1e-9,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('tells of a line that passes a zero of the field, and keeps both ends at zero', () => {
    const field = (x) => [(x * x - 1) / (x * x + 1), (0.1 * x) / (x * x + 1)];
    const line = Float64Array.from(
      { length: 800 },
      (_, i) => field(((i >> 1) - 200.5) / 20)[i % 2],
    );
    assert.equal(toComplexPhase(line), false);
    assert.ok(Math.abs(line[1]) < 0.1 && Math.abs(line.at(-1)) < 0.1);
  });
});

describe('a sinogram of a disc', () => {
  const measurement = discSinogram(CELL, RIG);

  it('is beyond back-projection, which says so, but not beyond Rytov', async () => {
    const born = await reconstructWithWarnings(measurement, { method: 'fbp' });
    assert.ok(errorOf(born, CELL) > 0.7 && born.trusted === false);
    const error = errorOf(await reconstructWithWarnings(measurement, { method: 'rytov' }), CELL);
    assert.ok(error < 0.25, `error ${error}`);
  });

  it('is sharpened by FWI, also when its focus is half a wavelength off', async () => {
    const rig = { ...RIG, receivers: { ...RIG.receivers, distance: 5 } };
    const options = { method: 'rytov', refine: true, iterations: 25, trust: false };
    const error = errorOf(await reconstruct({ ...measurement, rig }, options), CELL);
    assert.ok(error < 0.12, `error ${error}`);
  });

  it('gives its absorption to Rytov and, when weak, to back-projection', async () => {
    const disc = { ...CELL, eta: 0.004, etaImag: 0.002 };
    for (const method of ['rytov', 'fbp']) {
      const error = errorOf(
        await reconstruct(discSinogram(disc, RIG), { method, absorbing: true, ...strict }),
        disc,
      );
      assert.ok(error < 0.2, `${method}: error ${error}`);
    }
  });

  it('gets a warning when it bends the wave too much', async () => {
    const lens = discSinogram({ ...CELL, eta: 0.9 }, RIG);
    const { trusted } = await reconstructWithWarnings(lens, { method: 'rytov' });
    assert.equal(trusted, false);
  });

  it('goes to Rytov when 200 wavelengths across, with word that the answer is unchecked', async () => {
    const disc = { centre: [0, 0], radius: 60, eta: 0.01 };
    const line = { side: 200, distance: 70, pitch: 0.5, width: 200 };
    // A disc at the centre looks the same from every side.
    const { data } = discSinogram(disc, sinogramRig({ ...line, angles: 1 }));
    const repeated = new Float32Array(400 * data.length).map((_, i) => data[i % data.length]);
    const rig = sinogramRig({ ...line, angles: 400 });
    const result = await reconstructWithWarnings({ rig, frequencies: [1], data: repeated }, {});
    assert.deepEqual(
      [result.method, result.codes, result.trusted],
      ['rytov', ['unchecked'], undefined],
    );
    assert.ok(errorOf(result, disc) < 0.15, `error ${errorOf(result, disc)}`);
  });
});

describe('the Rytov method', () => {
  it('takes receivers at points, where it is right for a weak object and beats back-projection on a strong one', async () => {
    async function errors(height) {
      const truth = gaussianMedium(height, 64);
      const measurement = await simulate(truth, { frequencies: [8], angles: 96, radius: 0.75 });
      const errorBy = async (method) =>
        relativeError(
          (await reconstruct(measurement, { method, size: 64, trust: false })).medium,
          truth,
        );
      return { rytov: await errorBy('rytov'), born: await errorBy('fbp') };
    }
    const [weak, strong] = [await errors(0.01), await errors(0.3)];
    assert.ok(weak.rytov < 0.05 && strong.rytov < strong.born, JSON.stringify({ weak, strong }));
  });

  it('refuses far-field data', async () => {
    const measurement = await simulate(gaussianMedium(0.1));
    await assert.rejects(
      reconstruct(measurement, { method: 'rytov' }),
      inputError('bad-option', { option: 'method', remedy: { method: 'fwi' } }),
    );
  });

  it("beats ODTbrain's 13.9% on its cell phantom @slow", async function () {
    const read = (name) => readFileSync(referenceFile(this, `sinogram/${name}`));
    const rig = JSON.parse(read('cell-rig.json'));
    const { measurement } = (await readDataset(read('cell.npy'), { rig, frequencies: [1] })).read(
      0,
    );
    const { medium, trusted } = await reconstruct(measurement, { method: 'rytov', ...strict });
    const error = await cellError(medium, read('cell-truth.npz'));
    assert.ok(error < 0.139, `error ${error}`);
    assert.ok(trusted);
  });
});
