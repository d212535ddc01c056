// A factor that is fitted to the answer must not let a wrong answer fit.
import assert from 'node:assert/strict';
import { resolveRig } from '../../src/forward/rig-description.js';
import { dataMisfit } from '../../src/index.js';
import { described as describedAs } from '../../src/measurement/description.js';
import { createMisfit } from '../../src/jobs/misfit.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { createRandom } from '../../src/core/random.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { drawGains, incidentData, noisy, sumOf } from '../support/laboratory.js';
import { assertError } from '../support/numerics.js';

const SIZE = 40;
const disc = { centre: [0.004, -0.006], radius: 0.028, eta: 1.6 };
/** Receivers face the sources, and all lie within the domain, so one absorber can block every pair. */
const description = {
  sources: { kind: 'line', count: 12, radius: 0.047 },
  receivers: {
    kind: 'point',
    radius: 0.047,
    degreesFromSource: [120, 150, 165, 180, 195, 210, 240],
  },
  speed: 1500,
  domain: { side: 0.1, unit: 'm' },
};
const rig = resolveRig(description);
const scene = { rig, frequencies: [1.2e4, 2.5e4, 4.5e4], random: createRandom('fitted factors') };
const scattered = discSeries(disc, rig, scene.frequencies);
const facing = Uint8Array.from(
  rig.sources.positions.flatMap(([x, y]) =>
    rig.receivers.positions.map(([u, v]) => Number(Math.hypot(x - u, y - v) > 0.08)),
  ),
);
const fields = sumOf(scattered, incidentData(scene, 0)).map(
  (value, i) => value * facing[(i >> 1) % facing.length],
);
const total = noisy(scene, drawGains(scene, 'source')(fields), 0.01);
const recorded = { rig, frequencies: scene.frequencies, data: total, measured: facing };
const absorber = discMedium({ centre: [0, 0], radius: 0.08, eta: 0, etaImag: 3 }, SIZE, rig.domain);

describe('a fitted factor', () => {
  for (const options of [
    { total: true },
    { total: true, calibrate: 'antennas' },
    { phaseless: true, total: true },
  ]) {
    it(`does not make a medium that blocks the wave fit, with ${JSON.stringify(options)}`, async () => {
      const { measurement: described } = await describedAs(recorded, options);
      const misfit = await createMisfit(described, { size: SIZE, onWarning() {} });
      const truth = discMedium(disc, SIZE, rig.domain);
      const [ofTruth, ofAbsorber] = [await misfit.evaluate(truth), await misfit.evaluate(absorber)];
      misfit.dispose();
      assert.ok(ofAbsorber.value > 50 * ofTruth.value, `${ofAbsorber.value}, ${ofTruth.value}`);
      const checked = await dataMisfit(absorber, described);
      assert.ok(Math.max(...checked) > 0.2, String(checked));
    });
  }

  it('gives the same disc in a bath that barely absorbs', async () => {
    const background = { attenuation: 1e-3 };
    const { medium, misfit } = await reconstruct(
      { ...recorded, rig: { ...rig, background } },
      { total: true, method: 'fwi', size: SIZE },
    );
    assertError(medium, discMedium(disc, SIZE, rig.domain), 0.25);
    assert.ok(Math.min(...misfit) > 0.005, `${misfit} is below the noise`);
  });
});
