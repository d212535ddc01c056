import assert from 'node:assert/strict';
import { createRandom } from '../../src/core/random.js';
import { hankelRay } from '../../src/forward/hankel0.js';
import { simulate } from '../../src/forward/index.js';
import { hankel } from '../../src/numerics/bessel.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { assertClose } from '../support/numerics.js';
import { assertEachFrequency, inputError, speckle, strict } from './support.js';

const DISC = { centre: [-0.08, 0.12], radius: 0.2, eta: 0.5 };

function irregularAngles(count, seed) {
  const random = createRandom('angles', seed);
  return Array.from({ length: count }, () => random.uniform(-7, 7));
}

/** From just outside the disc, and so inside the grid, to `farthest` radii away. */
function pointsAround({ centre: [x, y], radius }, count, farthest = 8) {
  return irregularAngles(count, count).map((angle, i) => {
    const distance = radius * (1.4 + (farthest * i) / count);
    return [x + distance * Math.cos(angle), y + distance * Math.sin(angle)];
  });
}

const PLANE = { kind: 'plane', angles: irregularAngles(5, 1) };
const LINE = { kind: 'line', positions: pointsAround(DISC, 6) };
const FAR = { kind: 'far', angles: irregularAngles(50, 2) };
const POINT = { kind: 'point', positions: pointsAround(DISC, 11) };

async function assertMatchesSeries(disc, size, rig, frequencies) {
  const medium = discMedium(disc, size, rig.domain);
  const measurement = await simulate(medium, { ...strict, rig, frequencies });
  assertEachFrequency(measurement, discSeries(disc, rig, frequencies), 0.01);
}

describe('rigs', () => {
  for (const sources of [PLANE, LINE]) {
    for (const receivers of [FAR, POINT]) {
      for (const etaImag of [0, 0.8]) {
        const subject = `${sources.kind} sources and ${receivers.kind} receivers`;
        it(`match the series for ${subject}, ${etaImag ? 'with' : 'without'} absorption`, () =>
          assertMatchesSeries({ ...DISC, etaImag }, 64, { sources, receivers }, [1.3, 4]));
      }
    }
  }

  it('work in metres and hertz, away from the origin', async () => {
    const domain = { side: 0.15, centre: [0.4, -0.2], unit: 'm' };
    const disc = { centre: [0.41, -0.18], radius: 0.03, eta: 1, etaImag: 0.2 };
    const physical = { speed: 299792458, domain };
    const line = { kind: 'line', positions: pointsAround(disc, 4, 40) };
    const point = { kind: 'point', positions: pointsAround(disc, 9, 40) };
    await assertMatchesSeries(disc, 64, { ...physical, sources: line, receivers: point }, [5e9]);
    await assertMatchesSeries(disc, 64, { ...physical, sources: PLANE, receivers: FAR }, [5e9]);
  });

  it('take more receivers than one pass holds', () => {
    const receivers = { kind: 'far', angles: irregularAngles(1100, 3) };
    return assertMatchesSeries(DISC, 32, { sources: LINE, receivers }, [1]);
  });

  it('give the same datum when a source and a receiver swap places', async () => {
    const medium = speckle(20, 4, { radius: 0.2 });
    const [a, b] = [[[0.45, 0.1]], [[-2, 0.7]]];
    const between = async (from, to) => {
      const sources = { kind: 'line', positions: from };
      const rig = { sources, receivers: { kind: 'point', positions: to } };
      return (await simulate(medium, { ...strict, rig })).data;
    };
    // Only float32's rounding parts them: 3.6e-6 in the plain build, 1.2e-6 in the relaxed one.
    assertClose(await between(a, b), await between(b, a), 7e-6);
  });

  it('leave missing pairs at zero, with noise too, and change no other', async () => {
    const medium = discMedium(DISC, 20);
    const rig = { sources: PLANE, receivers: POINT };
    const measured = Uint8Array.from({ length: 55 }, (_, pair) => Number(pair % 3 > 0));
    const full = await simulate(medium, { rig });
    const partial = await simulate(medium, { rig, measured });
    const noisy = await simulate(medium, { rig, measured, noise: 0.1 });
    assert.deepEqual(partial.measured, measured);
    full.data.forEach((value, i) => {
      const present = measured[(i >> 1) % 55];
      assert.equal(partial.data[i], present ? value : 0);
      assert.equal(noisy.data[i] !== 0, Boolean(present));
    });
  });

  it("take the medium's domain, and refuse one that contradicts their own", async () => {
    const medium = { ...speckle(16, 5), domain: { side: 2 } };
    const rig = { sources: PLANE, receivers: FAR };
    const placed = await simulate(medium, { rig, frequencies: [0.5] });
    const unit = await simulate(speckle(16, 5), { rig, frequencies: [1] });
    assert.deepEqual(placed.rig.domain, medium.domain);
    assertClose(
      placed.data,
      unit.data.map((value) => 4 * value),
      1e-5,
    );
    await assert.rejects(
      simulate(medium, { rig: { ...rig, domain: { side: 3 } }, frequencies: [0.5] }),
      inputError('bad-option', /domain/),
    );
  });

  it('warn of a source on a node of the medium, and stay finite', async () => {
    const codes = [];
    const { data } = await simulate(speckle(17, 6), {
      rig: { sources: { kind: 'line', positions: [[0, 0]] }, receivers: FAR },
      onWarning: ({ code }) => codes.push(code),
    });
    assert.deepEqual(codes, ['sources-in-medium']);
    assert.ok(data.every(Number.isFinite));
  });

  it('evaluate H₀ as the recurrences do, in each of its ranges', () => {
    const value = new Float64Array(2);
    for (let x = 1e-3; x < 5000; x *= 1.13) {
      const { j, y } = hankel(0, x);
      hankelRay(0).write(x, value, 0);
      assertClose(value, [j[0], y[0]], 1e-6, `x = ${x}`);
    }
  });
});
