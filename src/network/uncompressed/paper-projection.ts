// The paper's back-projection. With Λ_j the data shifted by j on both axes,
//   α[j] = O₁(C ⊙ Re Λ_j P₁C) + O₂(S ⊙ Re Λ_j P₂S) + O₃(C ⊙ Im Λ_j P₃S) + O₄(S ⊙ Im Λ_j P₄C).
// The diagonal P scale the data's columns; the paper's counts of weights have them, and its text does
// not. As Im Λ = Re(−iΛ), each term is the real part of a complex one, so the O(n³) stage runs it once
// its two factors are taken to angular modes.
import { tabulate } from '../../core/arrays.js';
import { createBackProjection, presetWeight } from '../equivariant/back-projection.js';
import { paperGrid } from '../equivariant/polar-grid.js';
import type { Projection } from '../equivariant/projection.js';
import { constant } from '../ops/constant.js';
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
  /** See `presetWeight`. */
  gain?: number;
}

/**
 * The paper's schedule moves no weight by more than 0.4 in all, so the weights start this small. Each
 * term is a product of four of them, which the gain on the data makes good.
 */
const START = 0.01;

export function configurePaperProjection({ angles }: Problem): PaperProjectionSettings {
  // The image starts about as large as η.
  return { columnScales: true, gain: Math.round(38.4 / (START ** 4 * angles ** 2)) };
}

/** The values that make the layer the adjoint of the Born operator: C − iS = exp(−iωρ cos t). */
function startOf(name: string, n: number, frequency: number): Float32Array {
  if (name.length > 1) return new Float32Array(n).fill(name === 'O3' ? -START : START);
  const wave = name === 'C' ? Math.cos : Math.sin;
  const { radiusStep } = paperGrid(n);
  return tabulate(
    n,
    n,
    (j, radius) =>
      START * wave(2 * Math.PI * frequency * radius * radiusStep * Math.cos((2 * Math.PI * j) / n)),
  );
}

export function paperProjection(
  { angles: n, frequencies }: Problem,
  { columnScales, gain }: PaperProjectionSettings,
): Projection {
  const nameOf = (f: number, weight: string): string => `projection/${f}/${weight}`;
  const vectors = ['O', ...(columnScales ? ['P'] : [])].flatMap((letter) =>
    [1, 2, 3, 4].map((term) => `${letter}${term}`),
  );
  const terms = columnScales ? 4 : 2;
  return {
    grid: paperGrid(n),
    channels: frequencies.length,
    parameters: frequencies.flatMap((frequency, f) =>
      ['C', 'S', ...vectors].map((name) => ({
        name: nameOf(f, name),
        shape: [n, name.length > 1 ? 1 : n],
        initialize: () => startOf(name, n, frequency),
      })),
    ),
    async build() {
      const matMul = await createMatMul();
      const project = await createBackProjection({
        angles: n,
        polarAngles: n,
        radii: n,
        modeCounts: frequencies.map(() => n),
        terms,
        parts: 1,
        weight: presetWeight(n, gain),
      });
      const matrices = [modeMatrix(n, 0), modeMatrix(n, -Math.PI / 2)].map((values) =>
        constant(() => tf.tensor2d(values, [2 * n, n])),
      );
      return (data, weights) => {
        const [toModes, toModesTimesMinusI] = matrices.map((matrix) => matrix());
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
