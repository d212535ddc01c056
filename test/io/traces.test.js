import assert from 'node:assert/strict';
import fc from 'fast-check';
import { elementCount } from '../../src/core/arrays.js';
import { flatArray } from '../../src/io/arrays/stored.js';
import { bytesOf } from '../../src/io/bytes/pack.js';
import { memoryStore } from '../../src/io/bytes/source.js';
import { readDataset } from '../../src/io/index.js';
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
  FREQUENCIES.forEach((frequency, f) => {
    for (let i = 0; i < values.length; i++) {
      const phase = (2 * Math.PI * frequency * (Math.floor(i / width) % times)) / RATE;
      const at =
        2 * ((Math.floor(i / (width * times)) * FREQUENCIES.length + f) * width + (i % width));
      sums[at] += (values[i] * Math.cos(phase)) / RATE;
      sums[at + 1] += (values[i] * Math.sin(phase)) / RATE;
    }
  });
  return sums;
}

/** Gives the largest read that the transform made. */
function assertTransforms(slowestFirst, timeRank, columnMajor) {
  const values = new Float32Array(elementCount(slowestFirst)).map(
    (_, i) => ((i * 7919) % 1009) - 500,
  );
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
    spectrumOf(store, watched, timeAxis, RATE, FREQUENCIES).read(),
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

  it('name the option that they lack', async () => {
    const file = npy(randomArray(120, 'traces'), [2, 3, 20]);
    for (const [change, message] of [
      [{ sampleRate: undefined }, /no sample rate.*`sampleRate` option/],
      [{ frequencies: undefined }, /no frequencies.*`frequencies` option/],
      [{ frequencies: [50] }, /not below half the sample rate/],
      [{ axes: undefined }, /For time traces, name a time axis/],
      [{ rig: undefined }, /no geometry.*"count": 2.*"count": 3/],
    ]) {
      await assert.rejects(readDataset(file, { ...options, ...change }), {
        name: 'InputError',
        message,
      });
    }
  });
});
