// A user's own TensorFlow.js, on its plain backend.
import assert from 'node:assert/strict';
import * as tf from '@tensorflow/tfjs';
import { assertClose } from './numerics.js';

// Otherwise it advises the native backend on first use.
tf.env().set('IS_NODE', false);
await tf.setBackend('cpu');

export { tf };

/** For two passes of projection.js. */
export function assertPassesAgree(actual, expected) {
  assert.deepEqual(Object.keys(actual), Object.keys(expected));
  for (const [name, values] of Object.entries(expected)) {
    assert.ok(values.some(Boolean), `${name} is zero`);
    assertClose(actual[name], values, 1e-5, name);
  }
}
