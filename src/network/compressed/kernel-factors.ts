// The factors of the back-projection's kernel, from which a chain starts.
import { compress, type Compression } from '../../butterfly/compress.js';
import type { Tree } from '../../butterfly/tree.js';
import type { PolarGrid } from '../equivariant/polar-grid.js';

/** gain · exp(−iωρ cos t), with the grid's radii ρ across and the angles t down. */
export interface Kernel {
  grid: PolarGrid;
  frequency: number;
  gain: number;
  angleOf(row: number): number;
}

export function compressKernel(
  tree: Tree,
  { grid, frequency, gain, angleOf }: Kernel,
  rank: number,
): Compression {
  const readRow = (row: number): Float64Array =>
    new Float64Array(2 * grid.radii).map((_, i) => {
      const radius = grid.firstRadius + (i >> 1) * grid.radiusStep;
      const phase = -2 * Math.PI * frequency * radius * Math.cos(angleOf(row));
      return gain * (i % 2 ? Math.sin(phase) : Math.cos(phase));
    });
  return compress(tree, readRow, { rank });
}
