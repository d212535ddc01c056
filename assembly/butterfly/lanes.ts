// Tiles on "elements": 16 independent complex numbers, stored as 16 real parts, then 16 imaginary.
// Weights are interleaved complex scalars that all lanes share. Strides are in bytes.
//
// V8 moves every load of a basic block to its top, which would spill the accumulators. The
// loops below therefore test their counter after each group of eight multiply-adds.
import { madd, nmadd, sumLanes } from '../linalg/simd';

export const LANES: usize = 16;
export const ELEMENT: usize = 128;
export const COMPLEX: usize = 8;

/** Bytes from one row of a square matrix of elements to the next: odd, to spread cache sets. */
@inline
export function pitchOf(side: usize): usize {
  return (side | 1) * ELEMENT;
}

@inline
function addSigned(negative: bool, a: v128, b: v128, c: v128): v128 {
  return negative ? nmadd(a, b, c) : madd(a, b, c);
}

/** y (+)= Σ_k w[k] x[k], or with conj(w[k]). */
@inline
function combine1x16(
  y: usize, x: usize, xStep: usize, w: usize, wStep: usize, depth: usize,
  conjugate: bool, accumulate: bool,
): void {
  let r0 = f32x4.splat(0), r1 = r0, r2 = r0, r3 = r0, i0 = r0, i1 = r0, i2 = r0, i3 = r0;
  if (accumulate) {
    r0 = v128.load(y); r1 = v128.load(y, 16); r2 = v128.load(y, 32); r3 = v128.load(y, 48);
    i0 = v128.load(y, 64); i1 = v128.load(y, 80); i2 = v128.load(y, 96); i3 = v128.load(y, 112);
  }
  let halves = depth << 1;
  do {
    const re = v128.load32_splat(w), im = v128.load32_splat(w, 4);
    let a = v128.load(x), b = v128.load(x, 16), c = v128.load(x, 32), d = v128.load(x, 48);
    r0 = madd(a, re, r0); i0 = addSigned(conjugate, a, im, i0);
    r1 = madd(b, re, r1); i1 = addSigned(conjugate, b, im, i1);
    r2 = madd(c, re, r2); i2 = addSigned(conjugate, c, im, i2);
    r3 = madd(d, re, r3); i3 = addSigned(conjugate, d, im, i3);
    if (--halves == 0) break;
    a = v128.load(x, 64); b = v128.load(x, 80); c = v128.load(x, 96); d = v128.load(x, 112);
    i0 = madd(a, re, i0); r0 = addSigned(!conjugate, a, im, r0);
    i1 = madd(b, re, i1); r1 = addSigned(!conjugate, b, im, r1);
    i2 = madd(c, re, i2); r2 = addSigned(!conjugate, c, im, r2);
    i3 = madd(d, re, i3); r3 = addSigned(!conjugate, d, im, r3);
    x += xStep;
    w += wStep;
  } while (--halves != 0);
  v128.store(y, r0); v128.store(y, r1, 16); v128.store(y, r2, 32); v128.store(y, r3, 48);
  v128.store(y, i0, 64); v128.store(y, i1, 80); v128.store(y, i2, 96); v128.store(y, i3, 112);
}

/** y[line, b] (+)= Σ_k w[k, b] x[line, k]. The two flags must be constants. */
@inline
export function contract(
  y: usize, yLine: usize, yStep: usize,
  x: usize, xLine: usize, xStep: usize,
  w: usize, wDepthStep: usize, wOutputStep: usize,
  lines: usize, depth: usize, outputs: usize,
  conjugate: bool, accumulate: bool,
): void {
  for (let line: usize = 0; line < lines; line++) {
    let target = y + line * yLine;
    const source = x + line * xLine;
    const end = w + outputs * wOutputStep;
    for (let column = w; column != end; column += wOutputStep) {
      combine1x16(target, source, xStep, column, wDepthStep, depth, conjugate, accumulate);
      target += yStep;
    }
  }
}

@inline
function addComplex(target: usize, re: v128, im: v128, sign: f32): void {
  store<f32>(target, load<f32>(target) + sumLanes(re));
  store<f32>(target, load<f32>(target, 4) + sign * sumLanes(im), 4);
}

