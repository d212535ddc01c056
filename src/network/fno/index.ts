// The Fourier neural operator of Li et al., as a baseline. It reads the data as an image, with
// sources down and receivers across, and maps that image to η.
import { tabulate } from '../../core/arrays.js';
import { checkInteger } from '../../core/checks.js';
import { periodicSinc } from '../../numerics/resample.js';
import {
  type OnePassNetwork,
  DEFAULT_RECIPE,
  PAPER_RECIPE,
  type Parameter,
  type Recipe,
} from '../architecture.js';
import { byPair, presetWeight } from '../equivariant/weighting.js';
import { glorot, uniform, zeros } from '../initializers.js';
import { constant } from '../ops/constant.js';
import { alongBothAxes, createLinearMaps } from '../ops/linear-maps.js';
import { createMatMul } from '../ops/matrix-product.js';
import * as tf from '../tf.js';
import { gelu } from './gelu.js';
import { createSpectralConvolution } from './spectral.js';

interface Settings {
  width: number;
  layers: number;
  modes: number;
  /** Without it ReLU, as in the models of the first releases. */
  activation?: 'gelu';
  /** See `presetWeight`. */
  gain?: number;
}

const PUBLISHED = { width: 32, layers: 4, modes: 12 };

// The rate halves every 100 epochs, of 2,048 samples in batches of 16.
const PUBLISHED_RECIPE: Recipe = {
  ...PAPER_RECIPE,
  learningRate: 1e-3,
  schedule: { factor: 0.5, everySteps: 12800 },
};

const HEAD_EXPANSION = 4;
/** Adam moves every weight equally far, and one mode holds only a small share of an image. */
const MODE_RATE = 4;

function pointwiseParameters(name: string, inputs: number, outputs: number): Parameter[] {
  const shape = [inputs, outputs];
  return [{ ...glorot(`${name}/kernel`, shape), axes: shape }, zeros(`${name}/bias`, [outputs])];
}

export const fno: OnePassNetwork<Settings> = {
  options: ['width'],

  configure({ size }, { width = PUBLISHED.width }) {
    checkInteger('width', width, 1, 128);
    const modes = Math.min(PUBLISHED.modes, Math.floor(size / 2));
    return { ...PUBLISHED, width, modes, activation: 'gelu', gain: 1 };
  },

  formerSettings: ({ width, layers, modes }) => ({ width, layers, modes }),

  parameters: ({ frequencies, settings: { width, layers, modes, gain } }) => [
    ...pointwiseParameters('lift', 2 * frequencies.length + 2, width),
    ...Array.from({ length: layers }, (_, i) => [
      {
        ...uniform(`fourier${i}/modes`, [2 * modes ** 2, width, 2 * width], 1 / width ** 2),
        rate: gain ? MODE_RATE : 1,
      },
      ...pointwiseParameters(`fourier${i}`, width, width),
    ]).flat(),
    ...pointwiseParameters('hidden', width, HEAD_EXPANSION * width),
    ...pointwiseParameters('output', HEAD_EXPANSION * width, 1),
  ],

  async build({ size, angles, settings: { width, layers, modes, activation, gain } }) {
    const activate = activation ? gelu : tf.relu;
    const [maps, matMul] = await Promise.all([createLinearMaps(), createMatMul()]);
    const convolve = createSpectralConvolution(maps, matMul, size, modes);
    const resample = maps.fixed(size, angles, (to, from) =>
      periodicSinc(angles, to / size - from / angles),
    );
    // Every other step commutes with shifts, so only these channels tell one place from another.
    const coordinates = tabulate(
      2,
      size ** 2,
      (axis, node) => (2 * (axis ? node % size : Math.floor(node / size))) / (size - 1) - 1,
    );
    const pairWeights = byPair(presetWeight(angles, gain));

    const weighting = constant(() => tf.tensor2d(pairWeights, [angles, angles]));
    const coordinateImage = constant(() => tf.tensor3d(coordinates, [1, 2, size ** 2]));

    /** [batch · y · x, channels] */
    function inputImage(data: tf.Tensor): tf.Tensor {
      const [batch, channels] = data.shape;
      const planes =
        angles === size ? data : alongBothAxes(resample, tf.reshape(data, [-1, angles, angles]));
      const places = tf.tile(coordinateImage(), [batch, 1, 1]);
      const joined = tf.concat([tf.reshape(planes, [batch, channels, -1]), places], 1);
      return tf.reshape(tf.transpose(joined, [0, 2, 1]), [-1, channels + 2]);
    }

    return (data, weights) => {
      const pointwise = (name: string, x: tf.Tensor): tf.Tensor =>
        maps.affine(x, weights[`${name}/kernel`], weights[`${name}/bias`]);
      let x = pointwise('lift', inputImage(tf.mul(data, weighting())));
      for (let i = 0; i < layers; i++) {
        const spectral = convolve(
          tf.reshape(x, [-1, size, size, width]),
          weights[`fourier${i}/modes`],
        );
        x = tf.add(pointwise(`fourier${i}`, x), tf.reshape(spectral, x.shape));
        if (i < layers - 1) x = activate(x);
      }
      return tf.reshape(pointwise('output', activate(pointwise('hidden', x))), [-1, size, size, 1]);
    };
  },

  recipe: ({ preset }) => (preset === 'paper' ? PUBLISHED_RECIPE : DEFAULT_RECIPE),
};
