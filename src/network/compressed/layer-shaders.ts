// Runs the two-sided butterfly on WebGL. layer-kernel.ts gives its formula and shapes.
import { drawTensor, drawTexels, joinedOffsets, type Texels, toTexels } from '../gpu/draw.js';
import type { ShaderOp } from '../gpu/op.js';
import type * as tf from '../tf.js';
import { type LayerPlan, radiusCount } from './plan.js';
import {
  factorGradient,
  gate,
  gateGradient,
  multiply,
  multiplyBack,
  type Pass,
  shiftedData,
} from './shader-steps.js';

/** Inputs: data [batch, re/im, source, receiver], then each step's factor, and its gates if it has any. */
export function createLayerShaders(plan: LayerPlan): ShaderOp {
  const radii = radiusCount(plan);
  return ([data, ...tensors]) => {
    const lanes = data.shape[0] * plan.angles;
    const pairs = Math.ceil(lanes / 2);
    function passesWith(weights: Texels): Pass[] {
      const offsets = joinedOffsets(tensors.map(({ size }) => size));
      return plan.steps.map((step) => {
        const [start, gates = 0] = offsets.splice(0, step.residual ? 2 : 1);
        return { step, folded: plan.folded, pairs, weights, start, gates };
      });
    }

    const weights = toTexels(...tensors);
    const kept = [weights];
    let matrices = shiftedData(toTexels(data), plan, lanes);
    for (const pass of passesWith(weights)) {
      const between = multiply(pass, true, matrices);
      const after = multiply(pass, false, between);
      kept.push(matrices, between, after);
      matrices = pass.step.residual ? gate(pass, after, matrices, true) : after;
    }

    function backward(outputGradient: Texels, [weights, ...values]: Texels[]) {
      let gradient = drawTexels({
        over: { radius: radii, pair: pairs },
        inputs: { outputGradient },
        sizes: { radii, lanes },
        functions: `
          vec2 valueAt(int lane, int radius) {
            int at = 2 * (lane * radii + radius);
            return lane < lanes ? vec2(scalar(outputGradient, at), scalar(outputGradient, at + 1)) : vec2(0);
          }`,
        code: 'return vec4(valueAt(2 * pair, radius), valueAt(2 * pair + 1, radius));',
      });
      const byWeights: tf.Tensor[] = [];
      for (const pass of passesWith(weights).reverse()) {
        const [before, between, after] = values.splice(-3);
        const { residual } = pass.step;
        if (residual) byWeights.unshift(gateGradient(pass, after, gradient));
        const byAfter = residual ? gate(pass, after, gradient, false) : gradient;
        const byBetween = multiplyBack(pass, false, byAfter);
        byWeights.unshift(factorGradient(pass, { before, between, byBetween, byAfter }));
        const spent = [gradient, byAfter, byBetween];
        // The data, before the first step, take no gradient.
        if (values.length > 0)
          gradient = multiplyBack(pass, true, byBetween, residual ? gradient : undefined);
        // Freed early, these textures serve the next step.
        for (const texels of [...spent, between]) texels.dispose();
      }
      return [undefined, ...byWeights];
    }

    const output = drawTensor(
      {
        over: { lane: lanes, radius: radii, part: 2 },
        inputs: { diagonal: matrices },
        sizes: { pairs },
        code: 'return scalar(diagonal, 4 * radius * pairs + 2 * lane + part);',
      },
      [data.shape[0], plan.angles, radii, 2],
    );
    return { output, kept, backward };
  };
}
