// Lets the host check that its engine has relaxed SIMD with the standard's operand order.
import { madd, nmadd } from '../linalg/simd';

export function multiplyAdd(a: f32, b: f32, c: f32): f32 {
  return f32x4.extract_lane(madd(f32x4.splat(a), f32x4.splat(b), f32x4.splat(c)), 0);
}

export function multiplySubtract(a: f32, b: f32, c: f32): f32 {
  return f32x4.extract_lane(nmadd(f32x4.splat(a), f32x4.splat(b), f32x4.splat(c)), 0);
}
