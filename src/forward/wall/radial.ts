// Bessel functions of complex argument, in forms that neither overflow at high orders nor underflow under loss.
// Arrays are [order, re/im].
import { type Complex, minus, over, times, wave } from '../../numerics/complex.js';
import { hankelStart } from '../hankel0.js';

export interface Radial {
  z: Complex;
  /** H₀(z) exp(−iz) */
  envelope: Complex;
  /** H_{n+1} / H_n, and the same for J. */
  h: Float64Array;
  j: Float64Array;
  /** J_n H_n */
  product: Float64Array;
}

export const entry = (values: Float64Array, n: number): Complex => [
  values[2 * n],
  values[2 * n + 1],
];

/** The orders below `count`. Each ratio comes from its recurrence, run in the direction that is stable. */
export function radialAt(z: Complex, count: number): Radial {
  const [h, j, product] = [0, 1, 2].map(() => new Float64Array(2 * count));
  const [stepRe, stepIm] = over([2, 0], z);
  const { envelope, ratio } = hankelStart(z);
  for (let n = 0, re = ratio[0], im = ratio[1]; n < count; n++) {
    h[2 * n] = re;
    h[2 * n + 1] = im;
    const square = re * re + im * im;
    re = (n + 1) * stepRe - re / square;
    im = (n + 1) * stepIm + im / square;
  }
  const reach = Math.max(count, Math.hypot(...z));
  for (let n = Math.ceil(reach + 6 * Math.cbrt(reach) + 8), re = 0, im = 0; n >= 0; n--) {
    const belowRe = (n + 1) * stepRe - re;
    const belowIm = (n + 1) * stepIm - im;
    const square = belowRe * belowRe + belowIm * belowIm;
    re = belowRe / square;
    im = -belowIm / square;
    if (n >= count) continue;
    j[2 * n] = re;
    j[2 * n + 1] = im;
    // The Wronskian: J_n H_n (h − j) = −2i / πz.
    const gapRe = h[2 * n] - re;
    const gapIm = h[2 * n + 1] - im;
    const scale = 1 / (Math.PI * (gapRe * gapRe + gapIm * gapIm));
    product[2 * n] = scale * (stepIm * gapRe - stepRe * gapIm);
    product[2 * n + 1] = -scale * (stepRe * gapRe + stepIm * gapIm);
  }
  return { z, envelope, h, j, product };
}

/** H_n(outer) / H_n(inner) */
export function falloff(inner: Radial, outer: Radial): Float64Array {
  const values = new Float64Array(inner.h.length);
  let [re, im] = times(over(outer.envelope, inner.envelope), wave(minus(outer.z, inner.z)));
  for (let i = 0; i < values.length; i += 2) {
    values[i] = re;
    values[i + 1] = im;
    const aboveRe = re * outer.h[i] - im * outer.h[i + 1];
    const aboveIm = re * outer.h[i + 1] + im * outer.h[i];
    const square = inner.h[i] ** 2 + inner.h[i + 1] ** 2;
    re = (aboveRe * inner.h[i] + aboveIm * inner.h[i + 1]) / square;
    im = (aboveIm * inner.h[i] - aboveRe * inner.h[i + 1]) / square;
  }
  return values;
}
