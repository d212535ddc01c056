// Rigs in the wrong units, or of absurd size.
import assert from 'node:assert/strict';
import { simulate } from '../../src/forward/index.js';
import { checkPlausible } from '../../src/forward/plausible.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { toUnitRigs } from '../../src/forward/rig.js';
import { encodeDataset } from '../../src/io/index.js';
import { dataOf } from '../../src/measurement/known.js';
import { npyBytes, ramp, refuses, samplesIn, warningLog } from '../io/support.js';
import { assertClose } from '../support/numerics.js';

const medium = { size: 12, eta: ramp(144).map((value) => value / 20) };
const steps = (count, step, first = 0) => Array.from({ length: count }, (_, i) => first + i * step);
const directions = (angles) => ({
  sources: { kind: 'plane', angles },
  receivers: { kind: 'far', angles: [0, 1] },
});
const bare = npyBytes('<c8', [2, 2], ramp(8));

async function assertRefused(rig, message, code = 'bad-option') {
  const options = { rig, ...(!rig.wavelength && { frequencies: [1] }) };
  await refuses(simulate(medium, options), code, message);
  await refuses(samplesIn(bare, options), code, message);
}

describe('a rig in the wrong units', () => {
  const domain = { side: 1, unit: 'm' };

  it('needs a speed beside a unit, wherever the unit comes from', async () => {
    const [rig, message] = [directions([0, 1]), /rig\.speed/];
    await assertRefused({ ...rig, domain }, message);
    await refuses(simulate({ ...medium, domain }, { rig }), 'bad-option', message);
    const file = await encodeDataset([{ measurement: { rig, frequencies: [1], data: ramp(8) } }]);
    await refuses(samplesIn(file, { rig: { domain } }), 'bad-value', message);
  });

  it('is told by angles in degrees, and not by several turns in radians', async () => {
    const uneven = steps(50, 7.2).map((angle) => angle + 0.3 * Math.sin(angle));
    for (const angles of [
      [90],
      steps(90, 4),
      steps(11, 1, -5),
      steps(500, 0.72),
      steps(50, 120 / 49, -60),
      uneven,
    ])
      await assertRefused(directions(angles), /rig\.sources\.angles.*degrees/);
    const golden = Math.PI * (3 - Math.sqrt(5));
    for (const angles of [steps(7, 1), steps(300, Math.PI / 50), steps(100, golden), [13.7]])
      assert.doesNotThrow(() => checkPlausible(directions(angles)));
  });

  it("names a sinogram's pitch or distance", async () => {
    const line = { kind: 'sinogram', count: 128, pitch: 0.14, distance: 5 };
    const optics = {
      sources: { kind: 'plane', count: 2 },
      wavelength: 0.633,
      background: { index: 1.333 },
    };
    const within = { domain: { side: 12, unit: 'um' } };
    for (const [change, rest, field] of [
      ...[1.4e-7, 1.4e-4, 140].flatMap((pitch) =>
        [within, {}].map((rest) => [{ pitch, distance: 0 }, rest, 'pitch']),
      ),
      [{ distance: -5000 }, within, 'distance'],
      [{ pitch: 10, distance: 1e5 }, {}, 'distance'],
      [{ pitch: 10, count: 60000 }, {}, 'pitch'],
    ]) {
      const rig = { ...optics, ...rest, receivers: { ...line, ...change } };
      await assertRefused(rig, new RegExp(`^rig.receivers.${field} `));
    }
    const lensless = { ...optics, ...within, receivers: { ...line, distance: 1000 } };
    assert.doesNotThrow(() => checkPlausible(resolveRig(lensless), [4.7e14]));
  });

  it('with too many antennas is refused before its mask is made', async () => {
    const rig = {
      sources: { kind: 'line', count: 65536, radius: 1 },
      receivers: 'sources',
      missing: [[0, 1]],
    };
    await assertRefused(rig, /65536 sources × 65536 receivers .* limit/, 'too-large');
  });

  it('still opens from a stored dataset, with a warning, and keeps its physics', async () => {
    for (const [rig, same] of [
      [{ ...directions([0, 1]), domain }, directions([0, 1])],
      [directions([0, 90]), directions([0, 90 - 28 * Math.PI])],
    ]) {
      const measurement = { frequencies: [1], rig, data: ramp(8) };
      const { codes, onWarning } = warningLog();
      const samples = await samplesIn(await encodeDataset([{ measurement }]), { onWarning });
      assert.deepEqual([samples, codes], [[{ measurement }], ['doubtful-rig']]);
      const { data } = await simulate(medium, { rig: same, frequencies: [1] });
      assertClose(await dataOf(medium, measurement), data, 1e-6);
    }
  });

  it('with a far line opens too, and is refused only when it is used', async () => {
    const receivers = { kind: 'sinogram', count: 2, pitch: 0.5, distance: 1e7 };
    const measurement = {
      frequencies: [1],
      rig: { ...directions([0, 1]), receivers },
      data: ramp(8),
    };
    assert.deepEqual(await samplesIn(await encodeDataset([{ measurement }])), [{ measurement }]);
    assert.throws(() => toUnitRigs(measurement, 8), /rig.receivers.distance/);
  });
});
