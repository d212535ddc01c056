// The back-projection between Fourier transforms: out[p + q, ρ] += Σ spectrum[q, p] · a[p, ρ] · b[q, ρ].
// a, b are [modes, re/im, radii], out is [2·modes − 1, re/im, radii], spectrum is [modes, re/im, width].
// `radii` is a multiple of four and gives the SIMD lanes.
import { madd, nmadd } from '../linalg/simd';

export function multiplyModes(
  modes: usize,
  width: usize,
  radii: usize,
  spectrum: usize,
  a: usize,
  b: usize,
  out: usize,
): void {
  const plane: usize = 4 * radii,
    row: usize = 2 * plane;
  for (let q: usize = 0; q < modes; q++) {
    const first = spectrum + 8 * width * q,
      end = first + 4 * modes;
    for (let lane: usize = 0; lane < plane; lane += 16) {
      const bRe = v128.load(b + q * row + lane),
        bIm = v128.load(b + q * row + plane + lane);
      for (
        let entry = first, left = a + lane, target = out + q * row + lane;
        entry < end;
        entry += 4, left += row, target += row
      ) {
        const cRe = v128.load32_splat(entry),
          cIm = v128.load32_splat(entry + 4 * width);
        const aRe = v128.load(left),
          aIm = v128.load(left + plane);
        const re = nmadd(cIm, aIm, f32x4.mul(cRe, aRe)),
          im = madd(cIm, aRe, f32x4.mul(cRe, aIm));
        v128.store(target, nmadd(im, bIm, madd(re, bRe, v128.load(target))));
        v128.store(target + plane, madd(im, bRe, madd(re, bIm, v128.load(target + plane))));
      }
    }
  }
}

/** Adds the gradients of a and b to da and db. */
export function multiplyModesBackward(
  modes: usize,
  width: usize,
  radii: usize,
  spectrum: usize,
  a: usize,
  b: usize,
  dOut: usize,
  da: usize,
  db: usize,
): void {
  const plane: usize = 4 * radii,
    row: usize = 2 * plane,
    toGradient = da - a;
  for (let q: usize = 0; q < modes; q++) {
    const first = spectrum + 8 * width * q,
      end = first + 4 * modes;
    for (let lane: usize = 0; lane < plane; lane += 16) {
      const right = q * row + lane;
      const bRe = v128.load(b + right),
        bIm = v128.load(b + right + plane);
      let sumRe = v128.load(db + right),
        sumIm = v128.load(db + right + plane);
      for (
        let entry = first, left = a + lane, source = dOut + right;
        entry < end;
        entry += 4, left += row, source += row
      ) {
        const cRe = v128.load32_splat(entry),
          cIm = v128.load32_splat(entry + 4 * width);
        const gRe = v128.load(source),
          gIm = v128.load(source + plane);
        const re = madd(cIm, gIm, f32x4.mul(cRe, gRe)),
          im = nmadd(cIm, gRe, f32x4.mul(cRe, gIm));
        const aRe = v128.load(left),
          aIm = v128.load(left + plane);
        sumRe = f32x4.add(sumRe, madd(im, aIm, f32x4.mul(re, aRe)));
        sumIm = f32x4.add(sumIm, nmadd(re, aIm, f32x4.mul(im, aRe)));
        const target = left + toGradient;
        v128.store(target, madd(im, bIm, madd(re, bRe, v128.load(target))));
        v128.store(target + plane, nmadd(re, bIm, madd(im, bRe, v128.load(target + plane))));
      }
      v128.store(db + right, sumRe);
      v128.store(db + right + plane, sumIm);
    }
  }
}
