// Row arithmetic for T = f32 or f64. Lengths and strides are in bytes. A complex row holds its real
// parts, then its imaginary parts `imag` bytes on; `imag` is 0 for a real row.
import {
  addHalves,
  loadVector,
  madd,
  nmadd,
  storeVector,
  sumLanes as sumFloats,
  VECTOR,
  WIDE,
} from '../linalg/simd';

/** a·b + c */
@inline
export function multiplyAdd<T>(a: v128, b: v128, c: v128): v128 {
  if (sizeof<T>() == 4) return madd(a, b, c);
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  return f64x2.add(f64x2.mul(a, b), c);
}

/** c − a·b */
@inline
export function multiplySubtract<T>(a: v128, b: v128, c: v128): v128 {
  if (sizeof<T>() == 4) return nmadd(a, b, c);
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_nmadd(a, b, c);
  return f64x2.sub(c, f64x2.mul(a, b));
}


@inline
export function loadImag<T>(pointer: usize, imag: usize): T {
  return imag ? load<T>(pointer + imag) : <T>0;
}


@inline
export function clearRow(row: usize, bytes: usize): void {
  for (const end = row + bytes; row < end; row += 32) {
    storeVector(row, i32x4.splat(0));
    if (!WIDE) v128.store(row, i32x4.splat(0), 16);
  }
}


@inline
export function copyRow(to: usize, from: usize, bytes: usize): void {
  for (let j: usize = 0; j < bytes; j += 32) {
    storeVector(to + j, loadVector(from + j));
    if (!WIDE) v128.store(to + j, v128.load(from + j, 16), 16);
  }
}

/** to = (re + i·im) · from. Both rows are complex, or neither. They may be the same row. */
@inline
export function scaleRow<T>(to: usize, from: usize, imag: usize, re: T, im: T, bytes: usize): void {
  const a = v128.splat<T>(re);
  if (imag) {
    const b = v128.splat<T>(im);
    const minusB = v128.splat<T>(-im);
    for (let j: usize = 0; j < bytes; j += VECTOR) {
      const x = loadVector(from + j);
      const y = loadVector(from + imag + j);
      storeVector(to + j, multiplyAdd<T>(minusB, y, v128.mul<T>(a, x)));
      storeVector(to + imag + j, multiplyAdd<T>(b, x, v128.mul<T>(a, y)));
    }
  } else {
    for (let j: usize = 0; j < bytes; j += VECTOR) {
      storeVector(to + j, v128.mul<T>(a, loadVector(from + j)));
    }
  }
}

/** to −= (re + i·im) · from */
@inline
export function subtractRow<T>(
  to: usize,
  from: usize,
  imag: usize,
  re: T,
  im: T,
  bytes: usize,
): void {
  const minusA = v128.splat<T>(-re);
  if (imag) {
    const b = v128.splat<T>(im);
    const minusB = v128.splat<T>(-im);
    for (let j: usize = 0; j < bytes; j += VECTOR) {
      const x = loadVector(from + j);
      const y = loadVector(from + imag + j);
      const real = multiplyAdd<T>(minusA, x, loadVector(to + j));
      const imaginary = multiplyAdd<T>(minusA, y, loadVector(to + imag + j));
      storeVector(to + j, multiplyAdd<T>(b, y, real));
      storeVector(to + imag + j, multiplyAdd<T>(minusB, x, imaginary));
    }
  } else {
    for (let j: usize = 0; j < bytes; j += VECTOR) {
      storeVector(to + j, multiplyAdd<T>(minusA, loadVector(from + j), loadVector(to + j)));
    }
  }
}


@inline
export function sumLanes<T>(values: v128): T {
  if (sizeof<T>() == 4) return <T>sumFloats(values);
  return <T>(f64x2.extract_lane(values, 0) + f64x2.extract_lane(values, 1));
}


@inline
export function squaredNorm<T>(row: usize, bytes: usize): f64 {
  let even = i32x4.splat(0),
    odd = even;
  for (let j: usize = 0; j < bytes; j += 32) {
    even = multiplyAdd<T>(v128.load(row + j), v128.load(row + j), even);
    odd = multiplyAdd<T>(v128.load(row + j, 16), v128.load(row + j, 16), odd);
  }
  return <f64>sumLanes<T>(v128.add<T>(even, odd));
}

/** Stores Σ_column left · right at `out`, as f64 re/im. It may overwrite `left`. */
@inline
export function correlateRows<T>(left: usize, right: usize, bytes: usize, out: usize): void {
  let re = i32x4.splat(0),
    im = re,
    minus = re,
    cross = re;
  for (let j: usize = 0; j < bytes; j += VECTOR) {
    const a = loadVector(left + j),
      b = loadVector(left + bytes + j);
    const c = loadVector(right + j),
      d = loadVector(right + bytes + j);
    re = multiplyAdd<T>(a, c, re);
    minus = multiplySubtract<T>(b, d, minus);
    im = multiplyAdd<T>(a, d, im);
    cross = multiplyAdd<T>(b, c, cross);
  }
  store<f64>(out, <f64>sumLanes<T>(addHalves<T>(v128.add<T>(re, minus), left)));
  store<f64>(out, <f64>sumLanes<T>(addHalves<T>(v128.add<T>(im, cross), left + bytes)), 8);
}


@inline
export function addRow<T>(to: usize, from: usize, bytes: usize): void {
  for (let j: usize = 0; j < bytes; j += VECTOR)
    storeVector(to + j, v128.add<T>(loadVector(to + j), loadVector(from + j)));
}
