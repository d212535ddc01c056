import assert from 'node:assert/strict';
import fc from 'fast-check';
import { nodeCoordinates } from '../../src/core/geometry.js';
import { createRandom } from '../../src/core/random.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { encodeDataset, readDataset } from '../../src/io/index.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { isEchoScan } from '../../src/measurement/echoes.js';
import { polar } from '../../src/numerics/complex.js';
import { conjugated } from '../../src/numerics/complex-vectors.js';
import { discSeries } from '../support/disc-series.js';
import { peaksAndClutter, pulseEchoes } from '../support/echoes.js';
import { shareFound } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';

const STEEL = { speed: 5900, domain: { side: 0.02, centre: [0, -0.014], unit: 'm' } };
const row = (count, half) => ({ kind: 'line', count, from: [-half, 0], to: [half, 0] });
const ARRAY = { ...STEEL, sources: row(12, 0.007), receivers: 'sources' };
const SCAN = {
  ...STEEL,
  sources: row(41, 0.012),
  receivers: { kind: 'point', offset: [0.001, 0] },
};
const SHOT = { speed: 5900, sampleRate: 25e6, samples: 300, centre: 2.5e6 };
const POINTS = [
  [-0.004, -0.009],
  [0.003, -0.018],
];
const quiet = { onWarning: assert.fail };

function tracesOn(description, shot, points = POINTS) {
  const { positions } = resolveRig(description).sources;
  const { offset } = description.receivers;
  const pairs = positions.flatMap(([x, y]) =>
    (offset ? [[x + offset[0], y + offset[1]]] : positions).map((receiver) => [[x, y], receiver]),
  );
  const shape = offset ? [positions.length] : [positions.length, positions.length];
  const axes = offset ? 'position,time' : 'source,receiver,time';
  const file = encodeNpy('float32', [...shape, shot.samples], pulseEchoes(pairs, points, shot));
  return [
    file,
    { rig: description, axes, sampleRate: shot.sampleRate, delay: shot.delay ?? 0, ...quiet },
  ];
}

const read = async (file, options) => (await readDataset(file, options)).read(0).measurement;
const judged = ({ echo, medium }, points = POINTS) =>
  peaksAndClutter(echo, nodeCoordinates(medium.size, medium.domain), points, 0.004);

/** The path by way of `point`, less that to the origin for a direction. */
const legs = (elements, [x, y]) =>
  elements.positions?.map(([u, v]) => Math.hypot(x - u, y - v)) ??
  elements.angles.map(
    (t) => (elements.kind === 'plane' ? 1 : -1) * (x * Math.cos(t) + y * Math.sin(t)),
  );

function sweepOf(rig, frequencies, point, { delay = 0, strength = () => 1 } = {}) {
  const paths = legs(rig.sources, point).flatMap((a) =>
    legs(rig.receivers, point).map((b) => a + b),
  );
  const data = frequencies.flatMap((f) =>
    paths.flatMap((path) => polar(strength(f), 2 * Math.PI * f * (path / rig.speed + delay))),
  );
  return { rig, frequencies, data: Float32Array.from(data) };
}
const BAND = Array.from({ length: 60 }, (_, i) => 1e6 + 5e4 * i);

