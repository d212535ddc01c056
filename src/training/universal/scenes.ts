// A rig, an object and a flawed measurement of it, all drawn at random.
import { logUniform, type Random } from '../../core/random.js';
import type { Measurement, Medium, RigMeasurement } from '../../core/types.js';
import { wavenumberOf } from '../../forward/background.js';
import { addNoise } from '../../forward/index.js';
import type { MaterialName } from '../../forward/materials/index.js';
import { dataOf } from '../../measurement/known.js';
import { bandLimited, cellAverages, fineSize } from '../../media/off-grid.js';
import { longestExtraPath } from '../../numerics/delay.js';
import { addScaled, combined, largestMagnitude } from '../../numerics/vectors.js';
import { chance, choose } from './chance.js';
import { drawFlaws, type Flaws, trueRig, withFactors } from './flaws.js';
import { type Kind, KINDS, type Setting } from './kinds.js';
import { drawLoss, drawObject } from './objects.js';
import { type DrawnRig, drawRig } from './rigs.js';

export interface Scene<M extends Measurement = Measurement> {
  medium: Medium;
  measurement: M;
  /** What its user would know of the object. */
  options: { size: number; absorbing: boolean; min?: number; material?: MaterialName };
}

export interface SceneOptions {
  kind?: Kind;
  size?: number;
  flaws?: Flaws;
  /** The data come from a grid of twice the resolution, and not from the object's band-limited form. */
  finerGrid?: boolean;
}

const LEAST_NODES_A_WAVELENGTH = 5.5;
const MOST_NEGATIVE = -0.75;
const EMPTY_SHARE = 0.05;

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

/** On the fine grid of `size`. */
function drawSetting(kind: Kind, size: number, flaws: Flaws, random: Random): Setting {
  const organic = chance(0.22, random);
  const sampling = kind.sampling
    ? logUniform(...kind.sampling, random)
    : organic
      ? random.uniform(6, 11)
      : logUniform(8, chance(0.3, random) ? 48 : 20, random);
  const lossy = chance(kind.lossy ?? 0.13, random);
  const drawn = (kind.rig ?? drawRig)((size - 1) / sampling, lossy, random);

  const fine = fineSize(size);
  const sign = chance(lossy ? 0.4 : 0.12, random) ? -1 : 1;
  const image =
    kind.objects && chance(kind.objects[1], random)
      ? kind.objects[0](fine, random)
      : drawObject(fine, random, organic);
  const peak = largestMagnitude(image);
  const shape = image.map((value) => value && (sign * value) / peak);
  const strength = drawStrength(shape, fine, drawn, sampling, random);
  const object: Medium = { size: fine, eta: shape.map((value) => strength * value) };
  if (lossy || chance(0.14, random)) {
    const [re, im] = wavenumberOf(drawn.rig, drawn.frequencies[0]);
    // An object may absorb less than a lossy background does.
    const share =
      lossy && chance(0.6, random)
        ? (-random.uniform(0.3, 1.6) * im) / re
        : strength * logUniform(0.03, 1, random);
    object.etaImag = drawLoss(shape, random).map(
      (loss, i) => share * loss * (share < 0 ? Math.min(1, 1 + object.eta[i]) : 1),
    );
  }
  const plain = { ...drawn, object, asBuilt: trueRig(drawn, flaws, random) };
  return kind.setting?.(plain, random) ?? plain;
}

export async function drawScene(
  random: Random,
  given: SceneOptions = {},
): Promise<Scene<RigMeasurement>> {
  const {
    kind = KINDS.plain as Kind,
    // A network learns more from many small scenes than from few large ones.
    size = choose(random, [65, 40], [29, 56], [6, 96]),
    flaws = drawFlaws(random),
    finerGrid,
  } = given;
  const setting = drawSetting(kind, size, flaws, random);
  const { rig, frequencies, measured, asBuilt, object, material } = setting;
  const acquisition = { rig, frequencies, measured };
  const measure = (medium: Medium): Promise<Float32Array> =>
    dataOf(bandLimited(medium, finerGrid ? 2 * size - 1 : size), { ...acquisition, rig: asBuilt });

  // Beside a known medium, the flaws and the noise are shares of the change.
  const exact = await measure(object);
  if (setting.known) addScaled(exact, -1, await measure(setting.known));
  const clean = { ...acquisition, data: withFactors(exact, setting, flaws, random) };
  const noisy = addNoise(clean, {
    level: logUniform(0.002, 0.3, random),
    seed: random.integer(0, 1e9),
  });
  const medium = cellAverages(object, size);
  if (!finerGrid && kind === KINDS.plain && chance(EMPTY_SHARE, random)) {
    noisy.data = combined(noisy.data, -1, clean.data);
    for (const image of [medium.eta, medium.etaImag]) image?.fill(0);
  }
  const measurement = kind.record?.(noisy, random) ?? (noisy as RigMeasurement);
  if (setting.known) {
    measurement.known = cellAverages(setting.known, size);
    addScaled(measurement.data, 1, await dataOf(measurement.known, acquisition));
  }
  const positive = medium.eta.every((value) => value >= 0) && chance(0.5, random);
  const options = { size, absorbing: !!object.etaImag, ...(material && { material }) };
  return { medium, measurement, options: { ...options, ...(positive && { min: 0 }) } };
}
