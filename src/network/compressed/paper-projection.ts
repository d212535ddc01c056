// The paper's compressed back-projection: the real part of diag(K* Λ_j K) at the data's own angles. It starts
// from the computed factors of K: from the paper's random start it learns several times more slowly.
import { tabulate } from '../../core/arrays.js';
import { presetWeight } from '../equivariant/back-projection.js';
import type { Projection } from '../equivariant/projection.js';
import { constant } from '../ops/constant.js';
import * as tf from '../tf.js';
import type { Problem } from '../types.js';
import { butterflyChain } from './chain.js';
import { kernelRows } from './kernel-rows.js';
import { createButterflyLayer } from './layer.js';
import type { ButterflySettings } from './settings.js';

export function paperButterflyProjection(
  { angles, frequencies }: Problem,
  settings: ButterflySettings,
): Projection {
  const { grid, levels, ranks, resnetDepth, fixedGate } = settings;
  const tree = { rows: angles, columns: grid.radii, levels };
  // This gain takes data of unit variance to an image of about that.
  const gain = 2 / angles;
  const angleOf = (row: number): number => (2 * Math.PI * row) / angles;
  const chains = ranks.map((rank, f) =>
    butterflyChain({
      name: `butterfly/${f}`,
      tree,
      rank,
      resnetDepth,
      fixedGate,
      kernel: kernelRows(grid, frequencies[f], gain, angleOf),
    }),
  );
  return {
    grid,
    channels: chains.length,
    parameters: chains.flatMap(({ parameters }) => parameters),
    async build() {
      const layers = await Promise.all(
        chains.map(({ steps }) => createButterflyLayer({ angles, folded: false, steps })),
      );
      const weight = presetWeight(angles, settings.gain);
      const byPair = tabulate(angles, angles, (s, r) => weight[(r - s + angles) % angles]);
      const weighting = constant(() => tf.tensor2d(byPair, [angles, angles]));
      return (data, weights) => {
        const weighted = tf.mul(data, weighting());
        const realParts = tf.split(weighted, chains.length, 1).map((planes, f) => {
          const image = layers[f](planes, chains[f].inputs(weights));
          return tf.unstack(tf.transpose(image, [3, 0, 1, 2]))[0];
        });
        return tf.transpose(tf.stack(realParts), [1, 2, 3, 0]);
      };
    },
  };
}
