// The back-projection op. src/network/equivariant/back-projection-kernel.ts gives its formula and shapes.
import { runShaded } from '../gpu/op.js';
import { canFuse, runFused } from '../ops/fused.js';
import type * as tf from '../tf.js';
import { type BackProjectionShape, createBackProjectionKernel } from './back-projection-kernel.js';
import { createBackProjectionShaders } from './back-projection-shaders.js';

/** `factors` holds a, then b, of each frequency. */
export async function createBackProjection(
  shape: BackProjectionShape,
): Promise<(data: tf.Tensor, factors: tf.Tensor[]) => tf.Tensor> {
  const kernel = await createBackProjectionKernel(shape);
  const shaders = createBackProjectionShaders(shape);
  const { polarAngles, radii, modeCounts, parts } = shape;
  return (data, factors) => {
    const outputShape = [data.shape[0], polarAngles, radii, parts * modeCounts.length];
    return canFuse()
      ? runFused(kernel, [data, ...factors], outputShape, 1)
      : runShaded(shaders, [data, ...factors]);
  };
}
