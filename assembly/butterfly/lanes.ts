// Tiles on "elements": 16 independent complex numbers, stored as 16 real parts, then 16 imaginary.
// Weights are interleaved complex scalars that all lanes share. Strides are in bytes.
//
// V8 moves every load of a basic block to its top, which would spill the accumulators. The
// loops below therefore test for their end after each group of eight multiply-adds.
import { addHalves, loadVector, madd, nmadd, storeVector, VECTOR, WIDE } from '../linalg/simd';

export const LANES: usize = 16;
export const ELEMENT: usize = 128;
export const COMPLEX: usize = 8;
const IMAG: usize = 64;

/** Bytes from one row of a square matrix of elements to the next: odd, to spread cache sets. */
@inline
export function pitchOf(side: usize): usize {
  return (side | 1) * ELEMENT;
}


@inline
function addSigned(negative: bool, a: v128, b: v128, c: v128): v128 {
  return negative ? nmadd(a, b, c) : madd(a, b, c);
}

/** y (+)= Σ_k w[k] x[k], or with conj(w[k]), on two pairs of vectors that lie apart. `last` is the address of the last x[k]. */
@inline
function combine(
  y: usize,
  yApart: usize,
  x: usize,
  xApart: usize,
  xStep: usize,
  last: usize,
  w: usize,
  wStep: usize,
  conjugate: bool,
  accumulate: bool,
): void {
  // Sums are only a few terms long, so the first products start them rather than join zeros.
  let re = v128.load32_splat(w),
    im = v128.load32_splat(w, 4);
  let a = loadVector(x),
    b = loadVector(x + VECTOR),
    c = loadVector(x + xApart),
    d = loadVector(x + xApart + VECTOR);
  const signed = conjugate ? f32x4.neg(im) : im;
  let r0 = f32x4.mul(a, re),
    r1 = f32x4.mul(b, re),
    r2 = f32x4.mul(c, re),
    r3 = f32x4.mul(d, re);
  let i0 = f32x4.mul(a, signed),
    i1 = f32x4.mul(b, signed),
    i2 = f32x4.mul(c, signed),
    i3 = f32x4.mul(d, signed);
  if (accumulate) {
    r0 = f32x4.add(r0, loadVector(y));
    i0 = f32x4.add(i0, loadVector(y + IMAG));
    r1 = f32x4.add(r1, loadVector(y + VECTOR));
    i1 = f32x4.add(i1, loadVector(y + IMAG + VECTOR));
    r2 = f32x4.add(r2, loadVector(y + yApart));
    i2 = f32x4.add(i2, loadVector(y + yApart + IMAG));
    r3 = f32x4.add(r3, loadVector(y + yApart + VECTOR));
    i3 = f32x4.add(i3, loadVector(y + yApart + IMAG + VECTOR));
  }
  do {
    a = loadVector(x + IMAG);
    b = loadVector(x + IMAG + VECTOR);
    c = loadVector(x + xApart + IMAG);
    d = loadVector(x + xApart + IMAG + VECTOR);
    i0 = madd(a, re, i0);
    r0 = addSigned(!conjugate, a, im, r0);
    i1 = madd(b, re, i1);
    r1 = addSigned(!conjugate, b, im, r1);
    i2 = madd(c, re, i2);
    r2 = addSigned(!conjugate, c, im, r2);
    i3 = madd(d, re, i3);
    r3 = addSigned(!conjugate, d, im, r3);
    if (x == last) break;
    x += xStep;
    w += wStep;
    re = v128.load32_splat(w);
    im = v128.load32_splat(w, 4);
    a = loadVector(x);
    b = loadVector(x + VECTOR);
    c = loadVector(x + xApart);
    d = loadVector(x + xApart + VECTOR);
    r0 = madd(a, re, r0);
    i0 = addSigned(conjugate, a, im, i0);
    r1 = madd(b, re, r1);
    i1 = addSigned(conjugate, b, im, i1);
    r2 = madd(c, re, r2);
    i2 = addSigned(conjugate, c, im, i2);
    r3 = madd(d, re, r3);
    i3 = addSigned(conjugate, d, im, i3);
  } while (x != 0);
  storeVector(y, r0);
  storeVector(y + VECTOR, r1);
  storeVector(y + yApart, r2);
  storeVector(y + yApart + VECTOR, r3);
  storeVector(y + IMAG, i0);
  storeVector(y + IMAG + VECTOR, i1);
  storeVector(y + yApart + IMAG, i2);
  storeVector(y + yApart + IMAG + VECTOR, i3);
}

