// Every reason to doubt an answer.
import { fadingWaves, lossyBath } from './bath.js';
import type { Cause } from './cause.js';
import { gain, timeConvention } from './convention.js';
import { fewDirections, limitedView } from './coverage.js';
import { skippedCycle, thickObject } from './cycle.js';
import { loneFrequency, noisyFrequency, unfitFrequency } from './frequency.js';
import { absorbingObject, belowVacuum, density, dispersion, polarization } from './material.js';
import { metal } from './metal.js';
import { approximation, fewIterations, overfit, unexplained } from './method.js';
import { antennaOrder, notReciprocal, unequalGains } from './reciprocity.js';
import { antennaGains, guessedSource, uncertainPlace, unknownSource, weakObject } from './scale.js';
import { outsideDomain } from './surroundings.js';
import { directWave, noPhase, totalFields } from './total-fields.js';

/**
 * Each code warns of its first cause that holds, and the gravest code comes first. The causes that need
 * trials are weighed against each other, at the place of the first. The quickest of them come first.
 */
export const CAUSES: Cause[] = [
  noisyFrequency,
  noPhase,
  totalFields,
  fadingWaves,
  directWave,
  uncertainPlace,
  metal,
  loneFrequency,
  unfitFrequency,
  timeConvention,
  antennaGains,
  polarization,
  absorbingObject,
  belowVacuum,
  outsideDomain,
  density,
  dispersion,
  unknownSource,
  lossyBath,
  fewIterations,
  skippedCycle,
  unexplained,
  approximation,
  unequalGains,
  antennaOrder,
  notReciprocal,
  thickObject,
  overfit,
  gain,
  weakObject,
  guessedSource,
  fewDirections,
  limitedView,
];
