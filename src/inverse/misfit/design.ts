// The choices that shape a misfit, and those that waveform inversion makes.
import { nodesAcross } from '../grid.js';
import type { DataBand } from './bands.js';
import { nearEcho, pairWeights } from './pair-weights.js';

export interface Design {
  /** The medium's. */
  size: number;
  /** [source, receiver] */
  weightsOf(band: DataBand): Float64Array;
  /** Of the grid on which the band is solved. It is at most the medium's. */
  sizeOf(band: DataBand): number;
}

/** Echoes carry the finest detail, so they keep this weight where the sine would drop them. */
const ECHO_WEIGHT = 0.5;
const LEAST_WEIGHT = 0.02;
const COARSEST_SIZE = 32;
/** A grid that is not this much smaller saves too little to be worth its error. */
const WORTH_COARSENING = 0.9;

/**
 * Pairs in line with each other sample the medium's spectrum far more densely than pairs at right angles.
 * Weighting by the sine evens that out, which cuts the iterations several times over.
 */
const sineWeight = (angle: number, count: number): number =>
  Math.abs(Math.sin(angle)) + Math.max(1 / count, LEAST_WEIGHT) + ECHO_WEIGHT * nearEcho(angle);

/**
 * Each of `bands` counts alike, and the empty medium has a misfit of 1. With `coarseSampling` nodes a wavelength
 * at the highest frequency, lower ones are solved on coarser grids that have at least as many.
 */
export function waveformDesign(
  bands: DataBand[],
  { size, coarseSampling = Infinity }: Grids,
): Design {
  return {
    size,
    weightsOf: (band) =>
      pairWeights(
        { ...band, measured: band.reliability ?? band.measured },
        sineWeight,
        1 / bands.length,
      ),
    sizeOf({ omega }) {
      const nodes = nodesAcross(omega / (2 * Math.PI), coarseSampling);
      const coarse = Math.max(Math.ceil(nodes) + 1, COARSEST_SIZE);
      return coarse < WORTH_COARSENING * size ? coarse : size;
    },
  };
}

export interface Grids {
  size: number;
  coarseSampling?: number;
}
