// What a stage of the cascade for every rig sees. Nothing tells it where a node lies, so any size will do.
import { typicalMagnitude } from '../../numerics/vectors.js';
import { soften } from '../cascade/features.js';
import { type Feedback, STEP_COUNT } from './physics.js';
import { FORMAT_3, type UniversalSettings } from './settings.js';
import type { RigTraits } from './traits.js';

export interface UniversalInput extends Feedback, RigTraits {
  size: number;
  /** As in `Channels`. */
  slots: number[];
  /** [channel, y, x]: the answer so far, the last stage's change to it, and that of all stages. */
  x: Float32Array;
  change: Float32Array;
  moved: Float32Array;
  /** The typical magnitude of the whole answer. */
  strength: number;
  /** [channel, y, x]: the part of the start that the data do not decide. */
  undecided: Float32Array;
  /** As `AnyRigPhysics` gives it for the start. */
  looseness: number;
  /** [y, x]: how far η's real part lies above its lower bound. */
  room: Float32Array;
  /** The start's. It fits part of the noise, so it shows how closely the data can be fitted. */
  firstMisfit: number;
  /** The answer is another method's, and stays as it is. It comes without steps, and only gets its error bars. */
  finished?: boolean;
}

/** The data miss fine detail, so the scale also keeps these shares of the last change and of the answer. */
const SCALE_SHARES = { change: 0.25, answer: 0.06 };
const LEAST_SCALE = 1e-9;
/** Brings each step to about 1. */
const STEP_GAINS = [4, 1.5, 3, 1];
const PER_CHANNEL = 7 + STEP_COUNT;
/** Where each slot's features begin. Maps and shared features stand after the second and the third. */
const SLOTS_AT = [0, PER_CHANNEL, FORMAT_3.features, FORMAT_3.features + PER_CHANNEL + 9];
const FEATURE_COUNT = SLOTS_AT[3] + PER_CHANNEL;

export const featureCount = ({ filter }: UniversalSettings): number =>
  filter.outputs === FORMAT_3.outputs ? FORMAT_3.features : FEATURE_COUNT;

/** Those that are the same at every node: the first, and those that format 3 lacks. */
function sharedFeatures(input: UniversalInput, unit: number): number[][] {
  const { slots, misfit, looseness } = input;
  const first = [
    Math.log(unit) + 2.5,
    Math.log(misfit + 1e-3) / 1.5 + 2,
    2 * Math.log((misfit + 1e-3) / (input.firstMisfit + 1e-3)),
    2 * Math.log(input.sampling / 12),
    Math.log(input.redundancy / 15),
    Number(slots.includes(1)),
    ...input.left.map((share) => Math.log((share + 0.01) / (1.01 - share)) / 2),
  ];
  const later = [
    Number(slots.includes(2)),
    Number(slots.includes(3)),
    Number(input.dipoles),
    Number(input.phaseless),
    Number(input.beside),
    2 * Number(!!input.finished),
    Math.log(looseness),
    // About the logarithm of the error that a fitted scale adds.
    Math.log1p((2 * misfit * (looseness - 1)) / Math.sqrt(input.redundancy) / SCALE_SHARES.answer),
  ];
  return [first, later].map((some) => some.map(soften));
}

/** Fills `image`, [y, x, feature], and gives the scale: the unit of the network's output. */
export function writeFeatures(input: UniversalInput, image: Float32Array): number {
  const { size, slots, x, change, moved, strength, undecided, steps } = input;
  const { room, dimness, focus, unseen } = input;
  const nodes = size * size;
  const count = image.length / nodes;
  const scale = Math.hypot(
    typicalMagnitude(steps.subarray(0, x.length)),
    SCALE_SHARES.change * typicalMagnitude(change),
    SCALE_SHARES.answer * strength,
    LEAST_SCALE,
  );
  const [perScale, perStrength] = [1 / scale, 1 / Math.hypot(strength, scale)];
  const [first, later] = sharedFeatures(input, scale * perStrength);
  const places = slots.map((slot) => SLOTS_AT[slot]).filter((place) => place < count);

  image.fill(0);
  for (let row = 0, node = 0; row < size; row++) {
    for (let column = 0; column < size; column++, node++) {
      for (let k = 0, i = node; k < places.length; k++, i += nodes) {
        let at = node * count + places[k];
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
      let at = node * count + 2 * PER_CHANNEL;
      image[at++] = soften(x[node]);
      image[at++] = 1 / (1 + room[node] * perScale);
      image[at++] = soften(dimness[node] / 2);
      image[at++] = 2 * focus[node];
      for (let k = 0; k < first.length; k++) image[at++] = first[k];
      if (count === FORMAT_3.features) continue;
      at += PER_CHANNEL;
      image[at++] = 3 * unseen[node];
      for (let k = 0; k < later.length; k++) image[at++] = later[k];
    }
  }
  return scale;
}