describe('delay-and-sum', () => {
  for (const [name, rig, level] of [
    ['an array', ARRAY, -25],
    ['a probe that moves', SCAN, -17],
  ])
    it(`is the default for the traces of ${name}, and finds its reflectors`, async () => {
      const result = await reconstruct(
        await read(...tracesOn(rig, { ...SHOT, delay: 1e-6 })),
        quiet,
      );
      const { offsets, clutter } = judged(result);
      assert.deepEqual([result.method, Math.max(...result.echo.subarray(0, 1e5))], ['das', 1]);
      assert.ok(Math.max(...offsets) < 1e-4 && clutter < level, `${offsets} ${clutter}`);
    });

  it('equals a naive sum over pairs and frequencies, on any rig', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.boolean(), fc.boolean(), async (seed, plane, far) => {
        const random = createRandom('das', seed);
        const angles = () =>
          Array.from({ length: random.integer(1, 5) }, () => random.uniform(0, 6));
        const places = () => angles().map((t) => polar(random.uniform(0.005, 0.1), t));
        const rig = {
          ...STEEL,
          sources: plane
            ? { kind: 'plane', angles: angles() }
            : { kind: 'line', positions: places() },
          receivers: far
            ? { kind: 'far', angles: angles() }
            : { kind: 'point', positions: places() },
        };
        const strength = (f) => Math.exp(-(((f - 2.475e6) / 6e5) ** 2));
        const { frequencies, data } = sweepOf(rig, BAND, POINTS[0], { strength });
        const size = random.integer(17, 24);
        const measurement = { rig, frequencies, data, prepared: { timeConvention: 'settled' } };
        const { echo } = await reconstruct(measurement, {
          method: 'das',
          size,
          delay: 0,
          ...quiet,
        });
        const { x, y } = nodeCoordinates(size, rig.domain);
        const naive = echo.map((_, node) => {
          const own = sweepOf(rig, BAND, [x[node % size], y[Math.floor(node / size)]], {
            strength: (f) => f,
          }).data;
          let [re, im] = [0, 0];
          for (let i = 0; i < own.length; i += 2) {
            re += own[i] * data[i] + own[i + 1] * data[i + 1];
            im += own[i] * data[i + 1] - own[i + 1] * data[i];
          }
          return Math.hypot(re, im);
        });
        assertClose(
          echo,
          naive.map((value) => value / Math.max(...naive)),
          0.03,
        );
      }),
      { seed: 1, numRuns: 8 },
    ));

  it('draws nothing where a late or short recording does not reach', async () => {
    const shot = { ...SHOT, samples: 64, delay: -2e-6 };
    const result = await reconstruct(await read(...tracesOn(ARRAY, shot, [POINTS[0]])), quiet);
    const { offsets, clutter } = judged(result, [POINTS[0]]);
    assert.ok(offsets[0] < 1e-4 && clutter < -25, `${offsets} ${clutter}`);
    const [file, options] = tracesOn(ARRAY, SHOT);
    await assert.rejects(read(file, { ...options, delay: 1e-3 }), {
      message: /echoes would come from/,
    });
  });

  it("takes a sweep's delay out, and finds its time convention", async () => {
    const sweep = sweepOf(resolveRig(ARRAY), BAND, POINTS[1], { delay: 2e-6 });
    const file = await encodeDataset([{ measurement: { ...sweep, data: conjugated(sweep.data) } }]);
    const measurement = await read(file, { delay: 2e-6 });
    const result = await reconstruct(measurement, { size: 128, ...quiet });
    assert.deepEqual(
      result.assumed.map(({ options }) => options),
      [{ timeConvention: 'exp(+iwt)' }],
    );
    const { offsets, clutter } = judged(result, [POINTS[1]]);
    assert.ok(offsets[0] < 1.5e-4 && clutter < -25, `${offsets} ${clutter}`);
    const stated = await reconstruct(measurement, {
      size: 128,
      timeConvention: 'exp(-iwt)',
      onWarning() {},
    });
    assert.equal(stated.trusted, false);
  });

  it('keeps one column for a receiver that moves, also in a file', async () => {
    const long = { ...SCAN, sources: row(1500, 0.012) };
    const measurement = await read(...tracesOn(long, SHOT));
    assert.equal(measurement.data.length, 2 * 1500 * measurement.frequencies.length);
    const again = await read(await encodeDataset([{ measurement }]), quiet);
    assert.deepEqual([again.rig, again.data], [measurement.rig, measurement.data]);
  });

  it('is not the default round an object, between boreholes, or for a few frequencies', () => {
    const between = {
      ...ARRAY,
      receivers: { ...row(12, 0.007), kind: 'point', from: [-0.007, -0.028], to: [0.007, -0.028] },
    };
    const around = { ...ARRAY, sources: { kind: 'line', count: 12, radius: 0.05 } };
    const arc = {
      ...ARRAY,
      sources: { kind: 'line', positions: [0.3, 1.5, 2.7].map((t) => polar(0.05, t)) },
    };
    const scans = [ARRAY, arc, between, around].map((rig) => ({
      rig: resolveRig(rig),
      frequencies: BAND,
    }));
    scans.push({ ...scans[0], frequencies: BAND.slice(0, 8) });
    assert.deepEqual(scans.map(isEchoScan), [true, true, false, false, false]);
  });

  it('leaves a picture of the material to the other methods, which take the delay too', async () => {
    const description = {
      speed: 1500,
      domain: { side: 0.02, unit: 'm' },
      sources: { kind: 'line', count: 12, radius: 0.03 },
      receivers: 'sources',
    };
    const [rig, frequencies] = [resolveRig(description), [1e5, 2e5]];
    const disc = { centre: [0.002, 0.001], radius: 0.005, eta: 0.2 };
    const early = { rig, frequencies, data: discSeries(disc, rig, frequencies) };
    const late = await read(await encodeDataset([{ measurement: early }]), { delay: -3e-6 });
    const measurement = { ...late, prepared: undefined };
    const { medium, assumed } = await reconstruct(measurement, {
      method: 'fwi',
      size: 32,
      delay: 3e-6,
      ...quiet,
    });
    assertClose([shareFound(medium, disc)], [1], 0.03);
    assert.deepEqual(assumed, []);
  });
});

describe('the frequencies of traces', () => {
  it('are a few strong ones for an inversion, with a receiver at each place', async () => {
    const [file, options] = tracesOn(SCAN, SHOT);
    const codes = [];
    const few = await read(file, {
      ...options,
      total: undefined,
      select: 'few',
      onWarning: ({ code }) => codes.push(code),
    });
    assert.ok(codes.includes('chosen-frequencies') && few.frequencies.length <= 10);
    // The pulse's spectrum is exp(−(0.9π (f / centre − 1))²).
    const levels = few.frequencies.map(
      (f) => -8.686 * (0.9 * Math.PI * (f / SHOT.centre - 1)) ** 2,
    );
    assert.ok(
      [levels[0], levels.at(-1)].every((level) => level < -8 && level > -14),
      `${levels}`,
    );
    assert.equal(few.measured.length, 41 ** 2);
  });

  it('have the same amplitudes by the fast transform as by direct sums', async () => {
    const [file, given] = tracesOn(ARRAY, SHOT);
    const options = { ...given, gate: [1e-6, 9e-6] };
    const whole = await read(file, options);
    const { data } = await read(file, {
      ...options,
      frequencies: whole.frequencies.map((f) => f * (1 + 1e-8)),
    });
    assertClose(whole.data, data, 1e-5);
  });
});
