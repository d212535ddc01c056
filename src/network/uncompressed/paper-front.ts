// The paper's back-projection. With Λ_j the data shifted by j on both axes,
//   α[j] = O₁(C ⊙ Re Λ_j C) + O₂(S ⊙ Re Λ_j S) + O₃(C ⊙ Im Λ_j S) + O₄(S ⊙ Im Λ_j C).
// That is the real part of two complex terms, (O₁C − iO₄S, C) and (O₂S − iO₃C, S), so the O(n³)
// stage runs it once those factors are taken to angular modes.
import { glorot } from '../initializers.js';
import { createBackProjection } from '../ops/back-projection.js';
import { createMatMul } from '../ops/matrix-product.js';
import type { PolarGrid } from '../ops/polar-grid.js';
import * as tf from '../tf.js';
import type { Problem } from '../types.js';
import type { Front } from './front.js';

export function paperGrid(n: number): PolarGrid {
  return { angles: n, radii: n, firstRadius: 0, radiusStep: 0.5 / n, interpolation: 'quadratic' };
}

/** [mode · re/im, j] of exp(i(mode · θ_j + phase)), modes from −⌊n / 2⌋. */
function modeMatrix(n: number, phase: number): Float32Array {
  return Float32Array.from({ length: 2 * n * n }, (_, index) => {
    const row = Math.floor(index / n);
    const angle = (2 * Math.PI * ((row >> 1) - (n >> 1)) * (index % n)) / n + phase;
    return row % 2 ? Math.sin(angle) : Math.cos(angle);
  });
}

export function paperFront({ angles: n, frequencies }: Problem): Front {
  const nameOf = (f: number, weight: string): string => `projection/${f}/${weight}`;
  const ROWS = ['O1', 'O2', 'O3', 'O4'];
  return {
    grid: paperGrid(n),
    channels: frequencies.length,
    parameters: frequencies.flatMap((_, f) => [
      ...['C', 'S'].map((matrix) => glorot(nameOf(f, matrix), [n, n])),
      ...ROWS.map((row) => glorot(nameOf(f, row), [n, 1])),
    ]),
    async build() {
      const matMul = await createMatMul();
      const project = await createBackProjection({
        angles: n,
        polarAngles: n,
        radii: n,
        modeCounts: frequencies.map(() => n),
        terms: 2,
        parts: 1,
        weight: new Float32Array(n).fill(1),
      });
      const matrices = [modeMatrix(n, 0), modeMatrix(n, -Math.PI / 2)];
      return (data, weights) => {
        const [toModes, toModesTimesMinusI] = matrices.map((values) =>
          tf.tensor2d(values, [2 * n, n]),
        );
        const factors = frequencies.flatMap((_, f) => {
          const [c, s, o1, o2, o3, o4] = ['C', 'S', ...ROWS].map(
            (weight) => weights[nameOf(f, weight)],
          );
          const real = matMul(toModes, tf.stack([tf.mul(o1, c), tf.mul(o2, s)]));
          const imaginary = matMul(toModesTimesMinusI, tf.stack([tf.mul(o4, s), tf.mul(o3, c)]));
          return [tf.add(real, imaginary), matMul(toModes, tf.stack([c, s]))];
        });
        return project(
          data,
          factors.map((factor) => tf.reshape(factor, [2, n, 2, n])),
        );
      };
    },
  };
}