/** Adds Σ conj(a) b and Σ conj(a) c, over lines and lanes, to `first` and `second` (unless 0). */
function correlate1x2(
  first: usize, second: usize, a: usize, aLine: usize, b: usize, c: usize, bLine: usize,
  lines: usize, sign: f32,
): void {
  let brr = f32x4.splat(0), bii = brr, bri = brr, bir = brr, crr = brr, cii = brr, cri = brr, cir = brr;
  let quarters = lines << 2;
  do {
    let ar = v128.load(a), ai = v128.load(a, 64);
    let br = v128.load(b), bi = v128.load(b, 64), cr = v128.load(c), ci = v128.load(c, 64);
    brr = madd(ar, br, brr); bii = madd(ai, bi, bii); bri = madd(ar, bi, bri); bir = madd(ai, br, bir);
    crr = madd(ar, cr, crr); cii = madd(ai, ci, cii); cri = madd(ar, ci, cri); cir = madd(ai, cr, cir);
    if (--quarters == 0) break;
    ar = v128.load(a, 16); ai = v128.load(a, 80);
    br = v128.load(b, 16); bi = v128.load(b, 80); cr = v128.load(c, 16); ci = v128.load(c, 80);
    brr = madd(ar, br, brr); bii = madd(ai, bi, bii); bri = madd(ar, bi, bri); bir = madd(ai, br, bir);
    crr = madd(ar, cr, crr); cii = madd(ai, ci, cii); cri = madd(ar, ci, cri); cir = madd(ai, cr, cir);
    if (--quarters == 0) break;
    ar = v128.load(a, 32); ai = v128.load(a, 96);
    br = v128.load(b, 32); bi = v128.load(b, 96); cr = v128.load(c, 32); ci = v128.load(c, 96);
    brr = madd(ar, br, brr); bii = madd(ai, bi, bii); bri = madd(ar, bi, bri); bir = madd(ai, br, bir);
    crr = madd(ar, cr, crr); cii = madd(ai, ci, cii); cri = madd(ar, ci, cri); cir = madd(ai, cr, cir);
    if (--quarters == 0) break;
    ar = v128.load(a, 48); ai = v128.load(a, 112);
    br = v128.load(b, 48); bi = v128.load(b, 112); cr = v128.load(c, 48); ci = v128.load(c, 112);
    brr = madd(ar, br, brr); bii = madd(ai, bi, bii); bri = madd(ar, bi, bri); bir = madd(ai, br, bir);
    crr = madd(ar, cr, crr); cii = madd(ai, ci, cii); cri = madd(ar, ci, cri); cir = madd(ai, cr, cir);
    a += aLine;
    b += bLine;
    c += bLine;
  } while (--quarters != 0);
  addComplex(first, f32x4.add(brr, bii), f32x4.sub(bri, bir), sign);
  if (second) addComplex(second, f32x4.add(crr, cii), f32x4.sub(cri, cir), sign);
}

/** w[i, j] += Σ conj(a[line, i]) b[line, j] over lines and lanes; its conjugate if `sign` is −1. */
export function correlate(
  w: usize, wRowStep: usize, wColumnStep: usize,
  a: usize, aLine: usize, aStep: usize, aCount: usize,
  b: usize, bLine: usize, bStep: usize, bCount: usize,
  lines: usize, sign: f32,
): void {
  // The tile takes b in pairs, so swap the sides if that wastes less.
  if ((aCount & 1) * bCount < (bCount & 1) * aCount) {
    correlate(w, wColumnStep, wRowStep, b, bLine, bStep, bCount, a, aLine, aStep, aCount, lines, -sign);
    return;
  }
  for (let j: usize = 0; j < bCount; j += 2) {
    const paired = j + 1 < bCount;
    const left = b + j * bStep, right = paired ? left + bStep : left;
    for (let i: usize = 0; i < aCount; i++) {
      const first = w + i * wRowStep + j * wColumnStep;
      correlate1x2(first, paired ? first + wColumnStep : 0, a + i * aStep, aLine, left, right, bLine, lines, sign);
    }
  }
}
