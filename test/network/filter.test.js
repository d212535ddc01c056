import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createConvolutions } from '../../src/network/filter/convolution.js';
import { filterPlan } from '../../src/network/filter/designs.js';
import { weightShapes } from '../../src/network/filter/plan.js';
import { createMatMul } from '../../src/network/ops/matrix-product.js';
import * as tf from '../../src/network/tf.js';
import { assertClose } from '../support/numerics.js';
import { runWithStockOps } from '../support/stock-filter.js';
import { assertFormsAgree, assertGradients, evaluate, randomInput } from '../support/tensors.js';

async function stageAndInputs(plan, batch) {
  const convolve = await createConvolutions(plan);
  const { size } = plan.images[0];
  const weights = plan.steps
    .flatMap((step) => weightShapes(step, plan.images))
    .map((shape, i) => randomInput(shape, i, shape.length === 4 ? 0.4 / Math.sqrt(shape[2]) : 0.3));
  const inputs = [randomInput([batch, size, size, plan.inputChannels], 'image'), ...weights];
  return [
    ([image, ...rest]) => convolve(image, rest),
    inputs,
    ([image, ...rest]) => runWithStockOps(plan, image, rest),
  ];
}

function naiveConvolution({ shape: [batch, size, , inputs], values }, kernel, bias) {
  const outputs = bias.length;
  return Float64Array.from({ length: batch * size * size * outputs }, (_, index) => {
    const [pixel, o] = [Math.floor(index / outputs), index % outputs];
    let sum = bias[o];
    for (let tap = 0; tap < 9; tap++) {
      const [dy, dx] = [Math.floor(tap / 3) - 1, (tap % 3) - 1];
      const [y, x] = [(Math.floor(pixel / size) % size) + dy, (pixel % size) + dx];
      if (y < 0 || x < 0 || y >= size || x >= size) continue;
      for (let c = 0; c < inputs; c++) {
        sum +=
          Math.max(0, values[(pixel + dy * size + dx) * inputs + c]) *
          kernel[(tap * inputs + c) * outputs + o];
      }
    }
    return sum;
  });
}

const between = (min, max) => fc.integer({ min, max });

describe('convolution', () => {
  it('matches a naive loop, and the stock gradients, at every remainder size', () =>
    fc.assert(
      fc.asyncProperty(
        between(1, 3),
        between(2, 14),
        between(1, 13),
        between(1, 13),
        async (batch, size, inputs, outputs) => {
          const images = [inputs, outputs].map((channels) => ({ size, channels }));
          const steps = [{ kind: 'convolve', from: 0, to: 1, inputs, outputs, rectifyFrom: 0 }];
          const [stage, values, stockStage] = await stageAndInputs(
            { inputChannels: inputs, images, steps },
            batch,
          );
          assertClose(
            await evaluate(stage, values),
            naiveConvolution(values[0], values[1].values, values[2].values),
            1e-5,
          );
          await assertFormsAgree(stage, values, { stockStage });
        },
      ),
      { seed: 1, numRuns: 20 },
    ));

  const levels = [
    { channels: 8, before: 1, after: 1 },
    { channels: 4, before: 1, after: 0 },
    { channels: 4, before: 1, after: 0 },
  ];
  for (const [settings, size, step] of [
    [{ kind: 'dense', layers: 3, growth: 6 }, 9],
    // A deep stack has more ReLU kinks, which a finite difference must not cross.
    [{ kind: 'dense', layers: 9, growth: 6 }, 6, 3e-4],
    [{ kind: 'unet', levels }, 16],
    [{ kind: 'unet', levels }, 13],
  ]) {
    it(`runs the ${settings.kind} filter at size ${size} with right gradients`, async () => {
      const [stage, inputs, stockStage] = await stageAndInputs(filterPlan(settings, size, 3), 2);
      await assertFormsAgree(stage, inputs, { stockStage });
      await assertGradients(stage, inputs, { step });
    });
  }

  it('differentiates a filter that ran twice on one tape', async () => {
    const [stage, inputs, stock] = await stageAndInputs(
      filterPlan({ kind: 'unet', levels }, 8, 2),
      1,
    );
    const twice =
      (form) =>
      ([x, ...weights]) =>
        tf.add(form([x, ...weights]), form([tf.neg(x), ...weights]));
    await assertFormsAgree(twice(stage), inputs, { stockStage: twice(stock) });
  });

  it('is not affected by an earlier overflow', async () => {
    for (const settings of [
      { kind: 'dense', layers: 2, growth: 5 },
      { kind: 'unet', levels },
    ]) {
      const [stage, inputs] = await stageAndInputs(filterPlan(settings, 7, 3), 1);
      const before = await evaluate(stage, inputs);
      await evaluate(stage, inputs.with(0, randomInput(inputs[0].shape, 1, 1e38)));
      assert.deepEqual(await evaluate(stage, inputs), before);
    }
  });
});

describe('matrix product', () => {
  it('matches the stock product and its gradients, batched or shared', async () => {
    const matMul = await createMatMul();
    const batchAxis = fc.constantFrom([], [3]);
    await fc.assert(
      fc.asyncProperty(
        between(1, 19),
        between(1, 19),
        between(1, 19),
        batchAxis,
        batchAxis,
        (m, k, n, left, right) =>
          assertFormsAgree(
            ([a, b]) => matMul(a, b),
            [randomInput([...left, m, k], 1), randomInput([...right, k, n], 2)],
          ),
      ),
      { seed: 1, numRuns: 40 },
    );
  });
});
