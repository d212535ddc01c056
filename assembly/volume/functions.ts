// Elementary functions of four lanes, by their Taylor series, to about 1e-6.
import { madd } from '../linalg/simd';


@inline
export const TURN: f32 = 2 * Mathf.PI;

/** x + a·x³ + b·x⁵ + c·x⁷ + d·x⁹ + e·x¹¹ */
@inline
function oddSeries(x: v128, a: f32, b: f32, c: f32, d: f32, e: f32): v128 {
  const square = f32x4.mul(x, x);
  let sum = madd(f32x4.splat(e), square, f32x4.splat(d));
  sum = madd(sum, square, f32x4.splat(c));
  sum = madd(sum, square, f32x4.splat(b));
  sum = madd(sum, square, f32x4.splat(a));
  return madd(f32x4.mul(sum, square), x, x);
}


@inline
export function cosineOf(angle: v128): v128 {
  const turns = f32x4.mul(angle, f32x4.splat(1 / TURN));
  const offset = f32x4.abs(f32x4.sub(turns, f32x4.nearest(turns)));
  const x = f32x4.mul(f32x4.sub(f32x4.splat(0.25), offset), f32x4.splat(TURN));
  return oddSeries(x, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800);
}

/** For positive values. That of the mantissa m is 2 artanh((m − 1) / (m + 1)). */
@inline
export function logarithm(value: v128): v128 {
  const one = f32x4.splat(1),
    exponent = i32x4.shr_s(i32x4.sub(value, f32x4.splat(Mathf.SQRT1_2)), 23);
  const mantissa = i32x4.sub(value, i32x4.shl(exponent, 23));
  const x = f32x4.div(f32x4.sub(mantissa, one), f32x4.add(mantissa, one));
  const half = oddSeries(x, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11);
  return madd(f32x4.convert_i32x4_s(exponent), f32x4.splat(Mathf.LN2), f32x4.add(half, half));
}

/** atan2(im, re). The series is of half the angle to the nearest axis. */
@inline
export function angleOf(re: v128, im: v128): v128 {
  const across = f32x4.abs(re),
    up = f32x4.abs(im),
    length = f32x4.sqrt(madd(re, re, madd(im, im, f32x4.splat(1e-30))));
  const x = f32x4.div(f32x4.pmin(across, up), f32x4.add(f32x4.pmax(across, up), length));
  const half = oddSeries(x, -1.0 / 3, 1.0 / 5, -1.0 / 7, 1.0 / 9, -1.0 / 11);
  let angle = f32x4.add(half, half);
  angle = v128.bitselect(f32x4.sub(f32x4.splat(TURN / 4), angle), angle, f32x4.gt(up, across));
  angle = v128.bitselect(
    f32x4.sub(f32x4.splat(TURN / 2), angle),
    angle,
    f32x4.lt(re, f32x4.splat(0)),
  );
  return v128.or(angle, v128.and(im, i32x4.splat(0x80000000)));
}
