// The layer: weigh the data, back-project each frequency, and move the images to the square grid.
import type * as tfjs from '@tensorflow/tfjs';
import { InputError } from '../core/errors.js';
import { createRandom } from '../core/random.js';
import { checkWeights } from '../network/check-weights.js';
import { byPair } from '../network/equivariant/weighting.js';
import type { Model } from '../network/types.js';
import { type Blueprint, checkVersion } from './blueprint.js';
import { each, toComplex } from './complex.js';
import { foldedProjection, paperButterflyProjection } from './compressed.js';
import { polarToCartesian } from './polar-to-cartesian.js';
import type { StockProjection, Tensor, TensorFlow, Weights } from './types.js';
import { modalProjection, paperProjection } from './uncompressed.js';

export interface LayerConfig {
  blueprint: Blueprint;
  name?: string;
  trainable?: boolean;
  inputShape?: number[];
  /** These two only decide the starting weights, and are not saved. */
  trained?: Model['weights'];
  seed?: number;
}

function projectionOf(tf: TensorFlow, blueprint: Blueprint): StockProjection {
  const { preset, settings } = blueprint;
  if (settings.butterfly)
    return (preset ? paperButterflyProjection : foldedProjection)(
      tf,
      blueprint,
      settings.butterfly,
    );
  return settings.projection
    ? modalProjection(tf, blueprint, settings.projection)
    : paperProjection(tf, blueprint, settings);
}

const sampleShape = ({ frequencies, angles }: Blueprint): number[] => [
  frequencies.length,
  angles,
  angles,
  2,
];

function checkShape(blueprint: Blueprint, [batch, ...shape]: unknown[]): void {
  const expected = sampleShape(blueprint);
  if (String(shape) === String(expected)) return;
  throw new InputError(
    'bad-shape',
    `This back-projection takes [batch, frequency, source, receiver, re/im] = [batch, ${expected.join(', ')}], not [${[batch ?? 'batch', ...shape].join(', ')}].`,
  );
}

/** A class has to extend that of the user's copy, so it is made for each. */
export function defineBackProjection(
  tf: TensorFlow,
): new (config: LayerConfig) => tfjs.layers.Layer {
  class BackProjection extends tf.layers.Layer {
    static className = 'EquiscatterBackProjection';
    private readonly projection: StockProjection;
    private readonly toCartesian: (polar: Tensor) => Tensor;
    private readonly variables = new Map<string, tfjs.LayerVariable>();

    constructor(private readonly config: LayerConfig) {
      const { blueprint, trained } = config;
      checkVersion(blueprint);
      const inputShape = config.inputShape ?? sampleShape(blueprint);
      checkShape(blueprint, [null, ...inputShape]);
      super({ ...config, inputShape });
      this.projection = projectionOf(tf, blueprint);
      this.toCartesian = polarToCartesian(tf, this.projection.design.grid, blueprint.size);
      if (trained) checkWeights(this.projection.design.parameters, trained);
    }

    override build(): void {
      const { trained, seed = 0 } = this.config;
      for (const { name, shape, initialize } of this.projection.design.parameters) {
        const apply = (): Tensor =>
          tf.tensor(trained?.[name].values.slice() ?? initialize(createRandom(name, seed)), shape);
        const initializer = Object.assign(tf.initializers.zeros(), { apply });
        this.variables.set(name, this.addWeight(name, shape, 'float32', initializer));
      }
      this.built = true;
    }

    override computeOutputShape(inputShape: tfjs.Shape): tfjs.Shape {
      const { blueprint } = this.config;
      checkShape(blueprint, inputShape);
      return [inputShape[0], blueprint.size, blueprint.size, this.projection.design.channels];
    }

    override call(inputs: Tensor | Tensor[]): Tensor {
      const [data] = [inputs].flat();
      const { blueprint } = this.config;
      checkShape(blueprint, data.shape);
      const { angles, scales, preset } = blueprint;
      const { design, project } = this.projection;
      const weights: Weights = {};
      for (const [name, variable] of this.variables) weights[name] = variable.read();
      return tf.tidy(() => {
        const weighting = tf.tensor2d(byPair(design.weighting), [angles, angles]);
        const channels = scales.flatMap((scale, f) => {
          // The gradient of `unstack` fails on a single frequency.
          const band = tf.reshape(tf.slice(data, [0, f], [-1, 1]), [-1, angles, angles, 2]);
          const factor = tf.div(weighting, scale);
          const alpha = project(
            each(toComplex(tf, band, 3), (part) => tf.mul(part, factor)),
            f,
            weights,
          );
          // The paper keeps the real part alone.
          return preset ? [alpha.re] : [alpha.re, alpha.im];
        });
        return this.toCartesian(tf.stack(channels, 3));
      });
    }

    override getConfig(): tfjs.serialization.ConfigDict {
      return { ...super.getConfig(), blueprint: JSON.parse(JSON.stringify(this.config.blueprint)) };
    }
  }
  tf.serialization.registerClass(BackProjection);
  return BackProjection;
}
