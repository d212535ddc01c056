// The default back-projection. Its weights are the kernel's angular modes, which start from physics:
// (∓i)^m J_m(ωρ) for sources and receivers, so the untrained layer is filtered back-propagation.
import { besselJ } from '../../numerics/bessel.js';
import type { Parameter } from '../architecture.js';
import { type PolarGrid, unaliasedGrid } from '../equivariant/polar-grid.js';
import type { Design } from '../equivariant/projection.js';
import { angularWeight } from '../equivariant/weighting.js';
import type { Problem } from '../types.js';

export interface ModalSettings {
  grid: PolarGrid;
  /** For each frequency, an odd number of modes centred on 0. */
  modeCounts: number[];
}

export function configureModalProjection(problem: Problem): ModalSettings {
  const modeCounts = problem.frequencies.map((frequency) => {
    // J_m(x) is negligible once m passes x by a few times ∛x.
    const edge = Math.PI * frequency;
    return (
      2 *
        Math.min(Math.ceil(edge + 2 * Math.cbrt(edge) + 2), Math.floor((problem.angles - 1) / 2)) +
      1
    );
  });
  return { grid: unaliasedGrid(problem), modeCounts };
}

/** [modes, re/im, radii] of gain · (sign · i)^m J_m(ωρ), which is even in m. */
function besselModes(
  modes: number,
  omega: number,
  grid: PolarGrid,
  sign: 1 | -1,
  gain: number,
): Float32Array {
  const highest = (modes - 1) / 2;
  const values = new Float32Array(modes * 2 * grid.radii);
  for (let i = 0; i < grid.radii; i++) {
    const radius = grid.firstRadius + i * grid.radiusStep;
    const j = besselJ(highest, omega * Math.abs(radius));
    for (let index = 0; index < modes; index++) {
      const m = Math.abs(index - highest);
      const phase = (m % 4 < 2 ? 1 : -1) * (radius < 0 ? -sign : sign) ** m;
      values[(2 * index + (m % 2)) * grid.radii + i] = gain * phase * j[m];
    }
  }
  return values;
}

/** Its parameters are a, then b, of each frequency. */
export function modalDesign(
  { angles, frequencies }: Problem,
  { grid, modeCounts }: ModalSettings,
): Design {
  const parameters = frequencies.flatMap((frequency, f) =>
    (['source', 'receiver'] as const).map((side): Parameter => {
      const omega = 2 * Math.PI * frequency;
      return {
        name: `projection/${f}/${side}`,
        shape: [1, modeCounts[f], 2, grid.radii],
        // By Parseval's theorem a total gain of ω takes data of unit variance to an image of about that.
        initialize: () =>
          besselModes(modeCounts[f], omega, grid, side === 'source' ? -1 : 1, Math.sqrt(omega)),
        rate: 0.1,
      };
    }),
  );
  return { grid, channels: 2 * frequencies.length, parameters, weighting: angularWeight(angles) };
}
