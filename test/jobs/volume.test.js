// Volumes from the frames of beads, which come from the series for a sphere.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { relativeDistance } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { encodeDataset, readDataset } from '../../src/io/index.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { mediumOfDiscs } from '../../src/jobs/examples/bench.js';
import { reconstructAll } from '../../src/jobs/reconstruct-all.js';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { makesVolume } from '../../src/jobs/volume-choice.js';
import { heartOf } from '../../src/jobs/volume-picture.js';
import { reconstructVolume } from '../../src/jobs/volume.js';
import { products } from '../../src/numerics/complex-vectors.js';
import { polar } from '../../src/numerics/complex.js';
import { assertClose } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';
import {
  bead,
  framesOf,
  rowsOf,
  scanningRig,
  scoreVolume,
  turningRig,
  WATER,
} from '../support/volumes.js';

const CELL = [bead([-0.4, 0.5, -0.3], [0.9, 1.39], [1.8, 1.365])];
const [TURNING, SCANNING] = [turningRig(), scanningRig()];
const cache = new Map();
function rowsFor(beads, rig, told = rig, options) {
  const key = JSON.stringify([beads, rig, options]);
  if (!cache.has(key)) cache.set(key, framesOf(beads, rig, { margin: 1.5, ...options }));
  return rowsOf(cache.get(key), told);
}

async function volumeOf(rows, options) {
  const warnings = [];
  const answer = await reconstructVolume(rows, {
    onWarning: (one) => warnings.push(one),
    ...options,
  });
  return { ...answer, warnings, causes: answer.assumed.map(({ cause }) => cause) };
}

function assertScore({ volume }, beads, most, slack = 0.03) {
  const { error, core } = scoreVolume(volume, beads);
  assert.ok(error < most && Math.abs(core - 1) < slack, `error ${error}, core ${core}`);
}

const edited = (rows, edit) =>
  rows.map(({ measurement }) => ({
    measurement: { ...measurement, data: measurement.data.map(edit) },
  }));

