// What a stage of the cascade for every rig sees. Nothing tells it where a node lies, so any size will do.
import { typicalMagnitude } from '../../numerics/vectors.js';
import { soften } from '../cascade/features.js';
import { type Feedback, type RigTraits, STEP_COUNT } from './physics.js';

export interface UniversalInput extends Feedback, RigTraits {
  size: number;
  /** [channel, y, x]: the answer so far, the last stage's change to it, and that of all stages. */
  x: Float32Array;
  change: Float32Array;
  moved: Float32Array;
  /** [channel, y, x]: the part of the start that the data do not decide. */
  undecided: Float32Array;
  /** [y, x]: how far η's real part lies above its lower bound. */
  room: Float32Array;
  /** The start's. It fits part of the noise, so it shows how closely the data can be fitted. */
  firstMisfit: number;
}

/** The data miss fine detail, so the scale also keeps these shares of the last change and of the answer. */
const SCALE_SHARES = { change: 0.25, answer: 0.06 };
const LEAST_SCALE = 1e-9;
/** Brings each step to about 1. */
const STEP_GAINS = [4, 1.5, 3, 1];
const PER_CHANNEL = 7 + STEP_COUNT;
const MAPS = 4;
const SHARED = 6 + STEP_COUNT;

export const FEATURE_COUNT = 2 * PER_CHANNEL + MAPS + SHARED;

/** Fills `image`, [y, x, feature], and gives the scale: the unit of the network's output. */
export function writeFeatures(input: UniversalInput, image: Float32Array): number {
  const { size, x, change, moved, undecided, steps, room, dimness, focus, misfit } = input;
  const nodes = size * size;
  const strength = typicalMagnitude(x);
  const scale = Math.hypot(
    typicalMagnitude(steps.subarray(0, x.length)),
    SCALE_SHARES.change * typicalMagnitude(change),
    SCALE_SHARES.answer * strength,
    LEAST_SCALE,
  );
  const [perScale, perStrength] = [1 / scale, 1 / Math.hypot(strength, scale)];
  const shared = [
    Math.log(scale * perStrength) + 2.5,
    Math.log(misfit + 1e-3) / 1.5 + 2,
    2 * Math.log((misfit + 1e-3) / (input.firstMisfit + 1e-3)),
    2 * Math.log(input.sampling / 12),
    Math.log(input.redundancy / 15),
    x.length / nodes - 1,
    ...input.left.map((share) => Math.log((share + 0.01) / (1.01 - share)) / 2),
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
        image[at++] = soften(undecided[i] * perScale);
        for (let step = 0; step < STEP_COUNT; step++)
          image[at++] = soften(STEP_GAINS[step] * steps[step * x.length + i] * perScale);
      }
      at = node * FEATURE_COUNT + 2 * PER_CHANNEL;
      image[at++] = soften(x[node]);
      image[at++] = 1 / (1 + room[node] * perScale);
      image[at++] = soften(dimness[node] / 2);
      image[at++] = 2 * focus[node];
      for (let k = 0; k < SHARED; k++) image[at++] = shared[k];
    }
  }
  return scale;
}
