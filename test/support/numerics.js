import assert from 'node:assert/strict';
import { relativeDistance, relativeError } from '../../src/core/metrics.js';
import { createRandom } from '../../src/core/random.js';

export function randomArray(length, ...seed) {
  const random = createRandom('test', ...seed);
  return Float32Array.from({ length }, () => random.normal());
}

export function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Asserts that ‖actual − expected‖ / ‖expected‖ is at most `tolerance`. */
export function assertClose(actual, expected, tolerance, label = 'values') {
  assert.equal(actual.length, expected.length, `${label}: lengths differ`);
  const distance = relativeDistance(actual, expected);
  assert.ok(distance <= tolerance, `${label}: relative distance ${distance} exceeds ${tolerance}`);
}

export function assertError(estimate, truth, bound) {
  const error = relativeError(estimate, truth);
  assert.ok(error <= bound, `error ${error} exceeds ${bound}`);
}
