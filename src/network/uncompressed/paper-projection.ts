// The paper's back-projection. With Λ_j the data shifted by j on both axes,
//   α[j] = O₁(C ⊙ Re Λ_j P₁C) + O₂(S ⊙ Re Λ_j P₂S) + O₃(C ⊙ Im Λ_j P₃S) + O₄(S ⊙ Im Λ_j P₄C).
// The diagonal P scale the data's columns; the paper's counts of weights have them, and its text does
// not. As Im Λ = Re(−iΛ), each term is the real part of a complex one, so the O(n³) stage runs it once
// its two factors are taken to angular modes.
import { createBackProjection } from '../equivariant/back-projection.js';
import { paperGrid } from '../equivariant/polar-grid.js';
import type { Projection } from '../equivariant/projection.js';
import { glorot } from '../initializers.js';
import { createMatMul } from '../ops/matrix-product.js';
import * as tf from '../tf.js';
import type { Problem } from '../types.js';

/** [mode · re/im, j] of exp(i(mode · θ_j + phase)), modes from −⌊n / 2⌋. */
function modeMatrix(n: number, phase: number): Float32Array {
  return Float32Array.from({ length: 2 * n * n }, (_, index) => {
    const row = Math.floor(index / n);
    const angle = (2 * Math.PI * ((row >> 1) - (n >> 1)) * (index % n)) / n + phase;
    return row % 2 ? Math.sin(angle) : Math.cos(angle);
  });
}

export interface PaperProjectionSettings {
  /** Without them every P is the identity, as in models of format 1. */
  columnScales?: true;
  /** Multiplies the data. */
  gain?: number;
}

/**
 * The paper's schedule moves no weight by more than 0.4 in all, which is too little to wear away
 * Glorot's start. So that start is shrunk, and the data are scaled up to make good the loss: each
 * term is a product of four weights.
 */
const START_SCALE = 0.03;
export const PAPER_PROJECTION: PaperProjectionSettings = { columnScales: true, gain: 1e5 };

export function paperProjection(
  { angles: n, frequencies }: Problem,
  { columnScales, gain = 1 }: PaperProjectionSettings = PAPER_PROJECTION,
): Projection {
  const nameOf = (f: number, weight: string): string => `projection/${f}/${weight}`;
  const vectors = ['O', ...(columnScales ? ['P'] : [])].flatMap((letter) =>
    [1, 2, 3, 4].map((term) => `${letter}${term}`),
  );
  const terms = columnScales ? 4 : 2;
  return {
    grid: paperGrid(n),
    channels: frequencies.length,
    parameters: frequencies.flatMap((_, f) => [
      ...['C', 'S'].map((matrix) => glorot(nameOf(f, matrix), [n, n], START_SCALE)),
      ...vectors.map((vector) => glorot(nameOf(f, vector), [n, 1], START_SCALE)),
    ]),
    async build() {
      const matMul = await createMatMul();
      const project = await createBackProjection({
        angles: n,
        polarAngles: n,
        radii: n,
        modeCounts: frequencies.map(() => n),
        terms,
        parts: 1,
        weight: new Float32Array(n).fill(gain),
      });
      const matrices = [modeMatrix(n, 0), modeMatrix(n, -Math.PI / 2)];
      return (data, weights) => {
        const [toModes, toModesTimesMinusI] = matrices.map((values) =>
          tf.tensor2d(values, [2 * n, n]),
        );
        const factors = frequencies.flatMap((_, f) => {
          const [c, s, o1, o2, o3, o4, p1, p2, p3, p4] = ['C', 'S', ...vectors].map(
            (weight) => weights[nameOf(f, weight)],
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
