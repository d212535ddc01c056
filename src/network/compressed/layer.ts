// The two-sided butterfly as one op. src/network/compressed/layer-kernel.ts gives its formula and shapes.
import type { SimdBuild } from '../../wasm/load.js';
import type { Weights } from '../architecture.js';
import { runShaded } from '../gpu/op.js';
import { constant } from '../ops/constant.js';
import { canFuse, runFused } from '../ops/fused.js';
import * as tf from '../tf.js';
import type { Chain } from './chain.js';
import { createLayerKernel } from './layer-kernel.js';
import { createLayerShaders } from './layer-shaders.js';
import { type LayerPlan, outputRows, radiusCount } from './plan.js';

/** Picks the tensors that the layer takes, in its order. */
export function chainInputs({ steps }: Chain): (weights: Weights) => tf.Tensor[] {
  const inputs = steps.flatMap((step) =>
    [step.factor, step.gates ?? []]
      .flat()
      .map((source) =>
        typeof source === 'number'
          ? constant(() => tf.fill([outputRows(step)], source))
          : (weights: Weights) => weights[source],
      ),
  );
  return (weights) => inputs.map((input) => input(weights));
}

/** The op [batch, re/im, source, receiver] → [batch, shift, radius, re/im]. */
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
