// The kinds of measurement from which the cascade for every rig learns. Each says how it departs from a plain one.
import { logUniform, type Random } from '../../core/random.js';
import type { Medium, Rig, RigMeasurement } from '../../core/types.js';
import type { MaterialName } from '../../forward/materials/index.js';
import { incidentData } from '../../measurement/incident.js';
import { rephased } from '../../measurement/phaseless.js';
import type { Family } from '../../media/grid.js';
import { multiplyInPlace } from '../../numerics/complex-vectors.js';
import { polar } from '../../numerics/complex.js';
import { combined, largestMagnitude } from '../../numerics/vectors.js';
import { chance, choose } from './chance.js';
import { NO_FLAWS, withFactors } from './flaws.js';
import { inLiquid, withDensity } from './materials.js';
import { drawBeds, drawHost, drawSpots, fromFamily } from './objects.js';
import {
  around,
  drawMicroscope,
  type DrawnRig,
  drawRig,
  fromFewSides,
  inVessel,
  type Layout,
  suchThat,
} from './rigs.js';

/** What is to be simulated. The objects are on a fine grid. */
export interface Setting extends DrawnRig {
  asBuilt: Rig;
  object: Medium;
  /** What was there before. */
  known?: Medium;
  material?: MaterialName;
}

export interface Kind {
  /** Its weight among the training's scenes. */
  weight: number;
  /** The chance of a lossy bath. */
  lossy?: number;
  /** The range of the nodes a wavelength. */
  sampling?: [number, number];
  rig?(waves: number, lossy: boolean, random: Random): DrawnRig;
  /** Its own objects, and their share of its scenes. */
  objects?: [Family, number];
  setting?(plain: Setting, random: Random): Setting;
  /** What the instrument keeps of the noisy data. */
  record?(measurement: RigMeasurement & DrawnRig, random: Random): RigMeasurement;
}

const laidOut =
  (layout: Layout): Kind['rig'] =>
  (waves, lossy, random) =>
    drawRig(waves, lossy, random, layout);

const atPoints = laidOut(suchThat(around, ({ receivers }) => receivers.kind === 'point'));

const textured = fromFamily('textured');

const withUnknownFactors: Kind['record'] = (measurement, random) => {
  const { data, frequencies } = measurement;
  const calibrate = choose<'source' | 'antennas'>(random, [2, 'source'], [1, 'antennas']);
  const gained = (values: Float32Array, most: number): Float32Array => {
    const gain = calibrate === 'antennas' ? random.uniform(0, 0.3) : 0;
    const result = withFactors(values, measurement, { ...NO_FLAWS, gain }, random);
    const length = data.length / frequencies.length;
    for (let at = 0; at < data.length; at += length) {
      const factor = polar(Math.exp(random.uniform(-most, most)), 2 * random.uniform(-most, most));
      multiplyInPlace(result.subarray(at, at + length), factor);
    }
    return result;
  };
  if (chance(0.6, random)) return { ...measurement, calibrate, data: gained(data, Math.PI / 2) };
  // Total fields come under a first guess at their factors.
  const incident = incidentData(measurement);
  const total = gained(combined(data, 1, incident), 0.05);
  return { ...measurement, calibrate, fromTotal: true, data: combined(total, -1, incident) };
};

const withChange: Kind['setting'] = (plain, random) => {
  const { object: known } = plain;
  const peak = largestMagnitude(known.eta) * logUniform(0.03, 0.6, random);
  const rise = chance(0.7, random) ? peak : -Math.min(peak, 0.15);
  const eta = combined(known.eta, rise, drawSpots(known.size, random));
  return { ...plain, known, object: { ...known, eta } };
};

export const KINDS = {
  plain: { weight: 36 },
  textured: { weight: 13, objects: [textured, 1] },
  te: {
    weight: 8,
    objects: [textured, 0.15],
    setting: ({ rig, asBuilt, ...rest }) => ({
      ...rest,
      rig: { ...rig, polarization: 'TE' },
      asBuilt: { ...asBuilt, polarization: 'TE' },
    }),
  },
  magnitudes: {
    weight: 6,
    rig: atPoints,
    objects: [textured, 0.15],
    record: (measurement) => ({
      ...measurement,
      phaseless: true,
      data: rephased(measurement.data, incidentData(measurement)),
    }),
  },
  factors: { weight: 9, rig: atPoints, objects: [textured, 0.15], record: withUnknownFactors },
  dielectric: {
    weight: 12,
    lossy: 1,
    sampling: [11, 26],
    rig: (waves, lossy, random) =>
      drawRig(waves, lossy, random, chance(0.35, random) ? inVessel : around),
    // A tumour in fat lies far to the other side of the liquid.
    objects: [drawHost(-8), 0.5],
    setting: inLiquid,
  },
  acoustic: { weight: 9, objects: [textured, 0.15], setting: withDensity },
  sinogram: {
    weight: 6,
    lossy: 0,
    sampling: [5.8, 9],
    rig: drawMicroscope,
    objects: [textured, 0.3],
  },
  vessel: { weight: 3, lossy: 0.6, rig: laidOut(inVessel), objects: [textured, 0.15] },
  'limited view': { weight: 7, rig: laidOut(fromFewSides), objects: [drawBeds, 0.45] },
  change: { weight: 2, setting: withChange },
} satisfies Record<string, Kind>;

export const drawKind = (random: Random): Kind =>
  choose<Kind>(random, ...Object.values(KINDS).map((kind): [number, Kind] => [kind.weight, kind]));
