// The weights and grids with which cascades see the data. Stored models have learnt them, so they never change,
// whatever becomes of waveform inversion's.
import type { DataBand } from '../../inverse/misfit/bands.js';
import type { Design } from '../../inverse/misfit/design.js';
import { pairWeights } from '../../inverse/misfit/pair-weights.js';

/** Nodes a side on which a lossy background's illumination is read. */
export const LATTICE = 128;

export const weightAt = (angle: number, count: number): number =>
  Math.abs(Math.sin(angle)) + Math.max(1 / count, 0.02) + 0.5 * Math.cos(angle / 2) ** 8;

/** `sampling` is the nodes a wavelength at the highest frequency. */
export function cascadeDesign(size: number, sampling: number): Design {
  return {
    size,
    // Those for data of equal strength at every pair, so that they suit every sample.
    weightsOf: (band: DataBand) =>
      pairWeights({ ...band, change: band.data.map(() => 1) }, weightAt, 1),
    sizeOf({ omega }) {
      const waves = omega / (2 * Math.PI);
      const nodes = Math.max(sampling * waves, 12 * Math.min(waves, 16));
      const coarse = Math.max(Math.ceil(nodes) + 1, 32);
      return coarse < 0.9 * size ? coarse : size;
    },
  };
}
