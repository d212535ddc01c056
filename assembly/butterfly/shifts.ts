// Puts 16 consecutive shifts of the data into the lanes. A shift moves along a diagonal, so the
// data are first stored by diagonals: skewed[d, re/im, j] = data[j + d, j], with j running on for
// 16 places past n. The lanes' matrix is [receiver, source]; the data are [source, receiver].
import { loadVector, storeVector, VECTOR } from '../linalg/simd';
import { ELEMENT, LANES, pitchOf } from './lanes';


@inline
function planeOf(n: usize): usize {
  return 4 * (n + LANES);
}


@inline
function wrap(index: usize, n: usize): usize {
  return index >= n ? index - n : index;
}

/** `data` is [re/im, source, receiver]. With `reciprocal`, each entry is summed with its reciprocal one. */
export function skew(skewed: usize, data: usize, n: usize, reciprocal: bool): void {
  const imaginary: usize = 4 * n * n;
  for (let d: usize = 0; d < n; d++) {
    let receiver: usize = 0;
    for (let j: usize = 0; j < n + LANES; j++) {
      const source = wrap(receiver + d, n),
        from = data + 4 * (source * n + receiver);
      let re = load<f32>(from),
        im = load<f32>(from + imaginary);
      if (reciprocal) {
        const other = data + 4 * (wrap(receiver + n / 2, n) * n + wrap(source + n / 2, n));
        re += load<f32>(other);
        im += load<f32>(other + imaginary);
      }
      const to = skewed + 2 * d * planeOf(n) + 4 * j;
      store<f32>(to, re);
      store<f32>(to + planeOf(n), im);
      receiver = wrap(receiver + 1, n);
    }
  }
}


@inline
function locate(skewed: usize, n: usize, shift: usize, receiver: usize, source: usize): usize {
  return skewed + 2 * wrap(source + n - receiver, n) * planeOf(n) + 4 * wrap(receiver + shift, n);
}

/** x[m, l] = data[l + j, m + j] for the shifts j from `shift` on. */
export function gatherShifts(x: usize, skewed: usize, n: usize, shift: usize): void {
  for (let m: usize = 0; m < n; m++) {
    for (let l: usize = 0; l < n; l++) {
      const to = x + m * pitchOf(n) + l * ELEMENT;
      const re = locate(skewed, n, shift, m, l),
        im = re + planeOf(n);
      for (let j: usize = 0; j < 64; j += VECTOR) {
        storeVector(to + j, loadVector(re + j));
        storeVector(to + j + 64, loadVector(im + j));
      }
    }
  }
}

/** Sixteen floats of scale · (a + b + c + d). */
@inline
function storeSums(to: usize, a: usize, b: usize, c: usize, d: usize, scale: v128): void {
  for (let j: usize = 0; j < 64; j += VECTOR) {
    const first = f32x4.add(loadVector(a + j), loadVector(b + j));
    const second = f32x4.add(loadVector(c + j), loadVector(d + j));
    storeVector(to + j, f32x4.mul(f32x4.add(first, second), scale));
  }
}

/**
 * x[m, l] sums the sources l and n − 1 − l and the receivers n/2 − 1 − m and n/2 + m, of data that
 * `skew` has made reciprocal. That is twice a symmetric matrix, so its blocks above the diagonal
 * stand for those below as well, and those on the diagonal are halved.
 */
export function gatherFoldedShifts(
  x: usize,
  skewed: usize,
  n: usize,
  shift: usize,
  block: usize,
): void {
  const side = n / 2,
    plane = planeOf(n);
  for (let m: usize = 0; m < side; m++) {
    const first = m - (m % block);
    for (let l = first; l < side; l++) {
      const to = x + m * pitchOf(side) + l * ELEMENT;
      const scale = f32x4.splat(l < first + block ? 0.5 : 1);
      const a = locate(skewed, n, shift, side - 1 - m, l),
        b = locate(skewed, n, shift, side - 1 - m, n - 1 - l);
      const c = locate(skewed, n, shift, side + m, l),
        d = locate(skewed, n, shift, side + m, n - 1 - l);
      storeSums(to, a, b, c, d, scale);
      storeSums(to + 64, a + plane, b + plane, c + plane, d + plane, scale);
    }
  }
}
