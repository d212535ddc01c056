// The back-projection stage. src/network/equivariant/back-projection-kernel.ts gives its formula and shapes.
import { runShaded } from '../gpu/stage.js';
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

/** |sin(r − s)|, the Jacobian of filtered back-propagation. The constant corrects the quadrature at its kinks. */
export function angularWeight(angles: number): Float32Array {
  return Float32Array.from(
    { length: angles },
    (_, j) => Math.abs(Math.sin((2 * Math.PI * j) / angles)) + Math.PI / (3 * angles),
  );
}

/**
 * For the paper's presets: about |sin((r − s) / 2)|, in proportion to the wavenumber that a pair measures.
 * Unweighted, the forward peak swamps the weak echoes that hold fine detail, and they are barely learnt.
 * Without a `gain`, as in models of format 1, the data are left as they are.
 */
export function presetWeight(angles: number, gain?: number): Float32Array {
  return new Float32Array(angles).map((_, j) =>
    gain ? gain * (0.05 + Math.abs(Math.sin((Math.PI * j) / angles))) : 1,
  );
}
