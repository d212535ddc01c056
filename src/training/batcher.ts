// From examples to a network's scaled, augmented inputs and targets.
import { createRandom } from '../core/random.js';
import { transformImage } from '../core/symmetry.js';
import type { RingMeasurement } from '../core/types.js';
import { networkInput } from '../network/input.js';
import * as tf from '../network/tf.js';
import { addTrainingNoise, drawSymmetry, transformData } from './augment.js';
import type { Example, GradientJob } from './types.js';

/** Use one batch up before making the next: they share memory, to spare the garbage collector. */
export type Batcher = (examples: Example[]) => [inputs: tf.Tensor, targets: tf.Tensor];

export function createBatcher({ config, seed, augment, noise }: GradientJob): Batcher {
  const { size, angles, frequencies } = config;
  const length = 2 * frequencies.length * angles ** 2;
  const unturned = new Float32Array(length);
  let inputs = new Float32Array(0);

  /** Fills `input`, and returns the unscaled target. */
  function prepare(
    { measurement, eta, draw }: Example,
    input: Float32Array<ArrayBuffer>,
  ): Float32Array {
    const random = draw === undefined ? undefined : createRandom('augment', seed, draw);
    const symmetry = random && augment && drawSymmetry(random, angles);
    networkInput(config, measurement as RingMeasurement, symmetry ? unturned : input);
    if (symmetry) transformData(unturned, angles, symmetry, input);
    // Squaring favours low levels, so that the network stays sharp on clean data.
    if (random && noise > 0)
      addTrainingNoise(input, frequencies.length, noise * random.uniform() ** 2, random);
    const real = eta.subarray(0, size ** 2);
    return symmetry ? transformImage(real, size, symmetry) : real;
  }

  return (examples) => {
    const count = examples.length;
    if (inputs.length !== count * length) inputs = new Float32Array(count * length);
    const targets = new Float32Array(count * size ** 2);
    examples.forEach((example, i) => {
      const eta = prepare(example, inputs.subarray(i * length, (i + 1) * length));
      for (let j = 0; j < eta.length; j++) targets[i * eta.length + j] = eta[j] / config.scales.eta;
    });
    return [
      tf.tensor(inputs, [count, 2 * frequencies.length, angles, angles]),
      tf.tensor(targets, [count, size ** 2]),
    ];
  };
}
