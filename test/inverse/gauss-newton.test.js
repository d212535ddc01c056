import assert from 'node:assert/strict';
import { toChannels } from '../../src/core/channels.js';
import { simulate } from '../../src/forward/index.js';
import { COMPLEX_ETA } from '../../src/forward/materials/contrast.js';
import { toDataBands } from '../../src/inverse/misfit/bands.js';
import { LocalWorker } from '../../src/inverse/misfit/worker.js';
import { gaussNewton } from '../../src/inverse/waveform/gauss-newton.js';
import { createWaveformMisfit } from '../../src/inverse/waveform/misfit.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';
import { DISC, irregularRig } from './scenes.js';

describe('Gauss–Newton steps', () => {
  const count = 12;
  const truth = new Float64Array(randomArray(count, 'truth')).map((value) => 0.3 + Math.abs(value));
  const bounds = { lower: new Float64Array(count), upper: new Float64Array(count).fill(10) };
  const weight = (i) => 0.7 ** i;

  /** Σ (weight · (x³ + x − its true value))². `slopeOf` may be wrong. */
  async function solve(slopeOf) {
    const anchors = new Map();
    async function objective(x, id) {
      if (id && !anchors.has(id)) anchors.set(id, x);
      const at = anchors.get(id) ?? x;
      const slopes = at.map((a, i) => weight(i) * (id ? slopeOf(a) : 3 * a * a + 1));
      const errors = at.map(
        (a, i) => weight(i) * (a ** 3 + a - truth[i] ** 3 - truth[i]) + slopes[i] * (x[i] - a),
      );
      const value = dot(errors, errors);
      return {
        value,
        residual: Math.sqrt(value),
        gradient: errors.map((error, i) => 2 * error * slopes[i]),
      };
    }
    let iterations = 0;
    for await (const { x, value } of gaussNewton(objective, bounds.lower, bounds, 1, (g) => g))
      if (++iterations === 500 || value < 1e-16) return { x, iterations, solves: anchors.size };
  }

  it('reach the minimum with far fewer linearisations than iterations', async () => {
    const { x, iterations, solves } = await solve((a) => 3 * a * a + 1);
    assertClose(x, truth, 1e-5);
    assert.ok(solves < iterations / 3, `${solves} of ${iterations}`);
  });

  it('give way to the true objective where the linear one misleads', async () => {
    assertClose((await solve(() => -1)).x, truth, 1e-5);
  });

  it('have a misfit that errs only to second order', async () => {
    const size = 20;
    const medium = discMedium(DISC, size);
    const measurement = await simulate(medium, { ...irregularRig(6, 8), frequencies: [1, 2] });
    const worker = new LocalWorker();
    const bands = toDataBands(measurement, size, { lawAt: () => COMPLEX_ETA });
    const { evaluate } = await createWaveformMisfit(bands, { size, workers: [worker] });
    const at = (share) => toChannels(medium, 2).map((value) => share * value);
    const [linear, exact] = [await evaluate(at(0.5), undefined, 1), await evaluate(at(0.5))];
    assert.equal(linear.value, exact.value);
    assertClose(linear.gradient, exact.gradient, 2e-3);
    const errorAt = async (share) =>
      (await evaluate(at(share), undefined, 1)).value - (await evaluate(at(share))).value;
    assertClose([(await errorAt(0.56)) / (await errorAt(0.53))], [4], 0.15);
    worker.dispose();
  });
});