describe('a volume', () => {
  for (const [name, rig, most, degrees, options] of [
    ['a turning object', TURNING, 0.06, 14],
    ['a leaning axis', turningRig({ axisTiltDegrees: 25 }), 0.07, 25],
    ['a scanned beam', SCANNING, 0.2, 42],
    [
      'frames of odd sizes, out of focus',
      turningRig({ pixels: 31, pitch: 0.23, distance: 1 }),
      0.06,
      14,
      { rows: 23 },
    ],
  ])
    it(`is found for ${name}, with the cone that the views leave`, async () => {
      const answer = await volumeOf(rowsFor(CELL, rig, rig, options));
      assertScore(answer, CELL, most);
      assert.deepEqual([answer.trusted, answer.assumed], [true, []]);
      const { history, iterations } = answer.report;
      assert.ok(
        history.length === iterations && history[0] > answer.misfit && answer.misfit < 0.07,
      );
      assert.deepEqual(
        [answer.undecided.degrees, answer.undecided.direction],
        [degrees, [0, 0, 1]],
      );
      assert.deepEqual(
        answer.warnings.map(({ cause }) => cause),
        degrees > 15 ? ['limited-view'] : [],
      );
    });

  it('is found on another grid, in a domain that is off centre', async () => {
    const told = { ...TURNING, domain: { side: 5, centre: [-0.3, 0.4], unit: 'um' } };
    const answer = await volumeOf(rowsFor(CELL, TURNING, told), { size: 21, quantity: 'auto' });
    assertScore(answer, CELL, 0.07);
    const { volume, z, quantity, values } = answer;
    assert.deepEqual([volume.slices, quantity], [26, 'refractive-index']);
    assertClose([z[0], z.at(-1)], [-3.1e-6, 3.1e-6], 1e-9);
    assertClose(
      values,
      volume.eta.map((eta) => WATER * Math.sqrt(1 + eta)),
      1e-6,
    );
    const [x, y, slice] = heartOf(volume);
    assert.ok(Math.hypot(x - 9.6, y - 10.4, slice - 11.3) < 1.5, `${[x, y, slice]}`);
  });

  it('bridges dead pixels, and leaves out a missing frame', async () => {
    const rows = rowsFor(CELL, TURNING).map(({ measurement }, row) => {
      const measured = new Uint8Array(32 * 32).map(
        (_, pair) => pair >> 5 !== 7 && pair % 32 !== row,
      );
      const data = measurement.data.map((value, i) => value * measured[i >> 1]);
      return { measurement: { ...measurement, data, measured } };
    });
    assertScore(await volumeOf(rows), CELL, 0.065);
  });

  it('is the same under a light that drifts from frame to frame', async () => {
    const rows = rowsFor(CELL, TURNING);
    const drift = Float32Array.from(
      [...Array(32 * 32).keys()].flatMap((pair) => polar(pair & 32 ? 1.3 : 0.7, 0.5 + (pair >> 5))),
    );
    const drifting = rows.map(({ measurement }) => ({
      measurement: { ...measurement, data: products(measurement.data, drift) },
    }));
    const [steady, answer] = [await volumeOf(rows), await volumeOf(drifting)];
    assertClose(answer.volume.eta, steady.volume.eta, 0.01);
    assert.deepEqual([answer.trusted, answer.assumed], [true, []]);
  });

  it('assumes an axis and a focus that are off, and its options say the same', async () => {
    const rows = rowsFor(CELL, turningRig({ axisOffset: 0.5, distance: -1.5 }), TURNING);
    const answer = await volumeOf(rows);
    assert.deepEqual([answer.causes, answer.trusted], [['axis-offset', 'focus'], true]);
    const options = Object.assign({}, ...answer.assumed.map((one) => one.options));
    assertClose([options.axisOffset], [0.5e-6], 0.03);
    assertClose([options.focusDistance], [-1.5e-6], 0.08);
    const known = await volumeOf(rows, { axisOffset: 0.5e-6, focusDistance: -1.5e-6 });
    assertScore(known, CELL, 0.08);
    assertScore(answer, CELL, 1.15 * scoreVolume(known.volume, CELL).error);
    const stated = await volumeOf(rows, options);
    assert.deepEqual([stated.assumed, stated.volume], [[], answer.volume]);

    const named = await volumeOf(rows, { asGiven: true });
    assert.deepEqual(
      [named.assumed, named.trusted, named.warnings[0].cause],
      [[], false, 'axis-offset'],
    );
    const kept = await volumeOf(rows, { axisOffset: 0 });
    assert.deepEqual([kept.trusted, kept.warnings[0].refuted], [false, ['axisOffset']]);
  });

  for (const [name, rig, most] of [
    ['turning', TURNING, 0.07],
    ['scanning', SCANNING, 0.2],
  ]) {
    it(`drops its bound for a bubble, when ${name}`, async () => {
      const bubble = [bead([0.4, -0.3, 0.3], [1.5, 1.3])];
      const answer = await volumeOf(rowsFor(bubble, rig));
      assert.deepEqual([answer.causes, answer.trusted], [['below-medium'], true]);
      assertScore(answer, bubble, most);
      const kept = await volumeOf(rowsFor(bubble, rig), { min: 0 });
      assert.deepEqual([kept.trusted, kept.warnings[0].refuted], [false, ['min']]);
      assert.ok(kept.volume.eta.every((eta) => eta >= 0));
    });

    it(`takes a phase of the other sign for that, and not for a bubble, when ${name}`, async () => {
      const answer = await volumeOf(
        edited(rowsFor(CELL, rig), (value, i) => (i % 2 ? -value : value)),
      );
      assert.deepEqual(answer.causes, ['time-convention']);
      assertScore(answer, CELL, most);
    });

    it(`is doubted for a bead of glass, when ${name}`, async () => {
      const { trusted, warnings } = await volumeOf(rowsFor([bead([0, 0, 0], [1.8, 1.52])], rig));
      assert.deepEqual([trusted, warnings[0].cause], [false, 'rytov-approximation']);
    });
  }

  it('is doubted if its frames belong to other views', async () => {
    const tilts = SCANNING.sources.tilts.toReversed();
    const { trusted, warnings } = await volumeOf(
      rowsFor(CELL, SCANNING, { ...SCANNING, sources: { kind: 'plane', tilts } }),
    );
    assert.deepEqual([trusted, warnings[0].code], [false, 'poor-fit']);
  });

  it('widens a domain that cuts the object', async () => {
    const answer = await volumeOf(
      rowsFor(CELL, TURNING, { ...TURNING, domain: { side: 3, unit: 'um' } }),
    );
    assert.deepEqual(answer.causes, ['outside-domain']);
    assertScore(answer, CELL, 0.06);
  });

  it('is blank and trusted for frames without an object', async () => {
    for (const noise of [0, 0.02]) {
      const answer = await volumeOf(rowsFor([], TURNING, TURNING, { noise }));
      assert.deepEqual([answer.trusted, answer.assumed], [true, []]);
      assert.ok(answer.volume.eta.every((eta) => Math.abs(eta) < 0.002));
    }
  });

  it('reports its progress, and stops when it is cancelled', async () => {
    const controller = new AbortController();
    const stages = new Set();
    function onProgress({ stage, done }) {
      stages.add(stage);
      if (stage === 'volume') controller.abort();
      assert.ok(stage === 'frames' || done === 1);
    }
    await assert.rejects(
      volumeOf(rowsFor(CELL, TURNING), { onProgress, signal: controller.signal }),
      { name: 'AbortError' },
    );
    assert.deepEqual([...stages], ['frames', 'volume']);
  });

  it('is refused after one row if it is too large, with a size that fits', async () => {
    const rows = rowsFor(CELL, SCANNING);
    for (const options of [{ size: 5000 }, { size: 1e9 }, { size: 200, memory: 2.8e8 }]) {
      const dataset = { count: rows.length, read: (index) => (assert.equal(index, 0), rows[0]) };
      const error = await volumeOf(dataset, options).catch((thrown) => thrown);
      assert.equal(error.code, 'too-large');
      assert.ok(error.remedy.size < 500 && error.message.includes(`size: ${error.remedy.size}`));
      if (options.memory)
        assertScore(await volumeOf(rows, { ...options, ...error.remedy }), CELL, 0.25);
    }
  });

  for (const [name, most, slack] of [
    ['turning', 0.05, 0.02],
    ['scanning', 0.2, 0.04],
  ])
    it(`meets its target on the reference frames, when ${name}`, async function () {
      const [frames, rig] = ['.npy', '-rig.json'].map((end) =>
        readFileSync(referenceFile(this, `volumes/${name}${end}`)),
      );
      const answer = await volumeOf(await readDataset(frames, { rig, axes: 'angle,slice,pixel' }));
      assertScore(answer, [bead([0.8, -0.5, 0.6], [1.3, 1.39], [2.8, 1.365])], most, slack);
      assert.deepEqual([answer.trusted, answer.assumed], [true, []]);
    });
});

