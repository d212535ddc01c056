import assert from 'node:assert/strict';
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { MatrixProducts } from '../../src/wasm/matrix-products.js';
import { ringAdjoint } from '../../src/forward/linearized/ring-born.js';
import { ringRig } from '../../src/forward/rig.js';
import { backProject } from '../../src/index.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { assertClose, randomArray } from '../support/numerics.js';
import { DISC, gaussianMedium, irregularRig, SIZE } from './scenes.js';
import { inputError } from '../forward/support.js';

describe('back-projection', () => {
  const weak = gaussianMedium(0.005);
  const frequencies = [1, 2, 4];

  it('sums the plane waves of a ring as a plain loop does', async () => {
    const kernels = await MatrixProducts.create();
    const size = 9;
    for (const angles of [6, 7, 20]) {
      const data = randomArray(2 * angles ** 2, angles);
      const expected = Array.from({ length: size ** 2 }, (_, node) => {
        const [x, y] = [node % size, Math.floor(node / size)].map((i) => i / (size - 1) - 0.5);
        const along = (j) =>
          x * Math.cos((2 * Math.PI * j) / angles) + y * Math.sin((2 * Math.PI * j) / angles);
        let sum = 0;
        for (let pair = 0; pair < angles ** 2; pair++) {
          const phase = 3 * Math.PI * (along(pair % angles) - along(Math.floor(pair / angles)));
          sum += data[2 * pair] * Math.cos(phase) - data[2 * pair + 1] * Math.sin(phase);
        }
        return sum / (size - 1) ** 2;
      });
      const ring = { frequencies: [1.5], angles, radius: Infinity, data };
      assertClose(ringAdjoint(kernels, ring, size), expected, 1e-5);
    }
  });

  for (const [name, acquisition] of Object.entries({
    'far-field data': {},
    'a ring at a radius': { radius: 0.75 },
    'an irregular rig': irregularRig(16, 24),
  })) {
    it(`recovers a weak medium from ${name}`, async () => {
      const measurement = await simulate(weak, { frequencies, ...acquisition });
      const error = relativeError(await backProject(measurement, { size: SIZE }), weak);
      assert.ok(error < 0.05, `error ${error}`);
    });
  }

  it('gives one answer for a ring and for the same ring as a rig, absorption included', async () => {
    const ring = { angles: 32, radius: Infinity };
    const disc = { ...DISC, eta: 0.01, etaImag: 0.005 };
    const data = discSeries(disc, ringRig(ring), frequencies);
    const options = { size: SIZE, absorbing: true };
    const fromRing = await backProject({ frequencies, data, ...ring }, options);
    const fromRig = await backProject({ frequencies, data, rig: ringRig(ring) }, options);
    assert.ok(relativeError(fromRig, fromRing) < 0.01);
    // The rim's detail lies beyond the band.
    assertClose(fromRing.eta, discMedium(disc, SIZE).eta, 0.2);
    assertClose(fromRing.etaImag, discMedium(disc, SIZE).etaImag, 0.2);
  });

  it('gives nothing for nothing, can be cancelled, and names bad input', async () => {
    const empty = { frequencies, angles: 32, radius: Infinity, data: new Float32Array(6144) };
    assert.deepEqual(await backProject(empty), { size: 32, eta: new Float32Array(1024) });
    const signal = AbortSignal.abort();
    await assert.rejects(backProject(await simulate(weak), { signal }), { name: 'AbortError' });
    for (const [change, options, refusal] of [
      [{}, { regularization: 0 }, inputError('bad-option', { option: 'regularization' })],
      [{}, { size: 8 }, inputError('bad-option', /\b8\b/)],
      [{ data: empty.data.with(7, NaN) }, {}, inputError('not-finite', { index: [0, 0, 3, 1] })],
      [{ frequencies: [1e9, 2e9, 3e9] }, {}, inputError('too-large', /units/)],
    ])
      await assert.rejects(backProject({ ...empty, ...change }, options), refusal);
  });
});
