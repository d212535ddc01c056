import assert from 'node:assert/strict';
import { Engine } from '../../src/forward/engines/index.js';
import { lawLink } from '../../src/forward/chain/law.js';
import { potentialAt } from '../../src/forward/chain/potential.js';
import { createGrid, Operator } from '../../src/forward/operator.js';
import { simulate, waveField } from '../../src/forward/index.js';
import { sampleWaves, toUnitRigs } from '../../src/forward/rig.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { assertClose } from '../support/numerics.js';
import { inputError, speckle, strict } from './support.js';

describe('waveField', () => {
  const size = 49;
  const disc = { centre: [0.1, -0.05], radius: 0.2, eta: 0.4, etaImag: 0.1 };
  const medium = discMedium(disc, size);
  const position = (node) =>
    [node % size, Math.floor(node / size)].map((i) => i / (size - 1) - 0.5);
  const outside = Array.from({ length: size * size }, (_, node) => node).filter(
    (node) => node % 13 === 0 && Math.hypot(...position(node)) > 0.36,
  );
  const receivers = { kind: 'point', positions: outside.map(position) };

  for (const [source, sources] of [
    [{ angle: 2 }, { kind: 'plane', angles: [2] }],
    [{ position: [-0.7, 0.3] }, { kind: 'line', positions: [[-0.7, 0.3]] }],
  ]) {
    it(`matches the disc's series for a ${sources.kind} source`, async () => {
      const { scattered } = await waveField(medium, { ...strict, frequency: 3, ...source });
      const sampled = outside.flatMap((node) => [scattered[2 * node], scattered[2 * node + 1]]);
      assertClose(sampled, discSeries(disc, { sources, receivers }, [3]), 0.01);
    });
  }

  it('adds the plane wave to give the total field', async () => {
    const { total, scattered } = await waveField(medium, { frequency: 3, angle: Math.PI / 2 });
    const incident = total.map((_, i) =>
      (i % 2 ? Math.sin : Math.cos)(6 * Math.PI * position(i >> 1)[1]),
    );
    assertClose(
      total.map((value, i) => value - scattered[i]),
      incident,
      1e-6,
    );
  });

  it('refuses two sources, or no frequency', async () => {
    await assert.rejects(
      waveField(medium, { frequency: 1, angle: 0, position: [1, 1] }),
      inputError('bad-option', /angle.*position/),
    );
    await assert.rejects(waveField(medium, {}), inputError('bad-option', /frequency/));
  });
});

describe('the fields of an engine', () => {
  const size = 19;
  const stride = 2 * size ** 2;
  const medium = speckle(size, 1);

  // The lower frequency runs in float64, and 43 waves make more than one batch.
  for (const [frequency, angles] of [
    [2, 43],
    [0.01, 3],
  ]) {
    it(`radiate the simulated data at frequency ${frequency}`, async () => {
      const ring = { frequencies: [frequency], angles, radius: Infinity };
      const [rig] = toUnitRigs(ring, size);
      const engine = new Engine(await createGrid(size), rig);
      const eta = lawLink([[1, 0]], size ** 2).apply(medium.eta);
      const contrast = potentialAt(engine.operator.scheme, eta).value;
      const incident = sampleWaves(rig.sources, rig, size);
      const fields = engine
        .at(contrast)
        .fields(incident)
        .map((value, i) => value + incident[i]);
      const kernels = sampleWaves(rig.receivers, rig, size);
      const data = new Float64Array(2 * angles ** 2);
      for (let pair = 0; pair < angles ** 2; pair++) {
        const u = fields.subarray(stride * Math.floor(pair / angles));
        const v = kernels.subarray(stride * (pair % angles));
        for (let i = 0; i < stride; i += 2) {
          data[2 * pair] += contrast[i] * (u[i] * v[i] - u[i + 1] * v[i + 1]);
          data[2 * pair + 1] += contrast[i] * (u[i] * v[i + 1] + u[i + 1] * v[i]);
        }
      }
      assertClose(data, (await simulate(medium, ring)).data, 2e-4);
    });
  }
});

describe('the potential', () => {
  it('has the derivative of finite differences', async () => {
    const { scheme } = new Operator(await createGrid(19), { omega: 14, decay: 0 });
    const eta = Float64Array.of(0, 0, 0.7, 0.3, -0.9, 0, 2, 1);
    const direction = Float64Array.of(1, 0, 1, 0, 0.5, -1, 0, 1);
    const [above, below] = [1e-6, -1e-6].map(
      (step) =>
        potentialAt(
          scheme,
          eta.map((value, i) => value + step * direction[i]),
        ).value,
    );
    const slope = above.map((value, i) => (value - below[i]) / 2e-6);
    assertClose(potentialAt(scheme, eta).apply(direction), slope, 1e-7);
  });
});
