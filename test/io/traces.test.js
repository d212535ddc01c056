import assert from 'node:assert/strict';
import fc from 'fast-check';
import { elementCount } from '../../src/core/arrays.js';
import { flatArray } from '../../src/io/arrays/stored.js';
import { bytesOf } from '../../src/io/bytes/pack.js';
import { memoryStore } from '../../src/io/bytes/source.js';
import { readDataset } from '../../src/io/index.js';
import { shotsFrom } from '../../src/io/read/shots.js';
import { spectrumOf } from '../../src/io/read/traces.js';
import { assertClose, randomArray } from '../support/numerics.js';
import { npyBytes } from './support.js';

const FLOAT32 = { kind: 'float', bytes: 4, littleEndian: true };
const [RATE, FREQUENCIES] = [100, [7.3, 20]];

const npy = (values, shape) => npyBytes('<f4', shape, values);

/** With a plain loop, in the memory order of `shape` from slowest to fastest. */
function transformed(values, shape, timeAxis) {
  const [times, width] = [shape[timeAxis], elementCount(shape.slice(timeAxis + 1))];
  const sums = new Float64Array((2 * values.length * FREQUENCIES.length) / times);
  const waves = FREQUENCIES.map((frequency) =>
    [Math.cos, Math.sin].map((wave) =>
      Float64Array.from({ length: times }, (_, t) => wave((2 * Math.PI * frequency * t) / RATE)),
    ),
  );
  for (let trace = 0; trace < values.length / times; trace++) {
    const [block, column] = [Math.floor(trace / width), trace % width];
    const first = block * times * width + column;
    let mean = 0;
    for (let t = 0; t < times; t++) mean += values[first + t * width] / times;
    waves.forEach(([cosines, sines], f) => {
      const at = 2 * ((block * FREQUENCIES.length + f) * width + column);
      for (let t = 0; t < times; t++) {
        const value = (values[first + t * width] - mean) / RATE;
        sums[at] += value * cosines[t];
        sums[at + 1] += value * sines[t];
      }
    });
  }
  return sums;
}

/** Gives the largest read that the transform made. */
function assertTransforms(slowestFirst, timeRank, columnMajor) {
  const values = new Float32Array(elementCount(slowestFirst));
  for (let i = 0; i < values.length; i++) values[i] = (((i % 1009) * 7919) % 1009) - 500;
  const store = memoryStore('traces', bytesOf(values));
  const shape = columnMajor ? slowestFirst.toReversed() : slowestFirst;
  const array = flatArray(store, 0, {
    name: 'rf',
    shape,
    complex: false,
    columnMajor,
    element: FLOAT32,
  });
  let largest = 0;
  const watched = {
    ...array,
    read(slab) {
      const part = array.read(slab);
      largest = Math.max(largest, part.length);
      return part;
    },
  };
  const timeAxis = columnMajor ? shape.length - 1 - timeRank : timeRank;
  assertClose(
    spectrumOf(store, watched, timeAxis, { sampleRate: RATE }, FREQUENCIES).read(),
    transformed(values, slowestFirst, timeRank),
    1e-6,
  );
  return largest / values.length;
}

