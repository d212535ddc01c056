// Puts 16 consecutive shifts of the data into the lanes. A shift moves along a diagonal, so the
// data are first stored by diagonals: skewed[d, re/im, j] = data[j + d, j], with j running on for
// 16 places past n. The lanes' matrix is [receiver, source]; the data are [source, receiver].
import { ELEMENT, LANES, pitchOf } from './lanes';

@inline
function planeOf(n: usize): usize {
  return 4 * (n + LANES);
}

@inline
function wrap(index: usize, n: usize): usize {
  return index >= n ? index - n : index;
}

/** `data` is [re/im, source, receiver]. */
export function skew(skewed: usize, data: usize, n: usize): void {
  for (let d: usize = 0; d < n; d++) {
    let receiver: usize = 0;
    for (let j: usize = 0; j < n + LANES; j++) {
      const from = data + 4 * (wrap(receiver + d, n) * n + receiver);
      const to = skewed + 2 * d * planeOf(n) + 4 * j;
      store<f32>(to, load<f32>(from));
      store<f32>(to + planeOf(n), load<f32>(from + 4 * n * n));
      receiver = wrap(receiver + 1, n);
    }
  }
}

@inline
function locate(skewed: usize, n: usize, shift: usize, receiver: usize, source: usize): usize {
  return skewed + 2 * wrap(source + n - receiver, n) * planeOf(n) + 4 * wrap(receiver + shift, n);
}

@inline
function sumOfFour(a: usize, b: usize, c: usize, d: usize, at: usize): v128 {
  return f32x4.add(
    f32x4.add(v128.load(a + at), v128.load(b + at)),
    f32x4.add(v128.load(c + at), v128.load(d + at)),
  );
}

/**
 * x[m, l] = data[l + j, m + j] for the shifts j from `shift` on. If `folded`, x has half the side
 * and each index m is summed with its mirror image n − 1 − m.
 */
export function gatherShifts(x: usize, skewed: usize, n: usize, shift: usize, folded: bool): void {
  const side = folded ? n / 2 : n, plane = planeOf(n);
  for (let m: usize = 0; m < side; m++) {
    for (let l: usize = 0; l < side; l++) {
      const to = x + m * pitchOf(side) + l * ELEMENT;
      const a = locate(skewed, n, shift, m, l);
      if (folded) {
        const b = locate(skewed, n, shift, m, n - 1 - l);
        const c = locate(skewed, n, shift, n - 1 - m, l);
        const d = locate(skewed, n, shift, n - 1 - m, n - 1 - l);
        for (let at: usize = 0; at < 64; at += 16) {
          v128.store(to + at, sumOfFour(a, b, c, d, at));
          v128.store(to + at, sumOfFour(a, b, c, d, at + plane), 64);
        }
      } else {
        for (let at: usize = 0; at < 64; at += 16) {
          v128.store(to + at, v128.load(a + at));
          v128.store(to + at, v128.load(a + at + plane), 64);
        }
      }
    }
  }
}
