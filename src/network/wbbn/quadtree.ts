// Square images as lists of patches in Z order, where the four quarters of a patch are neighbours.
// Each level is one transpose of rank four, which every backend can run and differentiate.
import * as tf from '../tf.js';

/** Swaps the middle two axes of `x` read as `shape`. */
export function swapInner(x: tf.Tensor, shape: [number, number, number, number]): tf.Tensor {
  return tf.transpose(tf.reshape(x, shape), [0, 2, 1, 3]);
}

/** [any, side, side] → [any · 4^levels, side / 2^levels, side / 2^levels] */
export function toPatches(images: tf.Tensor, levels: number): tf.Tensor {
  if (levels === 0) return images;
  const half = images.shape[2]! / 2;
  const quarters = tf.reshape(swapInner(images, [-1, half, 2, half]), [-1, half, half]);
  return toPatches(quarters, levels - 1);
}

/** The inverse of `toPatches`. */
export function fromPatches(patches: tf.Tensor, levels: number): tf.Tensor {
  if (levels === 0) return patches;
  const side = patches.shape[2]!;
  const joined = tf.reshape(swapInner(patches, [-1, 2, side, side]), [-1, 2 * side, 2 * side]);
  return fromPatches(joined, levels - 1);
}
