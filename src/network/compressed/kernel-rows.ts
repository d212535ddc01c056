import type { PolarGrid } from '../equivariant/polar-grid.js';

/** A row of a complex matrix, [column, re/im]. */
export type KernelRows = (row: number) => Float64Array;

/** The back-projection's kernel gain · exp(−iωρ cos t), with the grid's radii ρ across and the angles t down. */
export function kernelRows(
  grid: PolarGrid,
  frequency: number,
  gain: number,
  angleOf: (row: number) => number,
): KernelRows {
  return (row) =>
    new Float64Array(2 * grid.radii).map((_, i) => {
      const radius = grid.firstRadius + (i >> 1) * grid.radiusStep;
      const phase = -2 * Math.PI * frequency * radius * Math.cos(angleOf(row));
      return gain * (i % 2 ? Math.sin(phase) : Math.cos(phase));
    });
}