// The flags are type parameters, so that each variant is its own function. As arguments, even
// constant ones, the optimizer merges the variants and tests the flags in the innermost loop.
export type Plain = u8;
export type Conjugated = i8;
export type Setting = u8;
export type Adding = i8;

/** y[line, b] (+)= Σ_k w[k, b] x[line, k]. No count may be 0. */
export function contract<Weights, Result>(
  y: usize,
  yLine: usize,
  yStep: usize,
  x: usize,
  xLine: usize,
  xStep: usize,
  w: usize,
  wDepthStep: usize,
  wOutputStep: usize,
  lines: usize,
  depth: usize,
  outputs: usize,
): void {
  const end = w + outputs * wOutputStep;
  let last = x + (depth - 1) * xStep;
  do {
    // Two wide vectors are a whole element, so the tile takes two lines, or the last one twice.
    const taken: usize = WIDE ? min<usize>(lines, 2) : 1;
    let target = y,
      column = w;
    do {
      combine(
        target,
        WIDE ? (taken - 1) * yLine : 2 * VECTOR,
        x,
        WIDE ? (taken - 1) * xLine : 2 * VECTOR,
        xStep,
        last,
        column,
        wDepthStep,
        isSigned<Weights>(),
        isSigned<Result>(),
      );
      target += yStep;
      column += wOutputStep;
    } while (column != end);
    y += taken * yLine;
    x += taken * xLine;
    last += taken * xLine;
    lines -= taken;
  } while (lines != 0);
}

const SCRATCH = memory.data(128, 32);

/** With the same sum. Sums that are taken together differ in their `slot`, from 0 to 3. */
@inline
export function fourLanes(value: v128, slot: usize): v128 {
  return addHalves<f32>(value, SCRATCH + VECTOR * slot);
}

/** [a₀ + a₂, b₀ + b₂, a₁ + a₃, b₁ + b₃] */
@inline
function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(a, b, 2, 6, 3, 7));
}

