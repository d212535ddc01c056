// The uncompressed back-projection (the paper's section 3.1), in O(n³).
//
// The paper sums over the data once for each shift θ of both their angles, which takes O(n⁴):
//   α(θ, ρ) = Σ_{s,r} A(s, ρ) Λ(s + θ, r + θ) B(r, ρ).
// A shift multiplies the data's Fourier coefficient c[p, q] by exp(i(p + q)θ). So with a and b as the
// angular modes of A and B,
//   α(θ, ρ) = Σ_k exp(ikθ) Σ_{p + q = k} c[p, q] a[p, ρ] b[q, ρ].
// Whatever a and b are, turning the data turns α.
import { modalDesign, type ModalSettings } from '../network/uncompressed/modal-design.js';
import {
  paperDesign,
  type PaperProjectionSettings,
  weightName,
} from '../network/uncompressed/paper-design.js';
import type { Problem } from '../network/types.js';
import { each, product, toComplex, waves } from './complex.js';
import type { Complex, StockProjection, Tensor, TensorFlow } from './types.js';

/** [j, mode] of gain · exp(sign · i · mode · θ_j), for n angles and modes centred on 0. */
function modeWaves(
  tf: TensorFlow,
  n: number,
  modes: number,
  sign: 1 | -1,
  gain = 1,
): () => Complex {
  return waves(
    tf,
    n,
    modes,
    (j, mode) => (sign * 2 * Math.PI * j * (mode - (modes >> 1))) / n,
    gain,
  );
}

/** [any, j, other] → [any, other, mode], by a matrix [j, mode]. */
function toModes(tf: TensorFlow, values: Complex, matrix: Complex): Complex {
  const [any, n, other] = values.re.shape;
  const rows = each(values, (part) => tf.reshape(tf.transpose(part, [0, 2, 1]), [-1, n]));
  return each(product(tf, rows, matrix), (part) => tf.reshape(part, [any, other, -1]));
}

/** [any, p, q] → [any, p, p + q]. Read back in rows one shorter, each padded row moves on by one. */
function bySum(tf: TensorFlow, x: Tensor): Tensor {
  const [any, modes] = x.shape;
  const padded = tf.reshape(tf.concat([x, tf.zeros(x.shape)], 2), [any, -1]);
  return tf.reshape(tf.slice(padded, [0, 0], [any, modes * (2 * modes - 1)]), [any, modes, -1]);
}

/** The second formula, for Λ [batch, s, r]. It sums over the terms of a [ρ, p, term] and b [ρ, term, q]. */
function sumOverModes(
  tf: TensorFlow,
  n: number,
  modes: number,
  polarAngles: number,
): (data: Complex, a: Complex, b: Complex) => Complex {
  const analysis = modeWaves(tf, n, modes, -1, 1 / n);
  const lowestSum = -2 * (modes >> 1);
  const synthesis = waves(
    tf,
    polarAngles,
    2 * modes - 1,
    (j, k) => (2 * Math.PI * j * (lowestSum + k)) / polarAngles,
  );
  return (data, a, b) => {
    const c = toModes(tf, toModes(tf, data, analysis()), analysis());
    const sums = product(
      tf,
      each(c, (part) => tf.transpose(bySum(tf, part), [2, 0, 1])), // [k, batch, p]
      each(product(tf, a, b), (part) => tf.transpose(bySum(tf, part), [2, 1, 0])), // [k, p, ρ]
    );
    const alpha = product(
      tf,
      synthesis(),
      each(sums, (part) => tf.reshape(part, [2 * modes - 1, -1])),
    );
    const shape = [polarAngles, ...sums.re.shape.slice(1)];
    return each(alpha, (part) => tf.transpose(tf.reshape(part, shape), [1, 0, 2]));
  };
}

/** The default trains a and b themselves. They start as the modes of K = exp(−iωρ cos t) and its conjugate. */
export function modalProjection(
  tf: TensorFlow,
  problem: Problem,
  settings: ModalSettings,
): StockProjection {
  const design = modalDesign(problem, settings);
  const sums = settings.modeCounts.map((modes) =>
    sumOverModes(tf, problem.angles, modes, design.grid.angles),
  );
  return {
    design,
    project(data, f, weights) {
      // Each is stored as [term, mode, re/im, ρ].
      const [a, b] = design.parameters
        .slice(2 * f, 2 * f + 2)
        .map(({ name }) => toComplex(tf, weights[name], 2));
      return sums[f](
        data,
        each(a, (part) => tf.transpose(part, [2, 1, 0])),
        each(b, (part) => tf.transpose(part, [2, 0, 1])),
      );
    },
  };
}

/**
 * The paper trains C and S, the parts of K = C − iS, in four real terms:
 *   α[j] = O₁(C ⊙ Re Λ_j P₁C) + O₂(S ⊙ Re Λ_j P₂S) + O₃(C ⊙ Im Λ_j P₃S) + O₄(S ⊙ Im Λ_j P₄C).
 * As Im Λ = Re(−iΛ), that is the real part of the first formula, with −i in the A of the last two terms.
 */
export function paperProjection(
  tf: TensorFlow,
  problem: Problem,
  settings: PaperProjectionSettings,
): StockProjection {
  const n = problem.angles;
  const matrix = modeWaves(tf, n, n, 1);
  const sum = sumOverModes(tf, n, n, n);
  return {
    design: paperDesign(problem, settings),
    project(data, f, weights) {
      const [C, S] = ['C', 'S'].map((letter) => weights[weightName(f, letter)]);
      // Models of format 1 have no P.
      const scaled = (letter: string, factors: Tensor[]): Tensor[] =>
        factors.map((factor, i) =>
          tf.mul(weights[weightName(f, `${letter}${i + 1}`)] ?? 1, factor),
        );
      const [A1, A2, A3, A4] = scaled('O', [C, S, C, S]);
      const zero = tf.zeros(C.shape);
      // [term, j, ρ]
      const A = { re: tf.stack([A1, A2, zero, zero]), im: tf.neg(tf.stack([zero, zero, A3, A4])) };
      const B = { re: tf.stack(scaled('P', [C, S, S, C])), im: tf.zeros(A.im.shape) };
      return sum(
        data,
        each(toModes(tf, A, matrix()), (part) => tf.transpose(part, [1, 2, 0])),
        each(toModes(tf, B, matrix()), (part) => tf.transpose(part, [1, 0, 2])),
      );
    },
  };
}
