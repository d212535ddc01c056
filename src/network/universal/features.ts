// What a stage of the cascade for every rig sees. Nothing tells it where a node lies, so any size will do.
import { dot, typicalMagnitude } from '../../numerics/vectors.js';
import { soften, type StageInput } from '../cascade/features.js';
import { FEEDBACK_IMAGES, type RigTraits } from './physics.js';

export interface UniversalInput extends StageInput, Omit<RigTraits, 'dimness'> {
  size: number;
  /** [channel, y, x]: what the stages have added to the start, and the error that their history points to. */
  moved: Float32Array;
  newton: Float32Array;
  /** The start's. It fits part of the noise, so it shows how closely the data can be fitted. */
  firstMisfit: number;
  /** [2, y, x]: how far η's real part lies above its lower bound, and the rig's `dimness`. */
  maps: Float32Array;
}

/** The data miss fine detail, so the scale also keeps these shares of the last change and of the answer. */
const SCALE_SHARES = { change: 0.25, answer: 0.06 };
const LEAST_SCALE = 1e-9;
/** Brings each of the feedback's images to about 1. */
const IMAGE_GAINS = [8, 8, 3, 1, 0.7];
/** Their places among those images. */
export const STEPS = { cautious: 2, bold: 3 };
const PER_CHANNEL = 7;
const MAPS = 3;
const SHARED = 7;

export const FEATURE_COUNT = 2 * PER_CHANNEL + 2 * FEEDBACK_IMAGES + MAPS + SHARED;

/** A view of it, with as many channels as `x`. */
export const cautiousStep = (
  gradients: Float32Array,
  x: Float32Array,
  nodes: number,
): Float32Array => gradients.subarray(2 * STEPS.cautious * nodes).subarray(0, x.length);

/** Fills `image`, [y, x, feature], and gives the scale: the unit of the network's output. */
export function writeFeatures(input: UniversalInput, image: Float32Array): number {
  const { size, x, change, moved, newton, gradients, maps } = input;
  const nodes = size * size;
  const step = cautiousStep(gradients, x, nodes);
  const strength = typicalMagnitude(x);
  const scale = Math.hypot(
    typicalMagnitude(step),
    SCALE_SHARES.change * typicalMagnitude(change),
    SCALE_SHARES.answer * strength,
    LEAST_SCALE,
  );
  const [perScale, perStrength] = [1 / scale, 1 / Math.hypot(strength, scale)];
  const shared = [
    Math.log(scale * perStrength) + 2.5,
    Math.log((input.residual + LEAST_SCALE) / (Math.sqrt(dot(step, step)) + LEAST_SCALE)),
    Math.log(input.misfit + 1e-3) / 1.5 + 2,
    2 * Math.log((input.misfit + 1e-3) / (input.firstMisfit + 1e-3)),
    2 * Math.log(input.sampling / 12),
    Math.log(input.redundancy / 15),
    x.length / nodes - 1,
  ].map(soften);

  image.fill(0);
  for (let row = 0, node = 0; row < size; row++) {
    for (let column = 0; column < size; column++, node++) {
      let at = node * FEATURE_COUNT;
      for (let i = node; i < x.length; i += nodes) {
        image[at++] = soften(x[i] * perStrength);
        image[at++] = soften(x[i] * perScale);
        image[at++] = column > 0 ? soften((x[i] - x[i - 1]) * perScale) : 0;
        image[at++] = row > 0 ? soften((x[i] - x[i - size]) * perScale) : 0;
        image[at++] = soften(2 * change[i] * perScale * SCALE_SHARES.change);
        image[at++] = soften((moved[i] * perScale) / 2);
        image[at++] = soften(2 * newton[i] * perScale);
      }
      at = node * FEATURE_COUNT + 2 * PER_CHANNEL;
      for (let plane = 0; plane < 2 * FEEDBACK_IMAGES; plane++)
        image[at++] = soften(IMAGE_GAINS[plane >> 1] * gradients[plane * nodes + node] * perScale);
      image[at++] = soften(x[node]);
      image[at++] = 1 / (1 + maps[node] * perScale);
      image[at++] = soften(maps[nodes + node] / 2);
      for (const value of shared) image[at++] = value;
    }
  }
  return scale;
}
