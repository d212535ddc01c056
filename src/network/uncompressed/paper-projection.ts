// The paper's back-projection on our kernels. As Im Λ = Re(−iΛ), each of its terms is the real part of a
// complex one, so the O(n³) op runs it once its two factors are taken to angular modes.
import { createBackProjection } from '../equivariant/back-projection.js';
import type { Projection } from '../equivariant/projection.js';
import { constant } from '../ops/constant.js';
import { createMatMul } from '../ops/matrix-product.js';
import * as tf from '../tf.js';
import type { Problem } from '../types.js';
import { paperDesign, type PaperProjectionSettings, weightName } from './paper-design.js';

/** [mode · re/im, j] of exp(i(mode · θ_j + phase)), modes from −⌊n / 2⌋. */
function modeMatrix(n: number, phase: number): Float32Array {
  return Float32Array.from({ length: 2 * n * n }, (_, index) => {
    const row = Math.floor(index / n);
    const angle = (2 * Math.PI * ((row >> 1) - (n >> 1)) * (index % n)) / n + phase;
    return row % 2 ? Math.sin(angle) : Math.cos(angle);
  });
}

const LETTERS = ['C', 'S', 'O1', 'O2', 'O3', 'O4', 'P1', 'P2', 'P3', 'P4'];

export function paperProjection(problem: Problem, settings: PaperProjectionSettings): Projection {
  const [{ angles: n, frequencies }, { columnScales }] = [problem, settings];
  const design = paperDesign(problem, settings);
  const terms = columnScales ? 4 : 2;
  return {
    ...design,
    async build() {
      const matMul = await createMatMul();
      const project = await createBackProjection({
        angles: n,
        polarAngles: n,
        radii: n,
        modeCounts: frequencies.map(() => n),
        terms,
        parts: 1,
        weight: design.weighting,
      });
      const matrices = [modeMatrix(n, 0), modeMatrix(n, -Math.PI / 2)].map((values) =>
        constant(() => tf.tensor2d(values, [2 * n, n])),
      );
      return (data, weights) => {
        const [toModes, toModesTimesMinusI] = matrices.map((matrix) => matrix());
        const factors = frequencies.flatMap((_, f) => {
          const [c, s, o1, o2, o3, o4, p1, p2, p3, p4] = LETTERS.map(
            (letter) => weights[weightName(f, letter)],
          );
          const real = matMul(toModes, tf.stack([tf.mul(o1, c), tf.mul(o2, s)]));
          const imaginary = matMul(toModesTimesMinusI, tf.stack([tf.mul(o4, s), tf.mul(o3, c)]));
          // Terms that share their right factor are summed first.
          if (!columnScales) return [tf.add(real, imaginary), matMul(toModes, tf.stack([c, s]))];
          const right = [tf.mul(p1, c), tf.mul(p2, s), tf.mul(p4, c), tf.mul(p3, s)];
          return [tf.concat([real, imaginary]), matMul(toModes, tf.stack(right))];
        });
        return project(
          data,
          factors.map((factor) => tf.reshape(factor, [terms, n, 2, n])),
        );
      };
    },
  };
}
