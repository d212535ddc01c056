// An object whose physics is not that which was assumed.
import type { RigMeasurement } from '../../core/types.js';
import { isElectric } from '../../forward/background.js';
import { PENALTY, type TriedCause } from './cause.js';

const isAcoustic = ({ rig }: RigMeasurement): boolean => !!rig.domain?.unit && !isElectric(rig);

export const absorbingObject: TriedCause = {
  id: 'absorbing-object',
  words: 'The object seems to absorb.',
  suppose: ({ medium }) => !medium.etaImag && { absorbing: true },
  penalty: PENALTY.map,
};

export const polarization: TriedCause = {
  id: 'polarization',
  words: 'The data seem to be of the other polarization.',
  suppose: ({ measurement }) =>
    !isAcoustic(measurement) && {
      polarization: measurement.rig.polarization === 'TE' ? 'TM' : 'TE',
    },
  penalty: PENALTY.nothing,
  hides: true,
};

export const dispersion: TriedCause = {
  id: 'dispersion',
  words:
    "The object's contrast seems to vary with frequency, as that of tissue or a conductor does.",
  suppose: ({ measurement, medium }) =>
    !medium.referenceFrequency &&
    measurement.frequencies.length > 1 &&
    isElectric(measurement.rig) && { material: 'dielectric' },
  penalty: PENALTY.map,
  rivals: ['absorbing-object'],
  hides: true,
};

export const density: TriedCause = {
  id: 'density',
  words: "The object's density seems to vary.",
  suppose: ({ measurement, medium }) =>
    !medium.density && isAcoustic(measurement) && { material: 'acoustic' },
  penalty: PENALTY.map,
  hides: true,
};

export const belowVacuum: TriedCause = {
  id: 'below-vacuum',
  words:
    "The object seems to have a permittivity below 1, or the background's is higher than the rig says.",
  suppose: ({ measurement }, { min }) =>
    min === undefined && isElectric(measurement.rig) && { min: -0.99 },
  penalty: PENALTY.map,
};
