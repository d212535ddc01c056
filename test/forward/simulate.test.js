import assert from 'node:assert/strict';
import { relativeDistance } from '../../src/core/metrics.js';
import {
  addNoise,
  createSimulator,
  MAX_SIZE,
  simulate,
  toFarField,
} from '../../src/forward/index.js';
import { createMedium } from '../../src/media/index.js';
import { dot } from '../support/numerics.js';
import { assertEachFrequency, inputError, speckle, strict } from './support.js';

const medium = speckle(20, 1);
const rig = { sources: { kind: 'plane', angles: [0] }, receivers: { kind: 'far', angles: [1] } };

describe('simulate', () => {
  it('defaults to far-field data at as many angles as nodes', async () => {
    const { data, ...ring } = await simulate(medium);
    assert.deepEqual(ring, { frequencies: [0.625, 1.25, 2.5], angles: 20, radius: Infinity });
    assert.equal(data.length, 3 * 20 * 20 * 2);
  });

  it('gives zeros for an empty medium', async () => {
    const { data } = await simulate({ size: 16, eta: new Float32Array(256) });
    assert.ok(data.every((value) => value === 0));
  });

  it('gives the same bits whatever was simulated before', async () => {
    const media = [0, 1, 2, 3].map((index) => createMedium('triangles', { size: 40, index }));
    const [forwards, backwards] = [
      await createSimulator({ size: 40 }),
      await createSimulator({ size: 40 }),
    ];
    assert.deepEqual(
      media.map((each) => forwards.simulate(each)),
      media
        .toReversed()
        .map((each) => backwards.simulate(each))
        .reverse(),
    );
  });

  it('keeps overlapping calls apart', async () => {
    const calls = [
      [medium, {}],
      [speckle(20, 2), { angles: 7 }],
      [speckle(16, 3), { radius: 1 }],
    ];
    const alone = [];
    for (const call of calls) alone.push(await simulate(...call));
    assert.deepEqual(await Promise.all(calls.map((call) => simulate(...call))), alone);
  });

  it('reports each frequency, and stops when aborted', async () => {
    const done = [];
    await simulate(medium, { onProgress: (progress) => done.push(progress.done / progress.total) });
    assert.deepEqual(done, [0, 1 / 3, 2 / 3, 1]);
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await assert.rejects(simulate(medium, options), { name: 'AbortError' });
  });

  it('warns when the wave is under-sampled inside the medium, and names a size that is not', async () => {
    const dense = (size) => speckle(size, 4, { low: 3, high: 3 });
    const warnings = [];
    await simulate(dense(20), { onWarning: (warning) => warnings.push(warning) });
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['under-sampled'],
    );
    assert.match(warnings[0].message, /\b3\.8\b/);
    const size = Number(/size\D+(\d+)/.exec(warnings[0].message)[1]);
    await simulate(dense(size), { ...strict, frequencies: [2.5] });
    await simulate(createMedium('shepp-logan', { size: 20 }), strict);
  });

  const withRig = (change, rest) => ({ rig: { ...rig, ...change }, ...rest });
  for (const [what, subject, options, code, expected] of [
    ['NaN', { ...medium, eta: medium.eta.with(43, NaN) }, {}, 'not-finite', { index: [2, 3] }],
    [
      'infinite absorption',
      { ...medium, etaImag: medium.eta.with(0, Infinity) },
      {},
      'not-finite',
      /etaImag/,
    ],
    ['a wrong shape', { ...medium, size: 21 }, {}, 'bad-shape', /400 values.*\[21, 21\]/],
    ['no medium', undefined, {}, 'bad-option', /size/],
    ['too large a size', { size: MAX_SIZE + 1 }, {}, 'too-large', /1024/],
    ['too much data', medium, { angles: 1e5 }, 'too-large', /100000/],
    ['no frequencies', medium, { frequencies: [] }, 'bad-option', /frequencies/],
    ['a negative frequency', medium, { frequencies: [-1] }, 'bad-option', /frequency/],
    ['a frequency beyond the grid', medium, { frequencies: [10] }, 'bad-option', /\b10\b/],
    ['a fraction of an angle', medium, { angles: 2.5 }, 'bad-option', /angles/],
    ['a radius of NaN', medium, { radius: NaN }, 'bad-option', /radius/],
    ['negative noise', medium, { noise: -1 }, 'bad-option', /noise/],
    ['a ring and a rig', medium, { rig, angles: 4 }, 'bad-option', /rig.*angles|angles.*rig/],
    ['a speed without frequencies', medium, withRig({ speed: 340 }), 'bad-option', /frequencies/],
    ['an unknown source', medium, withRig({ sources: { kind: 'beam' } }), 'bad-option', /"beam"/],
    [
      'a position in 3D',
      medium,
      withRig({ sources: { kind: 'line', positions: [[1, 2, 3]] } }),
      'bad-shape',
      /positions\[0\]/,
    ],
    ['a wrong mask', medium, withRig({}, { measured: new Uint8Array(2) }), 'bad-shape', /measured/],
  ]) {
    it(`refuses ${what}`, () =>
      assert.rejects(simulate(subject, options), inputError(code, expected)));
  }

  it("refuses a medium that is not of the simulator's size", async () => {
    const simulator = await createSimulator({ size: 16 });
    assert.throws(() => simulator.simulate(medium), inputError('bad-shape', /size 20.*size 16/));
  });
});