describe('time traces', () => {
  it('are transformed as a plain loop does it, in any order of axes and memory', () => {
    const shapes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 3, maxLength: 4 });
    const property = fc.property(
      shapes,
      fc.nat(2),
      fc.boolean(),
      (...given) => void assertTransforms(...given),
    );
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it('are read in slabs when they are large, whichever axis the slabs cut', () => {
    assert.ok(assertTransforms([12, 400, 1000], 2, true) < 1);
    assert.ok(assertTransforms([1200, 40, 100], 0, false) < 1);
    assert.ok(assertTransforms([1, 4800, 1000], 0, false) < 1);
  });

  const rig = {
    sources: { kind: 'line', count: 2, radius: 1 },
    receivers: { kind: 'point', count: 3, radius: 2 },
  };
  const options = {
    rig,
    axes: 'source,receiver,time',
    sampleRate: RATE,
    frequencies: [5],
    onWarning() {},
  };

  it('give a later pulse a larger phase, as exp(−iωt) has it', async () => {
    const values = new Float32Array(6 * 20).map((_, i) => Number(i % 20 === Math.floor(i / 20)));
    const { data } = (await readDataset(npy(values, [2, 3, 20]), options)).read(0).measurement;
    const phases = [0, 1, 2, 3, 4, 5].map((delay) => (2 * Math.PI * 5 * delay) / RATE);
    assertClose(
      data,
      phases.flatMap((phase) => [Math.cos(phase) / RATE, Math.sin(phase) / RATE]),
      1e-6,
    );
  });

  /** A burst at 13.7 Hz, which lies between the bins of 200 samples. */
  const burst = (t, centre) =>
    Math.exp(-(((t - centre) / 8) ** 2)) * Math.sin((2 * Math.PI * 13.7 * (t - centre)) / RATE);
  const spectrum = async (trace, gate) => {
    const values = new Float32Array(6 * 200).map((_, i) => trace(i % 200, Math.floor(i / 200)));
    const reading = { ...options, frequencies: [13.7], gate };
    return (await readDataset(npy(values, [2, 3, 200]), reading)).read(0).measurement.data;
  };

  it("lose each channel's offset, and whatever lies outside the gate", async () => {
    const direct = (t, pair) => burst(t, 70 + pair);
    const clean = await spectrum(direct);
    const shifted = (t, pair) => direct(t, pair) + 20 + pair;
    assertClose(await spectrum(shifted), clean, 1e-5);
    const echoing = (t, pair) => shifted(t, pair) + 9 * burst(t, 0) + burst(t, 170);
    assertClose(await spectrum(echoing, [0.3, 1.3]), clean, 1e-5);
  });

  it('keep an early pulse under a gate from 0, and leak little through a soft end', async () => {
    const early = (t) => burst(t, 24);
    assertClose(await spectrum(early, [0, Infinity]), await spectrum(early), 1e-9);
    const hum = (t) => Math.sin((2 * Math.PI * 31 * t) / RATE);
    // Sharp ends would let about 0.01 through.
    assert.ok(Math.hypot(...(await spectrum(hum, [0.2, 1.8])).subarray(0, 2)) < 5e-4);
  });

  it('are read for a picture in any order of axes, with no rig or frequencies', async () => {
    const extents = { sample: 2, source: 16, receiver: 3, time: 5 };
    const code = { sample: 1e5, source: 1e3, receiver: 10, time: 1 };
    const names = Object.keys(extents);
    const orders = fc.shuffledSubarray(names, { minLength: names.length });
    const property = fc.asyncProperty(orders, async (axes) => {
      const values = axes.reduce(
        (sums, axis) =>
          sums.flatMap((sum) =>
            Array.from({ length: extents[axis] }, (_, i) => sum + i * code[axis]),
          ),
        [0],
      );
      const file = npy(
        Float32Array.from(values),
        axes.map((axis) => extents[axis]),
      );
      const { shots } = await shotsFrom([memoryStore('t.npy', file)], { axes, sampleRate: RATE });
      assert.equal(shots.length, 8);
      for (const { source, traces } of shots)
        traces.forEach((trace, r) =>
          assert.deepEqual(
            [...trace],
            [0, 1, 2, 3, 4].map((t) => 1e3 * source + 10 * r + t),
          ),
        );
    });
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });

  it('name the option that they lack', async () => {
    const file = npy(randomArray(120, 'traces'), [2, 3, 20]);
    for (const [change, message] of [
      [{ sampleRate: undefined }, /`sampleRate`/],
      [{ frequencies: undefined }, /`frequencies`/],
      [{ frequencies: [50] }, / 50.*sample rate/],
      [{ gate: [0.1] }, /`gate`.*0.1/],
      [{ gate: [0.1, 0.05] }, /`gate`.*0.1,0.05/],
      [{ gate: [50, 150] }, /`gate`.* 0.2 s/],
      [{ axes: undefined }, /time.*`axes`/],
      [{ rig: undefined }, /"count": 2.*"count": 3/],
    ]) {
      await assert.rejects(readDataset(file, { ...options, ...change }), {
        name: 'InputError',
        message,
      });
    }
  });
});
