// The two-sided butterfly as one op. src/network/compressed/layer-kernel.ts gives its formula and shapes.
import type { SimdBuild } from '../../wasm/load.js';
import { runShaded } from '../gpu/stage.js';
import { canFuse, runFused } from '../ops/fused.js';
import * as tf from '../tf.js';
import { createLayerKernel, type LayerPlan, radiusCount } from './layer-kernel.js';
import { createLayerShaders } from './layer-shaders.js';

/** The stage [batch, re/im, source, receiver] → [batch, shift, radius, re/im]. */
export async function createButterflyLayer(
  plan: LayerPlan,
  build?: SimdBuild,
): Promise<(data: tf.Tensor, weights: tf.Tensor[]) => tf.Tensor> {
  const kernel = await createLayerKernel(plan, build);
  const shaders = createLayerShaders(plan);
  return (data, weights) => {
    const shape = [data.shape[0], plan.angles, radiusCount(plan), 2];
    return canFuse()
      ? runFused(kernel(tf.engine().isTapeOn()), [data, ...weights], shape, 1)
      : runShaded(shaders, [data, ...weights]);
  };
}