/** Adds Σ conj(a) b and Σ conj(a) c, over lines and lanes, to `first` and `second`, which may coincide if b and c do. */
@inline
function correlate1x2(
  first: usize,
  second: usize,
  a: usize,
  aLine: usize,
  b: usize,
  c: usize,
  bLine: usize,
  lines: usize,
  signs: v128,
): void {
  let brr = f32x4.splat(0),
    bii = brr,
    bri = brr,
    bir = brr,
    crr = brr,
    cii = brr,
    cri = brr,
    cir = brr;
  let vectors = (lines * IMAG) / VECTOR;
  do {
    let ar = loadVector(a),
      ai = loadVector(a + IMAG);
    let br = loadVector(b),
      bi = loadVector(b + IMAG),
      cr = loadVector(c),
      ci = loadVector(c + IMAG);
    brr = madd(ar, br, brr);
    bii = madd(ai, bi, bii);
    bri = madd(ar, bi, bri);
    bir = madd(ai, br, bir);
    crr = madd(ar, cr, crr);
    cii = madd(ai, ci, cii);
    cri = madd(ar, ci, cri);
    cir = madd(ai, cr, cir);
    if (--vectors == 0) break;
    ar = loadVector(a + VECTOR);
    ai = loadVector(a + IMAG + VECTOR);
    br = loadVector(b + VECTOR);
    bi = loadVector(b + IMAG + VECTOR);
    cr = loadVector(c + VECTOR);
    ci = loadVector(c + IMAG + VECTOR);
    brr = madd(ar, br, brr);
    bii = madd(ai, bi, bii);
    bri = madd(ar, bi, bri);
    bir = madd(ai, br, bir);
    crr = madd(ar, cr, crr);
    cii = madd(ai, ci, cii);
    cri = madd(ar, ci, cri);
    cir = madd(ai, cr, cir);
    if (!WIDE) {
      if (--vectors == 0) break;
      ar = loadVector(a + 32);
      ai = loadVector(a + IMAG + 32);
      br = loadVector(b + 32);
      bi = loadVector(b + IMAG + 32);
      cr = loadVector(c + 32);
      ci = loadVector(c + IMAG + 32);
      brr = madd(ar, br, brr);
      bii = madd(ai, bi, bii);
      bri = madd(ar, bi, bri);
      bir = madd(ai, br, bir);
      crr = madd(ar, cr, crr);
      cii = madd(ai, ci, cii);
      cri = madd(ar, ci, cri);
      cir = madd(ai, cr, cir);
      if (--vectors == 0) break;
      ar = loadVector(a + 48);
      ai = loadVector(a + IMAG + 48);
      br = loadVector(b + 48);
      bi = loadVector(b + IMAG + 48);
      cr = loadVector(c + 48);
      ci = loadVector(c + IMAG + 48);
      brr = madd(ar, br, brr);
      bii = madd(ai, bi, bii);
      bri = madd(ar, bi, bri);
      bir = madd(ai, br, bir);
      crr = madd(ar, cr, crr);
      cii = madd(ai, ci, cii);
      cri = madd(ar, ci, cri);
      cir = madd(ai, cr, cir);
    }
    a += aLine;
    b += bLine;
    c += bLine;
  } while (--vectors != 0);
  const ofB = addPairs(fourLanes(f32x4.add(brr, bii), 0), fourLanes(f32x4.sub(bri, bir), 1));
  const ofC = addPairs(fourLanes(f32x4.add(crr, cii), 2), fourLanes(f32x4.sub(cri, cir), 3));
  const sums = f32x4.add(f32x4.shuffle(ofB, ofC, 0, 1, 4, 5), f32x4.shuffle(ofB, ofC, 2, 3, 6, 7));
  const totals = madd(sums, signs, v128.load64_lane(second, v128.load64_zero(first), 1));
  v128.store64_lane(second, totals, 1);
  v128.store64_lane(first, totals, 0);
}

/** w[i, j] += Σ conj(a[line, i]) b[line, j] over lines and lanes; its conjugate if `sign` is −1. */
export function correlate(
  w: usize,
  wRowStep: usize,
  wColumnStep: usize,
  a: usize,
  aLine: usize,
  aStep: usize,
  aCount: usize,
  b: usize,
  bLine: usize,
  bStep: usize,
  bCount: usize,
  lines: usize,
  sign: f32,
): void {
  // The tile takes b in pairs, so swap the sides if that wastes less.
  if ((aCount & 1) * bCount < (bCount & 1) * aCount) {
    correlate(
      w,
      wColumnStep,
      wRowStep,
      b,
      bLine,
      bStep,
      bCount,
      a,
      aLine,
      aStep,
      aCount,
      lines,
      -sign,
    );
    return;
  }
  const signs = f32x4(1, sign, 1, sign);
  for (let j: usize = 0; j < bCount; j += 2) {
    const paired = j + 1 < bCount;
    const left = b + j * bStep,
      right = paired ? left + bStep : left;
    for (let i: usize = 0; i < aCount; i++) {
      const first = w + i * wRowStep + j * wColumnStep;
      correlate1x2(
        first,
        paired ? first + wColumnStep : first,
        a + i * aStep,
        aLine,
        left,
        right,
        bLine,
        lines,
        signs,
      );
    }
  }
}
