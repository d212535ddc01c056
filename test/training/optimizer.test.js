import assert from 'node:assert/strict';
import { createOptimizer } from '../../src/training/optimizer.js';
import { createStepHelper } from '../../src/training/optimizer-step.js';
import { assertClose, dot, randomArray } from '../support/numerics.js';

const ADAM = { beta1: 0.9, beta2: 0.99, epsilon: 1e-12, maxNorm: Infinity, maxDirection: Infinity };

describe('optimizer', () => {
  it('takes the steps of textbook Adam on the sum of clipped gradients', async () => {
    const tensors = [{ offset: 0, length: 12, axes: [], rate: 0.5 }];
    const optimizer = await createOptimizer(tensors, 12, { ...ADAM, maxNorm: 4 });
    const [weights, first, second] = [0, 1, 2].map(() => new Float64Array(12));
    for (let step = 1; step <= 15; step++) {
      const [a, b] = [randomArray(12, step, 0), randomArray(12, step, 1)];
      const sum = a.map((value, i) => value + b[i]);
      const norm = Math.sqrt(dot(sum, sum));
      assertClose([optimizer.accumulate([a, b])], [norm], 1e-6);
      await optimizer.update(step, 0.1);
      sum.forEach((value, i) => {
        const clipped = value * Math.min(1, 4 / norm);
        first[i] += 0.1 * (clipped - first[i]);
        second[i] += 0.01 * (clipped ** 2 - second[i]);
        const [mean, square] = [first[i] / (1 - 0.9 ** step), second[i] / (1 - 0.99 ** step)];
        weights[i] -= (0.05 * mean) / Math.sqrt(square);
      });
    }
    assertClose(optimizer.weights, weights, 1e-5);
  });

  it('beats Adam tenfold on a quadratic whose steep directions are not axes', async () => {
    const [rows, columns] = [10, 6];
    const target = randomArray(rows * columns, 'target');
    // The Hessian is H ⊗ I, with H[i, j] = 0.98^|i − j|.
    const gradientAt = (weights) =>
      target.map((_, index) => {
        let sum = 0;
        for (let other = index % columns; other < target.length; other += columns) {
          sum += 0.98 ** Math.abs((other - index) / columns) * (weights[other] - target[other]);
        }
        return sum;
      });
    async function distanceAfter(steps, axes) {
      const tensors = [{ offset: 0, length: target.length, axes, rate: 1 }];
      const optimizer = await createOptimizer(tensors, target.length, ADAM);
      for (let step = 1; step <= steps; step++) {
        optimizer.accumulate([gradientAt(optimizer.weights)]);
        await optimizer.update(step, 0.1 * (1 - step / steps));
      }
      return Math.hypot(...target.map((value, i) => value - optimizer.weights[i]));
    }
    const [soap, adam] = [await distanceAfter(200, [rows, columns]), await distanceAfter(200, [])];
    assert.ok(soap < adam / 10, `SOAP ${soap}, Adam ${adam}`);
  });

  it('takes the very same steps with helpers, on weights that it shares', async () => {
    const shapes = [[3, 5], [7], [], [2, 3, 6], [9, 4]];
    const tensors = shapes.map((axes, i) => ({
      offset: 36 * i,
      length: axes.reduce((a, b) => a * b, 1),
      axes,
      rate: 1,
    }));
    const [alone, helped] = await Promise.all(
      [0, 2].map((length) =>
        createOptimizer(tensors, 180, ADAM, Array.from({ length }, createStepHelper)),
      ),
    );
    const seen = helped.sendable();
    for (let step = 1; step <= 22; step++) {
      for (const optimizer of [alone, helped]) {
        optimizer.accumulate([randomArray(180, step)]);
        await optimizer.update(step, 0.1);
      }
    }
    assert.deepEqual([seen, helped.state], [alone.weights, alone.state]);
  });
});
