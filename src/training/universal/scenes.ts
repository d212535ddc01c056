// A rig, an object and a flawed measurement of it, all drawn at random.
import { logUniform, type Random } from '../../core/random.js';
import type { Measurement, Medium } from '../../core/types.js';
import { wavenumberOf } from '../../forward/background.js';
import { addNoise, simulate } from '../../forward/index.js';
import { bandLimited, cellAverages, fineSize } from '../../media/off-grid.js';
import { longestExtraPath } from '../../numerics/delay.js';
import { chance, choose } from './chance.js';
import { drawFlaws, type Flaws, trueRig, withFactors } from './flaws.js';
import { drawLoss, drawObject } from './objects.js';
import { type DrawnRig, drawRig } from './rigs.js';

export interface Scene {
  medium: Medium;
  measurement: Measurement;
  /** What its user would know of the object. */
  options: { size: number; absorbing: boolean; min?: number };
}

export interface SceneOptions {
  size?: number;
  flaws?: Flaws;
  /** The data come from a grid of twice the resolution, and not from the object's band-limited form. */
  finerGrid?: boolean;
}

const LEAST_NODES_A_WAVELENGTH = 5.5;
const MOST_NEGATIVE = -0.75;
const EMPTY_SHARE = 0.02;

/** As strong as a drawn delay allows, at most. */
export function drawStrength(
  shape: Float32Array,
  size: number,
  { frequencies }: Pick<DrawnRig, 'frequencies'>,
  sampling: number,
  random: Random,
): number {
  const lowest = shape.reduce((a, b) => Math.min(a, b), 0);
  const most = Math.min(
    (sampling / LEAST_NODES_A_WAVELENGTH) ** 2 - 1,
    lowest < 0 ? MOST_NEGATIVE / lowest : Infinity,
  );
  let strength = Math.min(most, Math.max(logUniform(0.02, 4, random), logUniform(0.02, 4, random)));
  const path = random.uniform(1.5, 3.8) / (2 * Math.PI * frequencies[0]);
  while (
    longestExtraPath(
      shape.map((value) => strength * value),
      size,
    ) > path
  )
    strength *= 0.8;
  return strength;
}

export async function drawScene(random: Random, given: SceneOptions = {}): Promise<Scene> {
  const {
    size = choose(random, [5, 48], [4, 64], [1, 96]),
    flaws = drawFlaws(random),
    finerGrid,
  } = given;
  const organic = chance(0.22, random);
  const sampling = organic
    ? random.uniform(6, 11)
    : logUniform(8, chance(0.3, random) ? 48 : 20, random);
  const lossy = chance(0.13, random);
  const drawn = drawRig((size - 1) / sampling, lossy, random);
  const { rig, frequencies, measured } = drawn;

  const fine = fineSize(size);
  const sign = chance(lossy ? 0.4 : 0.12, random) ? -1 : 1;
  const shape = drawObject(fine, random, organic).map((value) => value && sign * value);
  const strength = drawStrength(shape, fine, drawn, sampling, random);
  const absorbing = lossy || chance(0.14, random);
  const object: Medium = { size: fine, eta: shape.map((value) => strength * value) };
  if (absorbing) {
    const [re, im] = wavenumberOf(rig, frequencies[0]);
    // An object may absorb less than a lossy background does.
    const share =
      lossy && chance(0.6, random)
        ? (-random.uniform(0.3, 1.6) * im) / re
        : strength * logUniform(0.03, 1, random);
    object.etaImag = drawLoss(shape, random).map(
      (loss, i) => share * loss * (share < 0 ? Math.min(1, 1 + object.eta[i]) : 1),
    );
  }

  const simulated = await simulate(bandLimited(object, finerGrid ? 2 * size - 1 : size), {
    rig: trueRig(drawn, flaws, random),
    frequencies,
    measured,
    onWarning() {},
  });
  const clean = {
    rig,
    frequencies,
    measured,
    data: withFactors(simulated.data, drawn, flaws, random),
  };
  const measurement = addNoise(clean, {
    level: logUniform(0.002, 0.3, random),
    seed: random.integer(0, 1e9),
  });
  const medium = cellAverages(object, size);
  if (!finerGrid && chance(EMPTY_SHARE, random)) {
    measurement.data = measurement.data.map((value, i) => value - clean.data[i]);
    for (const image of [medium.eta, medium.etaImag]) image?.fill(0);
  }
  const positive = medium.eta.every((value) => value >= 0) && chance(0.5, random);
  return { medium, measurement, options: { size, absorbing, ...(positive && { min: 0 }) } };
}
