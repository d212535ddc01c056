import assert from 'node:assert/strict';
import { createRandom } from '../../src/core/random.js';
import { assertClose } from '../support/numerics.js';

/** Makes any warning fail the test. */
export const strict = { onWarning: ({ message }) => assert.fail(message) };

export function assertEachFrequency({ frequencies, data }, expected, tolerance, label = 'data') {
  assert.equal(data.length, expected.length);
  const length = data.length / frequencies.length;
  frequencies.forEach((frequency, f) => {
    const [actual, wanted] = [data, expected].map((all) => all.slice(f * length, (f + 1) * length));
    assertClose(actual, wanted, tolerance, `${label} at frequency ${frequency}`);
  });
}

export function sweep(from, to, count) {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
}

/** Independent values from `low` to `high` within `radius` of the centre: a medium without symmetry. */
export function speckle(size, seed, { low = -0.3, high = 0.6, radius = 0.4 } = {}) {
  const random = createRandom('speckle', seed);
  const eta = Float32Array.from({ length: size * size }, (_, i) => {
    const [x, y] = [i % size, Math.floor(i / size)].map((node) => node / (size - 1) - 0.5);
    return Math.hypot(x, y) <= radius ? random.uniform(low, high) : 0;
  });
  return { size, eta };
}

/**
 * For assert.rejects and assert.throws. Each of `expected` is a part of the error's `details`, or a
 * pattern for the names and numbers that its message must hold.
 */
export function inputError(code, ...expected) {
  return (error) => {
    assert.equal(error.name, 'InputError', error.stack);
    assert.equal(error.code, code);
    for (const part of expected) {
      if (part instanceof RegExp) assert.match(error.message, part);
      else assert.deepEqual(error.details, { ...error.details, ...part });
    }
    return true;
  };
}
