// A filter plan on TensorFlow.js's own ops, as a reference for our kernels.
import { weightShapes } from '../../src/network/filter/plan.js';
import * as tf from '../../src/network/tf.js';

function rectify(x, from) {
  const channels = x.shape[3];
  if (from >= channels) return x;
  if (from === 0) return tf.relu(x);
  const [linear, rectified] = tf.split(x, [from, channels - from], 3);
  return tf.concat([linear, tf.relu(rectified)], 3);
}

function applyStep(step, x, [kernel, bias], targetSize) {
  const [batch, size, , channels] = x.shape;
  switch (step.kind) {
    case 'convolve':
      return tf.add(tf.conv2d(rectify(x, step.rectifyFrom), kernel, 1, 'same'), bias);
    case 'mix':
      return tf.reshape(tf.matMul(tf.reshape(x, [-1, channels]), kernel), [batch, size, size, -1]);
    case 'fold': {
      const even =
        size % 2
          ? tf.pad(x, [
              [0, 0],
              [0, 1],
              [0, 1],
              [0, 0],
            ])
          : x;
      const blocks = tf.transpose(
        tf.reshape(even, [-1, 2, targetSize, 2 * channels]),
        [0, 2, 1, 3],
      );
      return tf.reshape(blocks, [batch, targetSize, targetSize, -1]);
    }
    case 'unfold': {
      const rows = tf.transpose(tf.reshape(x, [-1, size, 2, channels / 2]), [0, 2, 1, 3]);
      const even = tf.reshape(rows, [batch, 2 * size, 2 * size, -1]);
      return targetSize % 2
        ? tf.slice(even, [0, 0, 0, 0], [batch, targetSize, targetSize, channels / 4])
        : even;
    }
  }
}

export function runWithStockOps(plan, input, weights) {
  const images = [input];
  let next = 0;
  for (const step of plan.steps) {
    const ofStep = weightShapes(step, plan.images).map(() => weights[next++]);
    let result = applyStep(step, images[step.from], ofStep, plan.images[step.to].size);
    if ('plus' in step && step.plus !== undefined) result = tf.add(result, images[step.plus]);
    images[step.to] = step.to === step.from ? tf.concat([images[step.from], result], 3) : result;
  }
  return images[plan.steps[plan.steps.length - 1].to];
}
