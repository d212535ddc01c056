// An object whose physics is not that which was assumed.
import type { RigMeasurement } from '../../core/types.js';
import { isElectric } from '../../forward/background.js';
import { type MaterialName, materialNameOf } from '../../forward/materials/index.js';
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

const mayDisperse = ({ frequencies, rig }: RigMeasurement): boolean =>
  frequencies.length > 1 && isElectric(rig);

export const dispersion: TriedCause = {
  id: 'dispersion',
  words:
    "The object's contrast seems to vary with frequency, as that of tissue or a conductor does.",
  suppose: ({ measurement, medium }) =>
    materialNameOf(medium) !== 'dielectric' &&
    mayDisperse(measurement) && { material: 'dielectric' },
  // A plain conductor is the simpler, and is taken unless the further maps gain much.
  async explore({ medium }, run) {
    const tried = (material: MaterialName) => run([{ cause: dispersion, options: { material } }]);
    const plain = medium.referenceFrequency ? undefined : await tried('conductor');
    const full = await tried('dielectric');
    return [plain && !(full && PENALTY.map * full.excess < plain.excess) ? plain : full];
  },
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
