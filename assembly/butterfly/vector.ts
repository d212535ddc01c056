// One factor applied to one interleaved complex vector, two outputs to a register. An odd count
// of outputs writes one number too many, so results are written in ascending order.
import { loadVector, madd, storeVector, VECTOR, WIDE } from '../linalg/simd';
import { COMPLEX } from './lanes';

/** Joins Σ w·Re x and Σ w·Im x into Σ w x, or Σ conj(w) x. */
@inline
function join(byReal: v128, byImaginary: v128, conjugate: bool): v128 {
  const swapped = f32x4.shuffle(byImaginary, byImaginary, 1, 0, 3, 2);
  return conjugate
    ? madd(byReal, f32x4(1, -1, 1, -1), swapped)
    : madd(swapped, f32x4(-1, 1, -1, 1), byReal);
}

/** y[b] = Σ w[segment, k, b] x[segment, k], where x's segments lie `segmentStep` bytes apart. */
@inline
function multiplyBlock(
  y: usize,
  x: usize,
  w: usize,
  segments: usize,
  segmentStep: usize,
  depth: usize,
  outputs: usize,
  conjugate: bool,
): void {
  const row = outputs * COMPLEX,
    zero = f32x4.splat(0);
  let column: usize = 0;
  for (; column + 64 <= row; column += 64) {
    let r0 = zero,
      r1 = zero,
      r2 = zero,
      r3 = zero,
      i0 = zero,
      i1 = zero,
      i2 = zero,
      i3 = zero;
    let weights = w + column;
    for (let segment: usize = 0; segment < segments; segment++) {
      let from = x + segment * segmentStep;
      const end = from + depth * COMPLEX;
      do {
        const re = v128.load32_splat(from),
          im = v128.load32_splat(from, 4);
        const a = loadVector(weights),
          b = loadVector(weights + VECTOR),
          c = WIDE ? zero : v128.load(weights, 32),
          d = WIDE ? zero : v128.load(weights, 48);
        r0 = madd(a, re, r0);
        r1 = madd(b, re, r1);
        r2 = madd(c, re, r2);
        r3 = madd(d, re, r3);
        i0 = madd(a, im, i0);
        i1 = madd(b, im, i1);
        i2 = madd(c, im, i2);
        i3 = madd(d, im, i3);
        weights += row;
        from += COMPLEX;
      } while (from != end);
    }
    storeVector(y + column, join(r0, i0, conjugate));
    storeVector(y + column + VECTOR, join(r1, i1, conjugate));
    if (WIDE) continue;
    v128.store(y + column, join(r2, i2, conjugate), 32);
    v128.store(y + column, join(r3, i3, conjugate), 48);
  }
  for (; column < row; column += 16) {
    let byReal = zero,
      byImaginary = zero;
    let weights = w + column;
    for (let segment: usize = 0; segment < segments; segment++) {
      const start = x + segment * segmentStep;
      for (let from = start; from != start + depth * COMPLEX; from += COMPLEX) {
        const a = v128.load(weights);
        byReal = madd(a, v128.load32_splat(from), byReal);
        byImaginary = madd(a, v128.load32_splat(from, 4), byImaginary);
        weights += row;
      }
    }
    v128.store(y + column, join(byReal, byImaginary, conjugate));
  }
}

/** y[child, block, b] = Σ_a conj(w[child, block, a, b]) x[parent, block, a] */
export function multiplyVector(
  y: usize,
  x: usize,
  w: usize,
  parents: usize,
  children: usize,
  blocks: usize,
  inputs: usize,
  outputs: usize,
): void {
  for (let node: usize = 0; node < parents * children; node++) {
    let from = x + (node / children) * blocks * inputs * COMPLEX;
    for (let block: usize = 0; block < blocks; block++) {
      multiplyBlock(y, from, w, 1, 0, inputs, outputs, true);
      from += inputs * COMPLEX;
      y += outputs * COMPLEX;
      w += inputs * outputs * COMPLEX;
    }
  }
}

/** x[parent, block, a] = Σ w[parent, block, child, b, a] y[child, block, b]; note w's order. */
export function multiplyVectorBack(
  x: usize,
  y: usize,
  w: usize,
  parents: usize,
  children: usize,
  blocks: usize,
  inputs: usize,
  outputs: usize,
): void {
  const child = blocks * outputs * COMPLEX;
  for (let parent: usize = 0; parent < parents; parent++) {
    for (let block: usize = 0; block < blocks; block++) {
      multiplyBlock(
        x,
        y + parent * children * child + block * outputs * COMPLEX,
        w,
        children,
        child,
        outputs,
        inputs,
        false,
      );
      x += inputs * COMPLEX;
      w += children * inputs * outputs * COMPLEX;
    }
  }
}
