// The default compressed back-projection on our kernels. src/layers/compressed.ts states it in stock ops.
import type { Projection } from '../equivariant/projection.js';
import { byPair } from '../equivariant/weighting.js';
import { constant } from '../ops/constant.js';
import { alongBothAxes, createLinearMaps, type LinearMaps } from '../ops/linear-maps.js';
import * as tf from '../tf.js';
import type { Problem } from '../types.js';
import { foldedDesign, halfStep, needsTwin, shiftsToGrid } from './folded-design.js';
import { chainInputs, createButterflyLayer } from './layer.js';
import type { ButterflySettings } from './settings.js';

/** Gives each sample [re/im, source, receiver] a twin, turned by half a step between angles. */
function createHalfSteps(maps: LinearMaps, n: number): (data: tf.Tensor) => tf.Tensor {
  const turn = maps.fixed(n, n, halfStep(n));
  return (data) => {
    const turned = alongBothAxes(turn, tf.reshape(data, [-1, n, n]));
    const pairs = tf.stack([data, tf.reshape(turned, data.shape)], 1);
    return tf.reshape(pairs, [-1, 2, n, n]);
  };
}

export function foldedProjection(problem: Problem, settings: ButterflySettings): Projection {
  const { angles: n, frequencies } = problem;
  const design = foldedDesign(problem, settings);
  const { grid, chains } = design;
  return {
    ...design,
    async build() {
      const maps = await createLinearMaps();
      const layers = await Promise.all(
        chains.map(({ steps }) => createButterflyLayer({ angles: n, folded: true, steps })),
      );
      const addHalfSteps = createHalfSteps(maps, n);
      const branches = layers.map((layer, f) => {
        const copies = needsTwin(n, frequencies[f]) ? 2 : 1;
        const toGrid = maps.fixed(grid.angles, copies * n, shiftsToGrid(n, copies * n, grid));
        return (data: tf.Tensor, weights: tf.Tensor[]): tf.Tensor => {
          const shifts = layer(copies === 2 ? addHalfSteps(data) : data, weights);
          return toGrid(tf.reshape(shifts, [data.shape[0], copies * n, -1]));
        };
      });
      const weighting = constant(() => tf.tensor2d(byPair(design.weighting), [n, n]));
      const inputs = chains.map(chainInputs);
      return (data, weights) => {
        const [batch] = data.shape;
        const weighted = tf.split(tf.mul(data, weighting()), chains.length, 1);
        const images = branches.map((branch, f) => branch(weighted[f], inputs[f](weights)));
        const stacked = tf.reshape(tf.concat(images, 1), [batch, chains.length, -1, 2]);
        return tf.reshape(tf.transpose(stacked, [0, 2, 1, 3]), [
          batch,
          grid.angles,
          grid.radii,
          -1,
        ]);
      };
    },
  };
}
