// The back-projection between Fourier transforms: out[p + q, ρ] += Σ spectrum[q, p] · a[p, ρ] · b[q, ρ].
// a, b are [modes, re/im, radii], out is [2·modes − 1, re/im, radii], spectrum is [modes, re/im, width].
// `radii` is whole vectors, and gives the SIMD lanes.
import { loadVector, madd, nmadd, storeVector, VECTOR } from '../linalg/simd';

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
    for (let lane: usize = 0; lane < plane; lane += VECTOR) {
      const bRe = loadVector(b + q * row + lane),
        bIm = loadVector(b + q * row + plane + lane);
      for (
        let entry = first, left = a + lane, target = out + q * row + lane;
        entry < end;
        entry += 4, left += row, target += row
      ) {
        const cRe = v128.load32_splat(entry),
          cIm = v128.load32_splat(entry + 4 * width);
        const aRe = loadVector(left),
          aIm = loadVector(left + plane);
        const re = nmadd(cIm, aIm, f32x4.mul(cRe, aRe)),
          im = madd(cIm, aRe, f32x4.mul(cRe, aIm));
        storeVector(target, nmadd(im, bIm, madd(re, bRe, loadVector(target))));
        storeVector(target + plane, madd(im, bRe, madd(re, bIm, loadVector(target + plane))));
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
    for (let lane: usize = 0; lane < plane; lane += VECTOR) {
      const right = q * row + lane;
      const bRe = loadVector(b + right),
        bIm = loadVector(b + right + plane);
      let sumRe = loadVector(db + right),
        sumIm = loadVector(db + right + plane);
      for (
        let entry = first, left = a + lane, source = dOut + right;
        entry < end;
        entry += 4, left += row, source += row
      ) {
        const cRe = v128.load32_splat(entry),
          cIm = v128.load32_splat(entry + 4 * width);
        const gRe = loadVector(source),
          gIm = loadVector(source + plane);
        const re = madd(cIm, gIm, f32x4.mul(cRe, gRe)),
          im = nmadd(cIm, gRe, f32x4.mul(cRe, gIm));
        const aRe = loadVector(left),
          aIm = loadVector(left + plane);
        sumRe = f32x4.add(sumRe, madd(im, aIm, f32x4.mul(re, aRe)));
        sumIm = f32x4.add(sumIm, nmadd(re, aIm, f32x4.mul(im, aRe)));
        const target = left + toGradient;
        storeVector(target, madd(im, bIm, madd(re, bRe, loadVector(target))));
        storeVector(target + plane, nmadd(re, bIm, madd(im, bRe, loadVector(target + plane))));
      }
      storeVector(db + right, sumRe);
      storeVector(db + right + plane, sumIm);
    }
  }
}
