// The paper's back-projection. With Λ_j the data shifted by j on both axes,
//   α[j] = O₁(C ⊙ Re Λ_j P₁C) + O₂(S ⊙ Re Λ_j P₂S) + O₃(C ⊙ Im Λ_j P₃S) + O₄(S ⊙ Im Λ_j P₄C).
// The diagonal P scale the data's columns; the paper's counts of weights have them, and its text does not.
import { tabulate } from '../../core/arrays.js';
import { paperGrid } from '../equivariant/polar-grid.js';
import type { Design } from '../equivariant/projection.js';
import { presetWeight } from '../equivariant/weighting.js';
import type { Problem } from '../types.js';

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

export const weightName = (f: number, letter: string): string => `projection/${f}/${letter}`;

export function paperDesign(
  { angles: n, frequencies }: Problem,
  { columnScales, gain }: PaperProjectionSettings,
): Design {
  const vectors = ['O', ...(columnScales ? ['P'] : [])].flatMap((letter) =>
    [1, 2, 3, 4].map((term) => `${letter}${term}`),
  );
  return {
    grid: paperGrid(n),
    channels: frequencies.length,
    parameters: frequencies.flatMap((frequency, f) =>
      ['C', 'S', ...vectors].map((name) => ({
        name: weightName(f, name),
        shape: [n, name.length > 1 ? 1 : n],
        initialize: () => startOf(name, n, frequency),
      })),
    ),
    weighting: presetWeight(n, gain),
  };
}
