import { checkInteger, checkMedium, checkNotNegative, checkNumber } from '../../core/checks.js';
import { rigCounts, sinogramOf } from '../../core/geometry.js';
import type { Medium } from '../../core/types.js';
import { checkMaterial, type MaterialOptions } from '../../forward/materials/index.js';
import { wavelengthsAcross } from '../grid.js';
import { GRID_OPTIONS, type GridOptions, type Method, type OptionSpec } from '../method.js';

export interface WaveformOptions extends GridOptions, Pick<MaterialOptions, 'material'> {
  /** An answer to refine. If it nearly explains the data, it changes only as far as they demand. */
  initial?: Medium;
  /** Bounds on the real part of η. By default it stays above −1, and a permittivity at 1 or more. */
  min?: number;
  max?: number;
  /** A multiple of the default weight, which follows the noise. 0 turns total variation off. */
  totalVariation?: number;
  /** The most iterations on the last group of frequencies, which by default goes on while the fit improves. Each earlier group gets a fifth as many. */
  iterations?: number;
}

/** Sources times the domain's area in square wavelengths, over all frequencies: a minute or two. */
const QUICK_WORK = 2e5;

const bound = (side: string): OptionSpec => ({
  kind: 'number',
  value: 'ETA',
  help: `${side} bound on eta`,
  check: checkNumber,
});

export const fwi: Method<WaveformOptions> = {
  name: 'fwi',
  summary: 'full-waveform inversion',
  fitsData: true,
  options: {
    ...GRID_OPTIONS,
    material: {
      kind: 'name',
      value: 'NAME',
      help: 'contrast (default), conductor, dielectric for tissue over a wide band, or acoustic for density too',
      check: checkMaterial,
    },
    initial: {
      kind: 'medium',
      value: 'FILE',
      help: 'a medium from which to start',
      check: (_, medium: Medium) => checkMedium(medium),
    },
    min: bound('lower'),
    max: bound('upper'),
    totalVariation: {
      kind: 'number',
      value: 'WEIGHT',
      help: 'multiple of the default penalty; 0 for none',
      check: checkNotNegative,
    },
    iterations: {
      kind: 'count',
      value: 'N',
      help: 'most iterations on the last group of frequencies',
      check: (name, value: number) => checkInteger(name, value, 1),
    },
  },
  declines({ measurement }) {
    const solves = rigCounts(measurement.rig).sources * measurement.frequencies.length;
    return (
      sinogramOf(measurement) &&
      solves * wavelengthsAcross(measurement) ** 2 >= QUICK_WORK &&
      'Waveform inversion would take minutes on a sinogram this large.'
    );
  },
  run: async (...given) => (await import('./index.js')).runWaveformInversion(...given),
};

/** The same from other starts. It gives its `start` back unless it finds a better answer. */
export const restarts: Method<WaveformOptions> = {
  ...fwi,
  run: async (...given) => (await import('./restarts.js')).runRestarts(...given),
};
