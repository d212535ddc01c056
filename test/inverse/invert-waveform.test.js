import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { relativeError } from '../../src/core/metrics.js';
import { addNoise, simulate } from '../../src/forward/index.js';
import { ringRig } from '../../src/forward/rig.js';
import { backProject, invertWaveform } from '../../src/index.js';
import { readDataset } from '../../src/io/index.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { assertError, randomArray } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';
import { DISC, gaussianMedium, irregularRig, SIZE } from './scenes.js';
import { inputError } from '../forward/support.js';

const frequencies = [1, 2, 4];
const RING = { frequencies, angles: 32, radius: Infinity };
const seriesData = (disc) => ({ ...RING, data: discSeries(disc, ringRig(RING), frequencies) });

describe('full-waveform inversion', () => {
  const truth = discMedium(DISC, SIZE);
  const measurement = seriesData(DISC);

  it('recovers a disc from its series solution, far better than back-projection', async () => {
    const baseline = relativeError(await backProject(measurement), truth);
    assertError(await invertWaveform(measurement), truth, Math.min(0.12, baseline / 3));
  });

  it('allows negative contrast by default, and keeps to bounds', async () => {
    const hollow = gaussianMedium(-0.4);
    const data = await simulate(hollow);
    assertError(await invertWaveform(data, { totalVariation: 0 }), hollow, 0.02);
    const { eta } = await invertWaveform(data, { min: -0.25, max: 0, iterations: 5 });
    assert.deepEqual([Math.min(...eta), Math.max(...eta)], [-0.25, 0]);
  });

  it('recovers an absorbing disc on an irregular rig in physical units', async () => {
    const { rig, measured } = irregularRig(12, 20);
    const place = ([x, y]) => [0.3 + 0.05 * x, 0.05 * y - 0.1];
    for (const side of [rig.sources, rig.receivers]) side.positions = side.positions.map(place);
    Object.assign(rig, { speed: 1500, domain: { side: 0.05, centre: place([0, 0]), unit: 'm' } });
    const disc = { centre: place(DISC.centre), radius: 0.01, eta: 0.4, etaImag: 0.15 };
    const hertz = [30e3, 60e3, 100e3];
    const data = discSeries(disc, rig, hertz).map((value, i) =>
      measured[(i >> 1) % 240] ? value : 1e3,
    );
    const options = { size: SIZE, absorbing: true };
    const estimate = await invertWaveform({ frequencies: hertz, rig, measured, data }, options);
    assertError(estimate, discMedium(disc, SIZE, rig.domain), 0.12);
    assert.deepEqual(estimate.domain, rig.domain);
  });

  it('stops by itself on noisy data, with total variation or without', async () => {
    const noisy = addNoise(measurement, { level: 0.1, seed: 1 });
    for (const [totalVariation, bound] of [
      [1, 0.15],
      [0, 0.25],
    ]) {
      let reports = 0;
      const options = { totalVariation, iterations: 5000, onProgress: () => reports++ };
      assertError(await invertWaveform(noisy, options), truth, bound);
      assert.ok(reports < options.iterations / 10, `${reports} iterations`);
    }
  });

  it('reports progress that rises to its total, and can be cancelled from a timer', async () => {
    const seen = [];
    await invertWaveform(measurement, { iterations: 5, onProgress: (step) => seen.push(step) });
    assert.ok(seen.every(({ done, total }, i) => total === 7 && done >= (seen[i - 1]?.done ?? 0)));
    assert.equal(seen.at(-1).done, 7);
    const signal = AbortSignal.timeout(1);
    await assert.rejects(invertWaveform(measurement, { signal, size: 64 }), {
      name: 'TimeoutError',
    });
  });

  it('gives an empty medium where nothing scattered', async () => {
    const silent = { ...measurement, data: measurement.data.map(() => 0) };
    for (const initial of [undefined, truth]) {
      assert.ok((await invertWaveform(silent, { initial })).eta.every((value) => value === 0));
    }
  });

  it('warns when the grid is too coarse for what it found', async () => {
    const codes = [];
    const onWarning = ({ code }) => codes.push(code);
    await invertWaveform(measurement, { size: 20, iterations: 5, onWarning });
    assert.deepEqual(codes, ['under-sampled']);
  });

  it('names a bad option', async () => {
    for (const [options, expected] of [
      [{ min: 1, max: 0 }, /max.*0.*min.*1/],
      [{ min: NaN }, { option: 'min' }],
      [{ totalVariation: -1 }, { option: 'totalVariation' }],
      [{ iterations: 0.5 }, { option: 'iterations' }],
      [{ initial: truth, size: 40 }, /initial.*32/],
    ]) {
      await assert.rejects(
        invertWaveform(measurement, options),
        inputError('bad-option', expected),
      );
    }
  });

  for (const [name, index, bound] of [
    ['triangles', 0, 0.16],
    ['phantom', 1, 0.05],
    ['squares', 3, 0.12],
  ]) {
    it(`recovers the ${name} from another solver's data @slow`, async function () {
      const dataset = await readDataset(readFileSync(referenceFile(this, 'forward/far.npz')));
      const sample = dataset.read(index);
      assertError(await invertWaveform(sample.measurement, { min: 0 }), sample.medium, bound);
    });
  }

  describe('from a start', () => {
    const noise = randomArray(SIZE * SIZE, 'start');
    const disturbed = (medium, share) => ({
      size: SIZE,
      eta: medium.eta.map((value, i) => value * (1 + share * noise[i])),
    });

    it('leaves the truth as it is', async () => {
      assert.deepEqual(await invertWaveform(await simulate(truth), { initial: truth }), truth);
    });

    it('never spoils a good answer, on clean or noisy data', async () => {
      for (const medium of [truth, gaussianMedium(0.2)]) {
        for (const level of [0, 0.01, 0.1]) {
          const data = await simulate(medium, { noise: level, seed: 2 });
          for (const share of [0.01, 0.04]) {
            const initial = disturbed(medium, share);
            const gain = level === 0 && share === 0.04 ? 0.9 : 1;
            assertError(
              await invertWaveform(data, { initial }),
              medium,
              gain * relativeError(initial, medium),
            );
          }
        }
      }
    });

    it('mends an answer of the wrong strength, and one in the wrong place', async () => {
      const faint = discMedium({ ...DISC, eta: 0.35 }, SIZE);
      assertError(await invertWaveform(measurement, { initial: faint }), truth, 0.08);
      const elsewhere = discMedium({ ...DISC, centre: [-0.2, 0.2] }, SIZE);
      assertError(await invertWaveform(measurement, { initial: elsewhere }), truth, 0.15);
    });
  });
});
