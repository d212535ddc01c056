// What a stage's network sees, and what its output means. Everything is measured in the size of the error
// that the data point to, so one network serves a first rough answer and a nearly exact one alike.
import { isLossy } from '../../forward/background.js';
import { dot, typicalMagnitude } from '../../numerics/vectors.js';
import type { Feedback } from './physics.js';
import { type CascadeConfig, mediumChannels } from './settings.js';

export const STAGE_PREFIX = 'stage';

/** The answer so far, and the last stage's change to it, each [channel, y, x]. */
export interface StageInput extends Feedback {
  x: Float32Array;
  change: Float32Array;
}

/** The data miss fine detail, so the scale also keeps these shares of the last change and of the answer. */
const SCALE_SHARES = { change: 0.25, answer: 0.003 };
/** Keeps the scale above zero for the data of no object, as a share of the training set's contrast. */
const LEAST_SCALE = 1e-6;
/** The solver needs a refractive index above zero. */
const LEAST_CONTRAST = -0.95;
const PER_CHANNEL = 6;
const SHARED = 4;

export const featureCount = (config: CascadeConfig): number =>
  PER_CHANNEL * mediumChannels(config) + 2 * config.settings.groups.length + SHARED;

/** Linear near zero, and never beyond ±3. */
export const soften = (value: number): number => value / Math.sqrt(1 + (value * value) / 9);

/** Fills `image`, [y, x, feature], and gives the scale: the unit of the network's output. */
export function writeFeatures(
  config: CascadeConfig,
  { x, change, gradients, residual }: StageInput,
  image: Float32Array,
): number {
  const { size, settings } = config;
  const [nodes, count] = [size * size, featureCount(config)];
  const strength = typicalMagnitude(x);
  const least = LEAST_SCALE * settings.contrast;
  const scale = Math.hypot(
    typicalMagnitude(gradients),
    SCALE_SHARES.change * typicalMagnitude(change),
    SCALE_SHARES.answer * strength,
    least,
  );
  const [perScale, perStrength] = [1 / scale, 1 / Math.hypot(strength, scale)];
  const gradientNorm = Math.sqrt(dot(gradients, gradients) / settings.groups.length);
  const nearness = Math.log(scale * perStrength) / 2 + 1;
  const noisiness = 2 * Math.log((residual + least) / (gradientNorm + least));

  for (let row = 0, node = 0; row < size; row++) {
    for (let column = 0; column < size; column++, node++) {
      let at = node * count;
      for (let i = node; i < x.length; i += nodes) {
        image[at++] = soften(x[i] / settings.contrast);
        image[at++] = x[i] * perStrength;
        // Ripples on the background and on plateaus, at the size of what is to be corrected.
        image[at++] = soften(x[i] * perScale);
        image[at++] = column > 0 ? soften((x[i] - x[i - 1]) * perScale) : 0;
        image[at++] = row > 0 ? soften((x[i] - x[i - size]) * perScale) : 0;
        image[at++] = change[i] * perScale * SCALE_SHARES.change;
      }
      for (let i = node; i < gradients.length; i += nodes)
        image[at++] = 2 * gradients[i] * perScale;
      image[at++] = nearness;
      image[at++] = noisiness;
      image[at++] = column / (size - 1) - 0.5;
      image[at] = row / (size - 1) - 0.5;
    }
  }
  return scale;
}

/** The corrected answer and its error bar, from the network's `output`, [y, x, channel and then the bar's logarithm]. */
export function applyOutput(
  { size, settings }: CascadeConfig,
  before: Float32Array,
  output: Float32Array,
  scale: number,
): { x: Float32Array; errorBar: Float32Array } {
  const nodes = size * size;
  const width = output.length / nodes;
  // Only against a lossy background can an object absorb less than nothing.
  const least = [LEAST_CONTRAST, settings.rig && isLossy(settings.rig) ? -Infinity : 0];
  const x = new Float32Array(before.length);
  const errorBar = new Float32Array(nodes);
  for (let node = 0; node < nodes; node++) {
    for (let channel = 0, i = node; i < x.length; channel++, i += nodes)
      x[i] = Math.max(least[channel], before[i] + scale * output[node * width + channel]);
    errorBar[node] = scale * Math.exp(output[(node + 1) * width - 1]);
  }
  return { x, errorBar };
}
