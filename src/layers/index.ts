/** @module equiscatter/layers */
// The equivariant back-projection as a layer of the user's own TensorFlow.js.
import type * as tfjs from '@tensorflow/tfjs';
import { checkInteger } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import { type OptionNames, refuseUnknownOptions } from '../core/unknown-options.js';
import { defineBackProjection } from './back-projection.js';
import { type BackProjectionOptions, blueprintOf } from './blueprint.js';

export type { BackProjectionOptions };
export type { ModelOptions } from '../network/types.js';

export interface Layers {
  /**
   * A layer from a ring's far-field data [batch, frequency, source, receiver, re/im] to images
   * [batch, y, x, channel]. Each frequency gives its real and imaginary parts, or under the paper's
   * preset the real part.
   */
  backProjection(options?: BackProjectionOptions): tfjs.layers.Layer;
}

const OPTIONS: OptionNames<BackProjectionOptions> = {
  size: 1,
  angles: 1,
  frequencies: 1,
  compressed: 1,
  preset: 1,
  levels: 1,
  leafSize: 1,
  rank: 1,
  resnetDepth: 1,
  model: 1,
  seed: 1,
  inputShape: 1,
  name: 1,
  trainable: 1,
};

/** Takes your `@tensorflow/tfjs`. It also registers the layers there, so call it before `tf.loadLayersModel`. */
export function createLayers(tf: typeof tfjs): Layers {
  if (!tf?.layers?.Layer || !tf.customGrad) {
    throw badOption(
      'tf',
      "createLayers takes the whole of TensorFlow.js, with its layers: import * as tf from '@tensorflow/tfjs'.",
    );
  }
  const BackProjection = defineBackProjection(tf);
  return {
    backProjection(options = {}) {
      refuseUnknownOptions(options, OPTIONS);
      const { name, trainable, inputShape, model, seed = 0 } = options;
      checkInteger('seed', seed, 0);
      const blueprint = blueprintOf(options);
      return new BackProjection({
        blueprint,
        name,
        trainable,
        inputShape,
        trained: model?.weights,
        seed,
      });
    },
  };
}
