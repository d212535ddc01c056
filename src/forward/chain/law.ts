// From a material's maps to η and the density at one frequency.
import type { Complex } from '../../numerics/complex.js';
import type { LinearLink } from '../../numerics/links.js';

/** For each map, what one unit of it adds. */
export interface Law {
  eta: Complex[];
  /** To the density, over the background's. Without it, the maps can be moved to a coarser grid. */
  density?: Complex[];
}

/** From [map, y, x] to [y, x, re/im]. */
export function lawLink(law: Complex[], nodes: number): LinearLink {
  return {
    apply(maps) {
      const eta = new Float64Array(2 * nodes);
      law.forEach(([re, im], map) => {
        for (let i = 0, at = map * nodes; i < eta.length; i += 2, at++) {
          eta[i] += re * maps[at];
          eta[i + 1] += im * maps[at];
        }
      });
      return eta;
    },
    adjoint(eta) {
      const maps = new Float64Array(law.length * nodes);
      law.forEach(([re, im], map) => {
        for (let i = 0, at = map * nodes; i < eta.length; i += 2, at++)
          maps[at] = re * eta[i] + im * eta[i + 1];
      });
      return maps;
    },
  };
}
