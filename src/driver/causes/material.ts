// An object whose physics is not that which was assumed.
import type { RigMeasurement } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { isElectric } from '../../forward/background.js';
import { advise, PENALTY, type TriedCause } from './cause.js';

const BELOW_VACUUM = { min: -0.99 };

const isAcoustic = ({ rig }: RigMeasurement): boolean => !!rig.domain?.unit && !isElectric(rig);

const otherPolarization = (measurement: RigMeasurement): 'TE' | 'TM' =>
  measurement.rig.polarization === 'TE' ? 'TM' : 'TE';

export const absorbingObject: TriedCause = {
  id: 'absorbing-object',
  suppose: (measurement, { medium }) =>
    !medium.etaImag && [{ measurement, options: { absorbing: true } }],
  penalty: PENALTY.map,
  explain: () => advise('The object seems to absorb.', { absorbing: true }),
};

export const polarization: TriedCause = {
  id: 'polarization',
  suppose: (recorded) =>
    !isAcoustic(recorded) && [
      {
        measurement: {
          ...recorded,
          rig: { ...recorded.rig, polarization: otherPolarization(recorded) },
        },
      },
    ],
  penalty: PENALTY.nothing,
  hides: true,
  explain: (_, { measurement }) => {
    const polarization = otherPolarization(measurement);
    return {
      words: `The data seem to be of the other polarization. Give "polarization": "${polarization}" in ${optionName('rig')}.`,
      remedy: { rig: { ...measurement.rig, polarization } },
    };
  },
};

export const dispersion: TriedCause = {
  id: 'dispersion',
  suppose: (measurement, { medium }) =>
    !medium.referenceFrequency &&
    measurement.frequencies.length > 1 &&
    isElectric(measurement.rig) && [
      { measurement, options: { material: 'dielectric', absorbing: true } },
    ],
  penalty: PENALTY.map,
  hides: true,
  explain: () =>
    advise(
      "The object's contrast seems to vary with frequency, as that of tissue or a conductor does.",
      { material: 'dielectric' },
    ),
};

export const density: TriedCause = {
  id: 'density',
  suppose: (measurement, { medium }) =>
    !medium.density &&
    isAcoustic(measurement) && [{ measurement, options: { material: 'acoustic' } }],
  penalty: PENALTY.map,
  hides: true,
  explain: () =>
    advise("The object's density seems to vary, which draws false rims.", {
      material: 'acoustic',
    }),
};

export const belowVacuum: TriedCause = {
  id: 'below-vacuum',
  suppose: (measurement, { min }) =>
    min === undefined && isElectric(measurement.rig) && [{ measurement, options: BELOW_VACUUM }],
  penalty: PENALTY.map,
  explain: () =>
    advise(
      "The object seems to have a permittivity below 1, or the background's is higher than the rig says.",
      BELOW_VACUUM,
    ),
};
