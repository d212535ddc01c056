// The activation x · Φ(x), with a cubic step in place of the normal distribution's Φ, which it follows to 0.023.
// Near zero it is quadratic, so a layer can multiply the data by a function of position.
import { canFuse, type FusedKernel, runFused } from '../ops/fused.js';
import * as tf from '../tf.js';

/** The step rises between −REACH and REACH. */
const REACH = 2.1;

/** t, from −1 to 1. The step is 1/2 + 3t/4 − t³/4. Magnitudes clamp it without a branch. */
const within = (x: number): number => (0.5 / REACH) * (Math.abs(x + REACH) - Math.abs(x - REACH));

const kernel: FusedKernel = {
  forward([x], y) {
    for (let i = 0; i < x.length; i++) {
      const t = within(x[i]);
      y[i] = x[i] * (0.5 + t * (0.75 - 0.25 * t * t));
    }
  },
  backward([x], dy, [dx]) {
    for (let i = 0; i < x.length; i++) {
      const t = within(x[i]);
      dx[i] = dy[i] * (0.5 + t * (1.5 - t * t));
    }
  },
};

export function gelu(x: tf.Tensor): tf.Tensor {
  if (canFuse()) return runFused(kernel, [x], x.shape);
  const t = tf.clipByValue(tf.div(x, REACH), -1, 1);
  return tf.mul(x, tf.add(0.5, tf.mul(t, tf.sub(0.75, tf.mul(0.25, tf.square(t))))));
}
