// Separable interpolation of a polar image [angle, radius, channels] at a list of pixels.
// Per pixel, `nodes` holds for each of `taps` angles the first of `taps` consecutive nodes (−1 for a
// pixel outside the grid), and `weights` holds [angular/radial, taps].
import { loadVector, madd, storeVector, VECTOR } from '../linalg/simd';

/** Reads and writes up to seven floats past the end of `polar` and `out`. */
export function resample(
  pixels: usize,
  taps: usize,
  channels: usize,
  nodes: usize,
  weights: usize,
  polar: usize,
  out: usize,
): void {
  const bytes: usize = 4 * channels;
  for (; pixels > 0; pixels--, nodes += 4 * taps, weights += 8 * taps, out += bytes) {
    for (let c: usize = 0; c < bytes; c += VECTOR) {
      let sum = f32x4.splat(0);
      for (let i: usize = 0; i < 4 * taps && load<i32>(nodes) >= 0; i += 4) {
        let along = f32x4.splat(0);
        let source = polar + <usize>load<i32>(nodes + i) * bytes + c;
        for (
          let weight = weights + 4 * taps;
          weight < weights + 8 * taps;
          weight += 4, source += bytes
        ) {
          along = madd(v128.load32_splat(weight), loadVector(source), along);
        }
        sum = madd(v128.load32_splat(weights + i), along, sum);
      }
      storeVector(out + c, sum);
    }
  }
}

/** The transpose. It adds to `dPolar`, whose channels are padded to whole vectors. */
export function resampleBackward(
  pixels: usize,
  taps: usize,
  channels: usize,
  nodes: usize,
  weights: usize,
  dOut: usize,
  dPolar: usize,
): void {
  const padded: usize = (4 * channels + VECTOR - 1) & ~(VECTOR - 1);
  for (; pixels > 0; pixels--, nodes += 4 * taps, weights += 8 * taps, dOut += 4 * channels) {
    if (load<i32>(nodes) < 0) continue;
    for (let c: usize = 0; c < padded; c += VECTOR) {
      for (let i: usize = 0; i < 4 * taps; i += 4) {
        const along = f32x4.mul(v128.load32_splat(weights + i), loadVector(dOut + c));
        let target = dPolar + <usize>load<i32>(nodes + i) * padded + c;
        for (
          let weight = weights + 4 * taps;
          weight < weights + 8 * taps;
          weight += 4, target += padded
        ) {
          storeVector(target, madd(v128.load32_splat(weight), along, loadVector(target)));
        }
      }
    }
  }
}
