// Slices beside an object hold only noise, and their blank pictures are right.
import assert from 'node:assert/strict';
import { scatteredData as scatteredPart } from '../../src/core/geometry.js';
import { createRandom } from '../../src/core/random.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { reconstruct, simulate } from '../../src/index.js';
import { sinogramNoise } from '../../src/measurement/sinogram-noise.js';
import { dot } from '../../src/numerics/vectors.js';
import { discMedium } from '../support/disc-series.js';
import { drawScene, incidentData, scatteredData } from '../support/laboratory.js';

const PIXELS = 48;
const line = (count, pitch) =>
  resolveRig({
    sources: { kind: 'plane', count },
    receivers: { kind: 'sinogram', count: PIXELS, pitch, distance: 0 },
    speed: 1,
    domain: { side: 1 },
  });

/** Complex noise of this root mean square. With `blur`, that many neighbouring pixels share it, as behind an aperture. */
function noise(seed, length, level, blur = 1) {
  const random = createRandom('blank slices', seed);
  const white = Array.from({ length: length + 2 * blur }, () => random.normal());
  return Float32Array.from({ length }, (_, i) => {
    const taps = Array.from({ length: blur }, (_, tap) => white[i + 2 * tap]);
    return (level * taps.reduce((a, b) => a + b)) / Math.sqrt(2 * blur);
  });
}

const sinogramOf = (eta, rig) =>
  simulate(discMedium({ centre: [0.2, -0.1], radius: 0.15, eta }, 48, rig.domain), {
    rig,
    frequencies: [4],
  });

const plus = (measurement, added) => ({
  ...measurement,
  data: measurement.data.map((value, i) => value + added[i]),
});

async function doubtsOf(measurement, options) {
  const causes = [];
  const onWarning = ({ cause, code }) => causes.push(cause ?? code);
  const { trusted } = await reconstruct(measurement, { size: 32, ...options, onWarning });
  assert.equal(trusted, causes.length === 0);
  return causes;
}

describe("a sinogram's noise", () => {
  for (const [views, pitch, blur] of [
    [24, 0.04, 1],
    [60, 0.13, 1],
    [40, 0.04, 3],
  ]) {
    it(`is found beside any object, from ${views} views, with ${blur} pixels alike`, async () => {
      for (const eta of [0, 0.01, 0.1]) {
        const clean = await sinogramOf(eta, line(views, pitch));
        const [level] = sinogramNoise(plus(clean, noise(views, clean.data.length, 0.02, blur)));
        assert.ok(Math.abs(level / 0.02 - 1) < 0.2, `${level} beside ${eta}`);
        const scattered = scatteredPart(clean);
        const share =
          sinogramNoise(clean)[0] / Math.sqrt((2 * dot(scattered, scattered)) / scattered.length);
        assert.ok(!(share > 0.05), `${share} of the object passes for noise`);
      }
    });
  }

  it('excuses a blank or a faint slice, but not a wrong rig', async () => {
    const rig = line(32, 0.04);
    const noisy = async (eta) => plus(await sinogramOf(eta, rig), noise(1, 64 * PIXELS, 0.01));
    for (const method of ['rytov', 'fwi'])
      for (const eta of [0, 0.005])
        assert.deepEqual(await doubtsOf(await noisy(eta), { method }), []);
    const slower = {
      ...rig,
      sources: { kind: 'plane', angles: rig.sources.angles.map((t) => t / 2) },
    };
    assert.deepEqual(await doubtsOf({ ...(await noisy(0.05)), rig: slower }, { method: 'rytov' }), [
      'rytov-approximation',
    ]);
  });
});

describe("a ring of antennas' noise", () => {
  const scene = drawScene('blank');
  const sources = scene.description.sources;
  for (const receivers of [
    'sources',
    { ...sources, kind: 'point', count: 21, radius: 1.1 * sources.radius },
  ]) {
    const rig = resolveRig({ ...scene.description, receivers });
    const { frequencies } = scene;
    const direct = incidentData({ rig, frequencies }, 0);
    const level = Math.sqrt((2 * dot(direct, direct)) / direct.length);

    it(`excuses a blank slice, with ${receivers.kind ?? 'the same'} receivers`, async () =>
      assert.deepEqual(
        await doubtsOf({ rig, frequencies, data: noise(2, direct.length, 0.01 * level) }),
        [],
      ));

    it(`is not seen in a faint object whose ${receivers.kind ?? 'own'} receivers are out of order`, async () => {
      const positions = createRandom('order').shuffle([...rig.receivers.positions]);
      const mixed = { ...rig, receivers: { kind: 'point', positions } };
      const data = scatteredData({ rig: mixed, frequencies }, { ...scene.disc, eta: 0.005 });
      assert.notDeepEqual(await doubtsOf({ rig, frequencies, data }, { method: 'fbp' }), []);
    });
  }
});
