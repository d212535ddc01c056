import { runShaded } from '../gpu/op.js';
import { canFuse, runFused } from '../ops/fused.js';
import type * as tf from '../tf.js';
import { type PolarGrid, resamplingTable } from './polar-grid.js';
import { createResampleKernel } from './resample-kernel.js';
import { createResampleShaders } from './resample-shaders.js';

/** The op [batch, angle, radius, channels] → [batch, y, x, channels]. */
export async function createPolarToCartesian(
  grid: PolarGrid,
  size: number,
  channels: number,
): Promise<(polar: tf.Tensor) => tf.Tensor> {
  const table = resamplingTable(grid, size);
  const kernel = await createResampleKernel(table, channels);
  const shaders = createResampleShaders(table, size);
  return (polar) =>
    canFuse()
      ? runFused(kernel, [polar], [polar.shape[0], size, size, channels])
      : runShaded(shaders, [polar]);
}