describe('toFarField', () => {
  for (const [angles, radius] of [
    [40, 0.5],
    [33, 2],
    [400, 0.45],
  ]) {
    it(`converts ${angles} receivers at radius ${radius}`, async () => {
      const converted = toFarField(await simulate(medium, { angles, radius }));
      assert.equal(converted.radius, Infinity);
      assertEachFrequency(converted, (await simulate(medium, { angles })).data, 1e-3);
    });
  }

  it('refuses a rig', async () => {
    const measurement = await simulate(medium, { rig });
    assert.throws(() => toFarField(measurement), inputError('unsupported', /full ring/));
  });
});

describe('addNoise', () => {
  let clean;
  before(async () => (clean = await simulate(medium, { angles: 60 })));

  it('adds the stated level at each frequency', () => {
    const { data } = addNoise(clean, { level: 0.1 });
    for (let start = 0; start < data.length; start += 7200) {
      const [noisy, exact] = [data, clean.data].map((all) => all.subarray(start, start + 7200));
      assert.ok(Math.abs(relativeDistance(noisy, exact) - 0.1) < 1e-6);
    }
  });

  it('is Gaussian, centred and uncorrelated', () => {
    const { data } = addNoise(clean, { level: 1 });
    const noise = data.subarray(0, 7200).map((value, i) => value - clean.data[i]);
    const unit = noise.map((value) => value / Math.sqrt(dot(noise, noise) / 7200));
    const mean = (term) => unit.reduce((sum, value, i) => sum + term(value, i), 0) / 7200;
    // Each bound is four standard errors.
    assert.ok(Math.abs(mean((value) => value)) < 0.047);
    assert.ok(Math.abs(mean((value, i) => value * unit.at(i - 1))) < 0.047);
    assert.ok(Math.abs(mean((value) => value ** 4) - 3) < 0.23);
  });

  it('depends on the seed and the index alone, and leaves its input as it was', async () => {
    const copy = structuredClone(clean);
    const noisy = addNoise(clean, { level: 0.1, seed: 3, index: 5 });
    assert.deepEqual(await simulate(medium, { angles: 60, noise: 0.1, seed: 3, index: 5 }), noisy);
    assert.notDeepEqual(addNoise(clean, { level: 0.1, seed: 4, index: 5 }), noisy);
    assert.notDeepEqual(addNoise(clean, { level: 0.1, seed: 3, index: 6 }), noisy);
    assert.deepEqual(clean, copy);
  });
});
