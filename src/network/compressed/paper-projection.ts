// The paper's compressed back-projection on our kernels. src/layers/compressed.ts states it in stock ops.
import type { Projection } from '../equivariant/projection.js';
import { byPair } from '../equivariant/weighting.js';
import { constant } from '../ops/constant.js';
import * as tf from '../tf.js';
import type { Problem } from '../types.js';
import { chainInputs, createButterflyLayer } from './layer.js';
import { paperButterflyDesign } from './paper-design.js';
import type { ButterflySettings } from './settings.js';

export function paperButterflyProjection(
  problem: Problem,
  settings: ButterflySettings,
): Projection {
  const design = paperButterflyDesign(problem, settings);
  const [{ angles }, { chains }] = [problem, design];
  return {
    ...design,
    async build() {
      const layers = await Promise.all(
        chains.map(({ steps }) => createButterflyLayer({ angles, folded: false, steps })),
      );
      const weighting = constant(() => tf.tensor2d(byPair(design.weighting), [angles, angles]));
      const inputs = chains.map(chainInputs);
      return (data, weights) => {
        const weighted = tf.mul(data, weighting());
        const realParts = tf.split(weighted, chains.length, 1).map((planes, f) => {
          const image = layers[f](planes, inputs[f](weights));
          return tf.unstack(tf.transpose(image, [3, 0, 1, 2]))[0];
        });
        return tf.transpose(tf.stack(realParts), [1, 2, 3, 0]);
      };
    },
  };
}
