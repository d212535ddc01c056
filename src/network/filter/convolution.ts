// Runs a filter plan as one op.
import { runShaded } from '../gpu/op.js';
import { canFuse, runFused } from '../ops/fused.js';
import type * as tf from '../tf.js';
import { createPlanKernel } from './dense-stack.js';
import type { FilterPlan } from './plan.js';
import { createFilterShaders } from './shaders.js';

/** The op takes [batch, y, x, channels] and the steps' weights in order. */
export async function createConvolutions(
  plan: FilterPlan,
): Promise<(input: tf.Tensor, weights: tf.Tensor[]) => tf.Tensor> {
  const kernel = await createPlanKernel(plan);
  const shaders = createFilterShaders(plan);
  const { size, channels } = plan.images[plan.steps[plan.steps.length - 1].to];
  return (input, weights) =>
    canFuse()
      ? runFused(kernel, [input, ...weights], [input.shape[0], size, size, channels])
      : runShaded(shaders, [input, ...weights]);
}