describe("a camera's frames", () => {
  it('give a volume by default, if they have enough rows that are close', () => {
    const choose = (count, rig, options = {}) =>
      makesVolume({ count, read: () => rowsOf(new Float32Array(2 * 32 * 32), rig)[0] }, options);
    assert.ok(
      choose(16, TURNING) && choose(16, { ...TURNING, slicePitch: 0.55 }) && choose(16, SCANNING),
    );
    assert.ok(
      choose(16, TURNING, { min: -1, size: 20 }) && choose(2, TURNING, { method: 'rytov-3d' }),
    );
    assert.ok(!choose(15, TURNING));
    for (const slicePitch of [0.6, undefined]) assert.ok(!choose(16, { ...TURNING, slicePitch }));
    for (const options of [
      { method: 'rytov' },
      { method: 'fwi' },
      { refine: true },
      { absorbing: true },
      { shard: '1/2' },
    ])
      assert.ok(!choose(16, TURNING, options));
  });

  it('are yielded by reconstructAll as the slices of that volume', async () => {
    const rows = rowsFor(CELL, TURNING);
    const { volume, z } = await volumeOf(rows);
    const slices = [];
    for await (const slice of reconstructAll(rows)) slices.push(slice);
    assert.deepEqual(
      slices.flatMap(({ medium }) => [...medium.eta]),
      [...volume.eta],
    );
    assert.deepEqual(
      slices.map((slice) => [slice.method, slice.z]),
      [...z].map((height) => ['rytov-3d', height]),
    );
  });

  it('keep their rig in a file of ours', async () => {
    for (const rig of [
      SCANNING,
      turningRig({ axisOffset: 0.3, axisTiltDegrees: 10, aperture: 1.1 }),
    ]) {
      const rows = rowsOf(new Float32Array(2 * 32 * 32 * 2).fill(1), rig);
      const stored = await readDataset(await encodeDataset(rows, { format: 'npz' }));
      assert.deepEqual(stored.read(1).measurement.rig, rows[1].measurement.rig);
    }
  });

  it('are refused by all that works in a plane, if the waves cross their rows', async () => {
    for (const rig of [SCANNING, turningRig({ axisTiltDegrees: 5 })]) {
      const [{ measurement }] = rowsOf(new Float32Array(2 * 32 * 32).fill(1), rig);
      const refusal = { code: 'bad-option', message: /rytov-3d/ };
      await assert.rejects(reconstruct(measurement, { method: 'rytov' }), refusal);
      await assert.rejects(simulate({ size: 100, eta: new Float32Array(1e4) }, { rig }), refusal);
    }
  });

  it('need a rig that makes sense', async () => {
    const frames = encodeNpy('complex64', [1, 16, 16], new Float32Array(512).fill(1));
    const camera = { kind: 'camera', pitch: 0.2, distance: 0, aperture: 0.5 };
    for (const [sources, receivers, message] of [
      [{ tilts: [[30, 0]] }, camera, /unit direction/],
      [{ tilts: [[0.5, 0]] }, camera, /outside the aperture/],
      [{ count: 1 }, camera, /need sources with tilts/],
      [{ tilts: [[0, 0]] }, { ...camera, kind: 'sinogram', count: 16 }, /kind "camera"/],
      [{ count: 1 }, { ...camera, kind: 'sinogram', count: 16, axisOffset: 4 }, /It is a length/],
      [
        { count: 1 },
        { ...camera, kind: 'sinogram', count: 16, axisTiltDegrees: 90 },
        /between -90 and 90/,
      ],
    ]) {
      const rig = { ...SCANNING, sources: { kind: 'plane', ...sources }, receivers };
      await assert.rejects(readDataset(frames, { rig, axes: 'angle,slice,pixel' }).then(volumeOf), {
        code: 'bad-option',
        message,
      });
    }
  });
});

