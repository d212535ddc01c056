import assert from 'node:assert/strict';
import { createMedium, reconstruct, relativeError, simulate } from '../../src/index.js';
import { toOwnRing } from '../../src/network/own-ring.js';
import { assertClose } from '../support/numerics.js';

describe("a network's own ring in another form", () => {
  const problem = { size: 24, angles: 20, frequencies: [1, 2] };
  const medium = createMedium('smooth', { size: 24 });
  const side = 0.03;
  const physical = (sources, receivers, more) => ({
    frequencies: [2, 3, 1].map((waves) => (waves * 1500) / side),
    rig: {
      sources: { kind: 'plane', ...sources },
      receivers,
      speed: 1500,
      domain: { side, unit: 'm' },
      ...more,
    },
  });
  const far = { kind: 'far', count: 20 };

  const FORMS = {
    'with more angles': [{ angles: 37, frequencies: [1, 2] }],
    'as a rig in metres': [physical({ count: 20 }, far)],
    'turned, reversed and with unequal counts': [
      physical(
        { count: 32, startDegrees: 10, clockwise: true },
        { kind: 'point', count: 45, radius: 2 * side },
      ),
      2,
    ],
  };
  for (const [name, [acquisition, radius = Infinity]] of Object.entries(FORMS))
    it(`has the data of that ring: ${name}`, async () => {
      const {
        data,
        radius: found,
        ...ring
      } = toOwnRing(problem, await simulate(medium, acquisition));
      assert.deepEqual(ring, { frequencies: [1, 2], angles: 20 });
      assert.ok(found === radius || Math.abs(found - radius) < 1e-12);
      assertClose(data, (await simulate(medium, { ...ring, radius })).data, 2e-6);
    });

  it('is not found in a rig that lacks part of it', async () => {
    const arc = Array.from({ length: 20 }, (_, i) => 0.3 * i);
    for (const acquisition of [
      physical({ count: 19 }, far),
      physical({ angles: arc }, far),
      physical({ count: 20 }, far, { missing: [[0, 1]] }),
      physical({ count: 20 }, far, { speed: 1400 }),
      physical({ count: 20 }, far, { background: { attenuation: 1 } }),
      physical({ count: 20 }, far, { domain: { side, centre: [0.001, 0], unit: 'm' } }),
      physical({ kind: 'line', count: 20, radius: side }, far),
    ]) {
      const measurement = await simulate(medium, acquisition);
      assert.equal(toOwnRing(problem, measurement), measurement);
    }
  });

  it("gives a shipped model's answer, on the rig's domain", async () => {
    const truth = createMedium('shepp-logan');
    const { rig } = physical({ count: 96 }, { kind: 'far', count: 96 });
    const frequencies = [2.5, 5, 10].map((waves) => (waves * 1500) / side);
    const [asRig, asRing] = [await simulate(truth, { rig, frequencies }), await simulate(truth)];
    for (const options of [{ model: 'shepp-logan', stages: 1 }, { model: 'paper' }]) {
      const answer = async (data) => (await reconstruct(data, { ...options, trust: false })).medium;
      const [ours, theirs] = [await answer(asRig), await answer(asRing)];
      assert.ok(relativeError(ours, theirs) < 1e-4, String(relativeError(ours, theirs)));
      assert.equal(ours.domain.side, side);
    }
  });
});