describe('a single row', () => {
  const rig = { ...turningRig({ pixels: 48, views: 24 }), domain: { side: 6, unit: 'um' } };
  const disc = { centre: [0.6e-6, -0.4e-6], radius: 1.5e-6, eta: 0.04 };
  const truthOn = (size) => mediumOfDiscs([disc], size, { side: 6e-6, unit: 'm' });
  const errorOf = ({ medium }) => relativeDistance(medium.eta, truthOn(medium.size).eta);
  const measure = (line) =>
    simulate(truthOn(130), {
      rig: { ...rig, receivers: { ...rig.receivers, ...line } },
      noise: 0.01,
    });

  it('is the same method in two dimensions, which the solver checks', async () => {
    const answer = await reconstruct(await measure(), { method: 'rytov-3d' });
    assert.ok(errorOf(answer) < 0.1, `${errorOf(answer)}`);
    assert.deepEqual([answer.trusted, answer.assumed], [true, []]);
  });

  it('has its axis and its focus found for any method', async () => {
    const shifted = await measure({ axisOffset: -0.6, distance: 1.5 });
    const answer = await reconstruct(shifted, { rig, method: 'rytov' });
    const [{ axisOffset }, { focusDistance }] = answer.assumed.map(({ options }) => options);
    assertClose([axisOffset], [-0.6e-6], 0.03);
    assertClose([focusDistance], [1.5e-6], 0.1);
    const known = await reconstruct(shifted, { method: 'rytov' });
    assert.ok(
      answer.trusted &&
        known.trusted &&
        errorOf(answer) < 1.1 * errorOf(known) &&
        errorOf(known) < 0.2,
    );
    const named = await reconstruct(shifted, {
      rig,
      method: 'rytov',
      asGiven: true,
      onWarning() {},
    });
    assert.deepEqual([named.trusted, named.assumed], [false, []]);
  });

  it('is read from a phase alone, but not from an amplitude', async () => {
    const { data } = await measure();
    const partOf = (part) =>
      new Float32Array(24 * 48).map((_, i) => part(data[2 * i + 1], data[2 * i]));
    const read = (values, options) =>
      readDataset(encodeNpy('float32', [24, 48], values), { rig, onWarning() {}, ...options });
    const { measurement } = (await read(partOf(Math.atan2))).read(0);
    assert.deepEqual(measurement.assumed[0].options, { phaseOnly: true });
    assertClose(
      measurement.data,
      data.map((value, i) => value / partOf(Math.hypot)[i >> 1]),
      1e-6,
    );
    await assert.rejects(read(partOf(Math.hypot)), { name: 'InputError' });
    await assert.rejects(read(partOf(Math.atan2), { asGiven: true }), { name: 'InputError' });
  });
});
